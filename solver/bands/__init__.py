"""Bands and budgets from past forecasts and actuals, judged on days that were held out."""

from solver.bands.band_curves import BandCurve
from solver.bands.fitting import COVERAGE_RANGE, BandFit, Target, fit_bands
from solver.bands.past import Past, Readings, pair_readings

__all__ = [
    "COVERAGE_RANGE",
    "BandCurve",
    "BandFit",
    "Past",
    "Readings",
    "Target",
    "fit_bands",
    "pair_readings",
]
