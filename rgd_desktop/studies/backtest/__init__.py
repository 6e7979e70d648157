"""The backtest: what robust plans and reserve rules would really have cost on past days."""
