"""Incerta's own .xlsx. `store` opens and saves it; `page` tells how to add a sheet."""
