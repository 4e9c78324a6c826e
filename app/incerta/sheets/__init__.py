"""Other people's files: their cells, what those mean, and filling a template."""
