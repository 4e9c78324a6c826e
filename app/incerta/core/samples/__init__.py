"""The day's samples, and replicates among them."""
