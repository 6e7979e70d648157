"""Bands from history: Lower, Upper and both budgets from past forecasts and actuals."""
