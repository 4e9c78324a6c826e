"""The equipment register, and picking from it."""
