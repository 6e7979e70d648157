"""The Case tab: every table of the case, and its problems."""
