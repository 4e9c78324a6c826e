"""Incerta: measurement uncertainty for water and fuel laboratories."""

__version__ = "1.0.0"
