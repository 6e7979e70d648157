"""Bands from history: Lower, Upper and both budgets from past forecasts and actuals."""

from rgd_desktop.dialogs.bands.dialog import BandsDialog, bands_from_history

__all__ = ["BandsDialog", "bands_from_history"]
