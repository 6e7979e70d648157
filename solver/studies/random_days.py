"""Seeded random days of renewable output, and whether a day lies in the uncertainty set."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.studies.parameters import most_available, uncertain

_ROUNDING = 1e-9  # A day that was cut off at the edge of its band is inside.


class Scale(StrEnum):
    """What a standard deviation is measured in."""

    MEGAWATTS = " MW"
    FORECAST = "% of the forecast"
    BAND = "% of the half band"


@dataclass(frozen=True)
class Deviation:
    size: float
    scale: Scale = Scale.MEGAWATTS

    def __str__(self) -> str:
        return f"{self.size:g}{self.scale}"

    def megawatts(self, case: Case) -> Floats:
        """[farm, period]."""
        farms = case.renewables
        units: dict[Scale, Floats | float] = {
            Scale.MEGAWATTS: 1.0,
            Scale.FORECAST: farms.forecast / 100,
            Scale.BAND: (farms.upper - farms.lower) / 200,
        }
        return np.where(uncertain(case), self.size * units[self.scale], 0.0)


@dataclass(frozen=True, kw_only=True)
class Sampling:
    days: int = 500
    seed: int = 0
    farm_correlation: float = 0.0
    """Between the errors of any two farms in one period; from 0 to 1."""
    period_correlation: float = 0.0
    """Between a farm's errors in two periods that follow each other; from 0 to 1."""


def random_days(case: Case, deviation: Deviation, sampling: Sampling) -> Floats:
    """[day, farm, period]: normal round the forecast, cut off at 0 and at each farm's capacity.

    One seed gives the same errors for every deviation, and the same first days for every count.
    """
    farms = case.renewables
    shape = (sampling.days, len(farms) + 1, case.periods)
    draws = np.random.default_rng(sampling.seed).standard_normal(shape)
    shared, memory = sampling.farm_correlation, sampling.period_correlation
    errors = np.sqrt(shared) * draws[:, :1] + np.sqrt(1 - shared) * draws[:, 1:]
    for period in range(1, case.periods):
        errors[..., period] *= np.sqrt(1 - memory**2)
        errors[..., period] += memory * errors[..., period - 1]
    return np.clip(farms.forecast + deviation.megawatts(case) * errors, 0, most_available(case))


def inside_set(case: Case, available: Floats) -> Bools:
    """Which days [day, farm, period] keep within the bands and both budgets."""
    farms = case.renewables
    error = available - farms.forecast
    width = np.where(error > 0, farms.upper - farms.forecast, farms.forecast - farms.lower)
    spent = np.abs(error) / np.where(width > 0, width, np.inf)
    return np.asarray(
        (np.abs(error) <= width + _ROUNDING).all(axis=(1, 2))
        & (spent.sum(axis=1) <= case.spatial_budget + _ROUNDING).all(axis=1)
        & (spent.sum(axis=2) <= case.temporal_budget + _ROUNDING).all(axis=1)
    )
