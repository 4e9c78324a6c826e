"""The page of the day's samples."""
