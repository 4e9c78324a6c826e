"""The method validation study."""
