"""The metrology. Pure functions of immutable values: no files, no Qt."""
