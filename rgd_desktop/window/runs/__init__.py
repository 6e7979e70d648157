"""Solving, and the runs that come of it."""
