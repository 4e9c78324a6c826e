"""The page of the validation study."""
