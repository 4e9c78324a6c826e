"""Importing a lab's form, and filling its template."""
