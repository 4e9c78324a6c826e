"""Fields, grids and plots that every page is built from."""
