"""Sheets that hold the data of a validation study."""
