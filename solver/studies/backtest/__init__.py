"""One day of a backtest: plan it, run it on what really came, and hand its end to the next."""
