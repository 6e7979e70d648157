"""Studies: many solves of a case's variants, and replays of a schedule on other outcomes."""
