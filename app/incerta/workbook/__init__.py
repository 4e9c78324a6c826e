"""Incerta's own .xlsx: the saved budget."""
