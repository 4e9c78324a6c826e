"""A lab's own form: finding a budget's fields in it, reading them, and writing them back."""
