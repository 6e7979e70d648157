"""The engine's records: a case, a schedule and a result, and the checks of a case."""
