"""Equipment, and how its figures enter a budget."""
