"""The charts of a case and its schedule, as data."""
