"""The band and budgets that reach a chosen coverage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import cast

import numpy as np

from solver.arrays import Bools, Floats
from solver.bands import band_curves
from solver.bands.band_curves import BandCurve, Coverage, Widths
from solver.bands.past import Past
from solver.data.case import Case
from solver.errors import UserError
from solver.words import listing

COVERAGE_RANGE = (0.5, 0.999)
_ENOUGH_DAYS = 56
"""With so many, whole weeks are held out, since one day's errors resemble the next's."""
_SHAPE_FOR_DAYS = 0.99
"""A day is lost by its worst reading, so a band for days takes its shape from the far tails."""
_WIDEST_STRETCH = 10.0
"""An error where the band has no width would ask for an endless stretch."""
_LEVELS_TRIED = 40  # Between 90% and all days, each step is one day in 400.


class Target(StrEnum):
    """What the chosen coverage is a share of."""

    FARM_PERIODS = "farm-periods"
    DAYS = "days"


@dataclass(frozen=True, kw_only=True)
class BandFit:
    case: Case
    """With the new Lower, Upper and budgets."""
    curves: dict[str, BandCurve]
    """The band model of each farm that has a history, which gives the band of any forecast."""
    held_out: Coverage
    """Of the new set, on days that had no part in setting it."""
    present: Coverage
    """Of the case's earlier band and budgets, on the same days."""
    fitted_days: int
    held_out_days: int
    notes: tuple[str, ...]

    @property
    def basis(self) -> str:
        return (
            f"The band is set from {self.fitted_days:,} days. Its coverage is measured on "
            f"{self.held_out_days:,} other days, which were held out."
        )

    def comparison(self, earlier: Case) -> list[tuple[str, str, str]]:
        """Rows of what is measured, for the new set and for the one that the case had."""
        new, old = self.held_out, self.present
        shares = [
            ("Farm-periods inside the band", new.farm_periods, old.farm_periods),
            ("Farm-periods not below Lower", new.not_below, old.not_below),
            ("Whole days inside the set", new.days, old.days),
        ]
        budgets = [
            ("Spatial budget", self.case.spatial_budget, earlier.spatial_budget),
            ("Temporal budget", self.case.temporal_budget, earlier.temporal_budget),
        ]
        farms = [(f"Inside the band: {f}", v, old.by_farm[f]) for f, v in new.by_farm.items()]
        return [
            (name, format(first, style), format(second, style))
            for rows, style in ((shares, ".1%"), (budgets, "g"), (farms, ".1%"))
            for name, first, second in rows
        ]


@dataclass(frozen=True)
class _Set:
    widths: Sequence[Widths]
    ceiling: Floats
    stretch: float = 1.0
    spatial: float = np.inf
    temporal: float = np.inf

    def edges(self, forecast: Floats) -> tuple[Floats, Floats]:
        lower, upper = np.empty(forecast.shape), np.empty(forecast.shape)
        for farm, (at, widths) in enumerate(zip(forecast, self.widths, strict=True)):
            fall, rise = widths(at)
            lower[farm] = np.maximum(at - self.stretch * fall, 0)
            upper[farm] = np.maximum(np.minimum(at + self.stretch * rise, self.ceiling[farm]), at)
        return lower, upper

    def use(self, past: Past) -> Floats:
        return band_curves.use_of_band(past.forecast, past.actual, *self.edges(past.forecast))

    def coverage(self, past: Past) -> Coverage:
        return band_curves.coverage(
            past.names, self.use(past), _active(past), self.spatial, self.temporal
        )


def fit_bands(
    case: Case, past: Past, share: float, target: Target = Target.FARM_PERIODS
) -> BandFit:
    """Set the band and budgets from three quarters of the days, and judge them on the rest."""
    days = past.forecast.shape[1]
    week = np.arange(days) // (7 if days >= _ENOUGH_DAYS else 1)
    fitting, held_out = (_on_days(past, chosen) for chosen in (week % 4 != 3, week % 4 == 3))
    _require_output(fitting, held_out)
    farms = case.renewables
    capacity = farms.capacity[past.farms]
    fitted = _fit(fitting, capacity, share, target)
    today = (series[past.farms] for series in (farms.forecast, farms.lower, farms.upper))
    widths = list(map(band_curves.proportional_widths, *today))
    present = _Set(widths, capacity, 1.0, case.spatial_budget, case.temporal_budget)
    reached, curves = fitted.coverage(held_out), _curves(fitted, capacity)
    return BandFit(
        case=_banded(case, past, fitted, curves),
        curves=dict(zip(past.names, curves, strict=True)),
        held_out=reached,
        present=present.coverage(held_out),
        fitted_days=fitting.forecast.shape[1],
        held_out_days=held_out.forecast.shape[1],
        notes=(*past.notes, *_notes(case, past, share, target, reached)),
    )


def _fit(past: Past, capacity: Floats, share: float, target: Target) -> _Set:
    level = share if target is Target.FARM_PERIODS else max(share, _SHAPE_FOR_DAYS)
    widths = [
        band_curves.error_widths(*pair, level)
        for pair in zip(past.forecast, past.actual, strict=True)
    ]
    # With no Capacity, the most that a farm has produced stands in for it.
    ceiling = np.where(np.isfinite(capacity), capacity, np.nanmax(past.actual, axis=(1, 2)))
    shape = _Set(widths, ceiling)
    fall, rise = np.swapaxes(
        [each(at) for each, at in zip(widths, past.forecast, strict=True)], 0, 1
    )
    use = band_curves.use_of_band(
        past.forecast, past.actual, past.forecast - fall, past.forecast + rise
    )
    needed = np.minimum(np.nan_to_num(np.abs(use)), _WIDEST_STRETCH)
    if target is Target.FARM_PERIODS:
        fitted = replace(shape, stretch=_quantile(needed[_active(past)], share))
        by_period, by_farm = band_curves.budgets_spent(fitted.use(past))
        active = _active(past)
        return _budgeted(fitted, by_period[active.any(axis=0)], by_farm[active.any(axis=2)], share)
    # The band and each budget lose different days, so each must hold more than the share.
    for level in np.linspace(share, 1, _LEVELS_TRIED):
        fitted = replace(shape, stretch=_quantile(needed.max(axis=(0, 2)), level))
        by_period, by_farm = band_curves.budgets_spent(fitted.use(past))
        fitted = _budgeted(fitted, by_period.max(axis=1), by_farm.max(axis=0), level)
        if fitted.coverage(past).days >= share:
            break
    return fitted


def _budgeted(band: _Set, spatial: Floats, temporal: Floats, level: float) -> _Set:
    tenths = (np.ceil(10 * _quantile(spent, level) - 1e-9) for spent in (spatial, temporal))
    spatial_budget, temporal_budget = (abs(float(count)) / 10 for count in tenths)
    return replace(band, spatial=spatial_budget, temporal=temporal_budget)


def _quantile(values: Floats, level: float) -> float:
    return float(np.quantile(values, level, method="higher"))


def _active(past: Past) -> Bools:
    """Solar at night is inside any band, and would flatter the coverage."""
    return (past.forecast > 0) | (past.actual > 0)


def _on_days(past: Past, chosen: Bools) -> Past:
    return replace(past, forecast=past.forecast[:, chosen], actual=past.actual[:, chosen])


def _require_output(*parts: Past) -> None:
    idle = np.any([~_active(part).any(axis=(1, 2)) for part in parts], axis=0)
    if names := np.array(parts[0].names)[idle].tolist():
        raise UserError(
            f"The history has too few days with any output from {listing(names)}. Give a longer "
            "one, or leave those farms out of it."
        )


def _curves(fitted: _Set, capacity: Floats) -> list[BandCurve]:
    """A Capacity limits the band when the curve is applied. Its stand-in must be in the curve."""
    curves = [cast(BandCurve, each).stretched(fitted.stretch) for each in fitted.widths]
    return [
        (curve if np.isfinite(most) else curve.under(ceiling)).rounded()
        for curve, most, ceiling in zip(curves, capacity, fitted.ceiling, strict=True)
    ]


def _banded(case: Case, past: Past, fitted: _Set, curves: Sequence[BandCurve]) -> Case:
    farms = case.renewables
    lower, upper = farms.lower.copy(), farms.upper.copy()
    for farm, curve in zip(past.farms, curves, strict=True):
        lower[farm], upper[farm] = curve.edges(farms.forecast[farm], farms.capacity[farm])
    return replace(
        case,
        renewables=replace(farms, lower=lower, upper=upper),
        spatial_budget=round(fitted.spatial + len(_uncertain_others(case, past)), 1),
        temporal_budget=fitted.temporal,
    )


def _uncertain_others(case: Case, past: Past) -> list[str]:
    farms = case.renewables
    uncertain = np.flatnonzero((farms.upper > farms.lower).any(axis=1))
    return [farms.names[farm] for farm in np.setdiff1d(uncertain, past.farms)]


def _notes(case: Case, past: Past, share: float, target: Target, reached: Coverage) -> list[str]:
    notes, days = [], past.forecast.shape[1]
    if others := _uncertain_others(case, past):
        notes.append(
            f"There is no history for {listing(others)}. Each keeps its band, adds one to the "
            "spatial budget, and is left out of the coverage."
        )
    if not 23 <= case.periods * case.period_hours <= 25:
        notes.append(f"A day here is as long as the case: {case.periods * case.period_hours:g} h.")
    if days * case.periods * case.period_hours < 24 * _ENOUGH_DAYS:
        notes.append("This history is short, so the coverage is rough. A year is better.")
    if target is Target.FARM_PERIODS and reached.days < share / 2:
        notes.append(
            "Most days leave the set at some point, and a schedule is sure to hold only inside it. "
            "For more, ask for a coverage of days."
        )
    measured = reached.days if target is Target.DAYS else reached.farm_periods
    if measured < share - 0.03:
        notes.append(f"On the days held out it covers {measured:.1%} of {target}, not {share:.1%}.")
    return notes
