"""Bench sheets: tables of the day's samples."""
