"""Past forecasts and actuals, brought to the periods of a case and cut into days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, FrozenArrays, Ints
from solver.data.case import Case
from solver.errors import UserError
from solver.words import listing

FEWEST_DAYS = 12
"""A quarter are held out, which leaves three days to measure the coverage on."""
_LEAST_SHARE_OF_PERIOD = 0.5
"""How much of a period its readings must cover."""
_LARGEST_FARM = 1e6
"""MW."""
_MOST_IMPOSSIBLE = 0.05
"""Of a farm's readings. More are no faults of a meter, but a wrong unit or farm."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Readings(FrozenArrays):
    """One file's forecasts or actuals."""

    name: str
    values: Floats
    """MW, [farm, reading]; NaN where one is missing."""
    starts: Floats
    """Hours from a midnight that both files share to the start of each reading."""
    hours: float
    """The length of one reading."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Past(FrozenArrays):
    """A "day" is as long as the case's. NaN marks, in both series, where either is missing."""

    farms: Ints
    """Positions in the case."""
    names: tuple[str, ...]
    forecast: Floats
    """MW, [farm, day, period]."""
    actual: Floats
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, case: Case, farms: Ints, forecast: Floats, actual: Floats) -> "Past":
        """From the same days of both series. A day that has no pair of readings is left out."""
        missing = np.isnan(forecast + actual)
        kept = ~missing.all(axis=(0, 2))
        forecast, actual = (np.where(missing, np.nan, each)[:, kept] for each in (forecast, actual))
        names = tuple(case.renewables.names[farm] for farm in farms)
        return cls(farms=farms, names=names, forecast=forecast, actual=actual)


def pair_readings(case: Case, farms: Ints, forecasts: Readings, actuals: Readings) -> Past:
    """Both hold one row for each of `farms`."""
    notes: list[str] = []
    (forecast_days, forecast), (actual_days, actual) = (
        by_day(case, readings, possible_values(case, farms, readings, notes))
        for readings in (forecasts, actuals)
    )
    _, of_forecast, of_actual = np.intersect1d(forecast_days, actual_days, return_indices=True)
    past = Past.of(case, farms, forecast[:, of_forecast], actual[:, of_actual])
    missing = np.isnan(past.actual)
    days = (~missing).sum(axis=(1, 2)) // case.periods
    if days.min() < FEWEST_DAYS:
        raise UserError(
            f"{forecasts.name} and {actuals.name} share only {days.min()} days of readings for "
            f"{past.names[days.argmin()]}. Give at least {FEWEST_DAYS} days, "
            "with the same dates in both."
        )
    if gaps := int(missing.sum()):
        notes.append(f"{gaps:,} farm-periods lack a forecast or an actual, and are left out.")
    if actuals.hours > case.period_hours * 1.01:
        notes.append("The actuals are coarser than the periods, so they hide swings within them.")
    return replace(past, notes=(*notes, *_size_doubts(case, past), *_clock_doubts(case, past)))


def possible_values(case: Case, farms: Ints, readings: Readings, notes: list[str]) -> Floats:
    """Readings a little outside 0 to capacity are clipped. Those far outside, as −999, are gaps."""
    values, capacity = readings.values, case.renewables.capacity[farms, None]
    usual = np.percentile(np.clip(np.nan_to_num(values), 0, _LARGEST_FARM), 99, axis=1)[:, None]
    most = np.minimum(np.where(np.isfinite(capacity), 1.2 * capacity, 3 * usual), _LARGEST_FARM)
    impossible = (values > most + 1) | (values < -0.1 * usual - 1)
    for row, farm in enumerate(farms):
        name, count = case.renewables.names[farm], int(impossible[row].sum())
        if count > _MOST_IMPOSSIBLE * values.shape[1]:
            raise UserError(
                f"{readings.name} has {count:,} readings that {name} cannot have produced, such as "
                f"{values[row, impossible[row]][0]:g}. Check that they are in MW and for this "
                "farm, that a gap is left blank, and the farm's Capacity."
            )
        if count:
            notes.append(f"{readings.name}: {count:,} impossible readings of {name} are left out.")
    return np.where(impossible, np.nan, np.clip(values, 0, capacity))


def by_day(case: Case, readings: Readings, values: Floats) -> tuple[Ints, Floats]:
    """The days that have readings, and each period's mean [farm, day, period]."""
    ratio = readings.hours / case.period_hours
    pieces = max(round(ratio), 1)
    per_period = max(ratio, 1 / ratio)
    if abs(per_period - round(per_period)) > 0.02 * per_period or pieces > 24:
        raise UserError(
            f"{readings.name} has a reading every {readings.hours * 60:g} minutes, which does not "
            f"fit the case's periods of {case.period_hours * 60:g} minutes. Resample it."
        )
    middles = readings.starts[:, None] + (np.arange(pieces) + 0.5) * readings.hours / pieces
    day, period = np.divmod((middles.ravel() // case.period_hours).astype(np.intp), case.periods)
    days, row = np.unique(day, return_inverse=True)
    place, size = row * case.periods + period, len(days) * case.periods
    means = np.full((len(values), size), np.nan)
    for farm, series in enumerate(np.repeat(values, pieces, axis=1)):
        count = np.bincount(place, ~np.isnan(series), size)
        enough = count * min(ratio, 1) >= _LEAST_SHARE_OF_PERIOD - 1e-9
        means[farm, enough] = (
            np.bincount(place, np.nan_to_num(series), size)[enough] / count[enough]
        )
    return days, means.reshape(len(values), len(days), case.periods)


def _size_doubts(case: Case, past: Past) -> Iterator[str]:
    names, today = np.array(past.names), case.renewables.forecast[past.farms].max(axis=1)
    predicted, produced = (
        np.nanmax(series, axis=(1, 2)) for series in (past.forecast, past.actual)
    )
    unlike = (np.maximum(predicted, produced) > 5 * np.minimum(predicted, produced) + 1) | (
        today > 3 * predicted + 1
    )
    if unlike.any():
        row = unlike.argmax()
        raise UserError(
            f"For {names[row]}, the past forecasts reach {predicted[row]:g}, the actuals "
            f"{produced[row]:g} and the case's forecast {today[row]:g} MW. Check that both files "
            "are in MW, and for this farm."
        )
    if beyond := names[today > 1.05 * predicted].tolist():
        yield f"The band of {listing(beyond)} is a guess where its forecast passes any past one."


def _clock_doubts(case: Case, past: Past) -> Iterator[str]:
    forecast, actual = (each.reshape(len(each), -1) for each in (past.forecast, past.actual))

    def error(shift: int) -> float:
        squares = (np.roll(actual, -shift, axis=1) - forecast) ** 2
        return np.inf if np.isnan(squares).all() else float(np.nanmean(squares))

    best = min(range(-12, 13), key=lambda shift: (error(shift), abs(shift)))
    if error(best) < 0.7 * error(0):
        yield (
            f"The actuals fit the forecasts better {abs(best) * case.period_hours:g} h "
            f"{'earlier' if best > 0 else 'later'}. Check that both files keep the same clock."
        )
    if not error(0):
        yield "The actuals equal the forecasts. Check that these are two different files."
