"""The largest input that is accepted. docs/performance.md has the measurements behind these."""

MOST_BUSES = 30_000
MOST_LINES = 50_000
MOST_UNITS = 5_000
MOST_RENEWABLES = 500
MOST_PERIODS = 300
MOST_UNCERTAIN_ISLANDS = 8
MOST_UNIT_PERIODS = 250_000
