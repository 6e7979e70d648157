"""The page of the day's charts."""
