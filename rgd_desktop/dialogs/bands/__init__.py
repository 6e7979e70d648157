"""Bands from history: Lower, Upper and both budgets from past forecasts and actuals."""

from rgd_desktop.dialogs.bands.dialog import BandsDialog

__all__ = ["BandsDialog"]
