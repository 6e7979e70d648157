"""A band as a function of the forecast, and how much of the past an uncertainty set holds."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress

import numpy as np

from solver.arrays import Bools, Floats

Widths = Callable[[Floats], tuple[Floats, Floats]]
"""From one farm's forecasts to the MW that its band reaches below and above them."""

_MOST_LEVELS = 10  # Sizes of forecast. Each is a row that the user sees in the case.
_READINGS_A_LEVEL = 150
"""For each size of forecast: enough that several lie in each tail of a 90% band."""
_ON_THE_EDGE = 1e-6  # A band is stretched to meet a reading, which must then count as inside.


@dataclass(frozen=True, eq=False)
class BandCurve:
    """One farm's band model: the MW that its band reaches below and above each size of forecast.

    The sizes rise. The curve is straight between them, and level beyond the first and the last.
    """

    forecast: Floats
    fall: Floats
    rise: Floats

    def __call__(self, at: Floats) -> tuple[Floats, Floats]:
        return np.interp(at, self.forecast, self.fall), np.interp(at, self.forecast, self.rise)

    def edges(self, forecast: Floats, capacity: Floats | float) -> tuple[Floats, Floats]:
        """Lower and Upper, to a hundredth of a MW."""
        fall, rise = self(forecast)
        lower, upper = (forecast - fall).round(2), np.minimum((forecast + rise).round(2), capacity)
        return np.minimum(lower.clip(0), forecast), np.maximum(upper, forecast)

    def stretched(self, factor: float) -> "BandCurve":
        return BandCurve(self.forecast, factor * self.fall, factor * self.rise)

    def under(self, ceiling: float) -> "BandCurve":
        """The same band, with no rise past this output."""
        sizes = np.union1d(self.forecast, [0, ceiling])
        over = sizes + self(sizes)[1] - ceiling
        bend = np.flatnonzero(over[:-1] * over[1:] < 0)
        share = over[bend] / (over[bend] - over[bend + 1])
        sizes = np.union1d(sizes, sizes[bend] + share * np.diff(sizes)[bend])
        fall, rise = self(sizes)
        return BandCurve(sizes, fall, np.minimum(rise, ceiling - sizes).clip(0))

    def rounded(self) -> "BandCurve":
        """As a workbook shows it."""
        sizes = np.unique(self.forecast.round(3))
        return BandCurve(sizes, *(side.round(3) for side in self(sizes)))


@dataclass(frozen=True)
class Coverage:
    farm_periods: float
    """The share inside the band, of those in which the farm produced or was forecast to."""
    not_below: float
    """The share of the same at or above Lower. Only a fall can leave a schedule with no answer."""
    days: float
    """The share of days wholly inside the set: every farm in its band, and both budgets kept."""
    by_farm: dict[str, float]


def error_widths(forecast: Floats, actual: Floats, level: float) -> BandCurve:
    """The central `level` of one farm's errors at each size of forecast, interpolated."""
    known = ~np.isnan(forecast)
    forecast, error = forecast[known], (actual - forecast)[known]
    order = np.argsort(forecast, kind="stable")
    # A forecast of nothing, as for solar at night, has errors of its own.
    idle, running = np.split(order, [np.count_nonzero(forecast == 0)])
    groups = np.array_split(running, np.clip(len(running) // _READINGS_A_LEVEL, 1, _MOST_LEVELS))
    groups = [group for group in (idle, *groups) if group.size]
    if not order.size:
        return BandCurve(*np.zeros((3, 1)))
    sizes, place = np.unique([np.median(forecast[group]) for group in groups], return_inverse=True)
    tails = [(1 - level) / 2, (1 + level) / 2]
    # Groups of one size, as when a farm is often forecast at its capacity, are joined.
    groups = [np.concatenate([*compress(groups, place == k)]) for k in range(len(sizes))]
    low, high = np.transpose([np.quantile(error[group], tails) for group in groups])
    return BandCurve(sizes, (-low).clip(0), high.clip(0))


def proportional_widths(forecast: Floats, lower: Floats, upper: Floats) -> Widths:
    """One farm's band in a case, carried to other forecasts as the same shares of them."""
    sizes, at = np.unique(forecast, return_index=True)
    sizes, at = sizes[sizes > 0], at[sizes > 0]
    if not sizes.size:
        return lambda at: (0 * at, 0 * at)
    fall, rise = 1 - lower[at] / sizes, upper[at] / sizes - 1
    return lambda at: (at * np.interp(at, sizes, fall), at * np.interp(at, sizes, rise))


def use_of_band(forecast: Floats, actual: Floats, lower: Floats, upper: Floats) -> Floats:
    """Each error as a signed share of the band on its side: beyond ±1 is outside."""
    error = actual - forecast
    width = np.where(error > 0, upper - forecast, forecast - lower)
    return np.where(np.abs(error) <= _ON_THE_EDGE, 0.0, error / np.maximum(width, 1e-12))


def budgets_spent(use: Floats) -> tuple[Floats, Floats]:
    """Of the spatial budget [day, period], and of the temporal one [farm, day]."""
    spent = np.nan_to_num(np.minimum(np.abs(use), 1))
    return spent.sum(axis=0), spent.sum(axis=2)


def coverage(
    names: tuple[str, ...], use: Floats, active: Bools, spatial: float, temporal: float
) -> Coverage:
    """`use` is [farm, day, period], and `active` marks the farm-periods that count."""
    outside = np.abs(use) > 1 + _ON_THE_EDGE
    by_period, by_farm = budgets_spent(use)
    days = (
        ~outside.any(axis=(0, 2))
        & (by_period.max(axis=1) <= spatial + _ON_THE_EDGE)
        & (by_farm.max(axis=0) <= temporal + _ON_THE_EDGE)
    )
    counts = np.maximum(active.sum(axis=(1, 2)), 1)
    total = max(int(active.sum()), 1)
    return Coverage(
        farm_periods=1 - int(outside.sum()) / total,
        not_below=1 - int((outside & (use < 0)).sum()) / total,
        days=float(days.mean()),
        by_farm=dict(zip(names, (1 - outside.sum(axis=(1, 2)) / counts).tolist(), strict=True)),
    )
