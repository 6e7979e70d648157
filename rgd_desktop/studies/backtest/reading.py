"""The files of past demand, forecasts and actuals, matched to a grid and cut into days."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np

from rgd_desktop.files.importers.history import HistoryFile
from rgd_desktop.files.past import MIDNIGHT, read_history_file
from rgd_desktop.studies.actuals import dated_readings, hours_past_midnight, positions
from solver.arrays import Floats, Ints
from solver.bands import Readings, pair_readings
from solver.bands.past import by_day, possible_values
from solver.data.case import Case
from solver.errors import UserError
from solver.studies.backtest.history import History
from solver.words import listing

_UNLIKE = 3
"""A past demand that differs from the case's by this factor is not in MW, or not of this grid."""


@dataclass(frozen=True, kw_only=True)
class Sources:
    """Each is a file, or a sheet of one, as in `history.xlsx:Wind`."""

    demand: str
    forecasts: Sequence[str]
    actuals: Sequence[str]
    demand_columns: Sequence[str] = ()
    """The columns that add up to the whole demand. None are needed if they name the buses."""

    @property
    def paths(self) -> list[Path]:
        return [_place(each)[0] for each in (self.demand, *self.forecasts, *self.actuals)]


_Days = tuple[Ints, Floats]
"""The numbers of the days that have readings, and their values [element, day, period]."""


def read_history(grid: Case, sources: Sources) -> History:
    return _Reader(grid).history(sources)


def _place(source: str) -> tuple[Path, str | None]:
    file, _, sheet = source.rpartition(":")
    is_sheet = not Path(source).exists() and Path(file).is_file()
    return (Path(file), sheet) if is_sheet else (Path(source), None)


class _Reader:
    def __init__(self, grid: Case) -> None:
        self._grid, self._notes = grid, list[str]()

    def history(self, sources: Sources) -> History:
        grid, farms = self._grid, self._grid.renewables
        shares, loads = self._demand(sources.demand, sources.demand_columns)
        forecasts, actuals = self._farms(sources.forecasts), self._farms(sources.actuals)
        if unforecast := [farms.names[farm] for farm in actuals if farm not in forecasts]:
            raise UserError(
                f"There are actuals but no past forecasts for {listing(unforecast)}. Add a file of "
                "forecasts with a column for each."
            )
        days = reduce(np.union1d, (days for days, _ in (*forecasts.values(), *actuals.values())))
        forecast = np.repeat(farms.forecast[:, None], len(days), axis=1)
        for farm, series in forecasts.items():
            forecast[farm] = _on(days, series)[0]
        measured = np.array(sorted(actuals), np.intp)
        actual = np.concatenate([_on(days, actuals[farm]) for farm in measured])
        self._compare(measured, forecast[measured], actual)
        self._say_what_is_assumed(forecasts, actuals)
        hours = (days * (grid.periods * grid.period_hours) + hours_past_midnight(grid)).tolist()
        return History(
            grid=grid,
            starts=tuple(MIDNIGHT + dt.timedelta(hours=each) for each in hours),
            loads=_on(days, loads),
            load_shares=shares,
            forecast=forecast,
            measured=measured,
            actual=actual,
            notes=tuple(dict.fromkeys(self._notes)),
        )

    def _file(self, source: str, names: tuple[str, ...]) -> HistoryFile:
        path, sheet = _place(source)
        file = read_history_file(path, self._grid, sheet, names)
        if not file.times:
            raise UserError(f"{file.name} has no dates. Give each reading its date and time.")
        return file

    def _farms(self, sources: Sequence[str]) -> dict[int, _Days]:
        names, found = self._grid.renewables.names, dict[int, _Days]()
        for file in (self._file(source, names) for source in sources):
            columns = positions(file.names, names)
            if not (columns >= 0).any():
                raise UserError(
                    f"No column of {file.name} is named after a renewable. It has "
                    f"{listing(file.names)}, and the case has {listing(names) or 'none'}."
                )
            if unused := np.array(file.names)[columns < 0].tolist():
                self._notes.append(f"These columns of {file.name} are not used: {listing(unused)}.")
            farms = columns[columns >= 0]
            readings = dated_readings(self._grid, file, file.values[columns >= 0], self._notes)
            possible = possible_values(self._grid, farms, readings, self._notes)
            days, values = by_day(self._grid, readings, possible)
            for farm, series in zip(farms.tolist(), values, strict=True):
                if farm in found:
                    cause = f"{names[farm]} is given again in {file.name}."
                    raise UserError(f"{cause} Give it once.")
                found[farm] = days, series[None]
        return found

    def _demand(self, source: str, summed: Sequence[str]) -> tuple[Floats, _Days]:
        grid = self._grid
        file, usual = self._file(source, grid.buses.names), grid.demand.sum(axis=1)
        names, values = file.names, file.values
        buses = positions(names, grid.buses.names)
        loaded = np.flatnonzero(grid.demand.any(axis=1))
        if not summed and (buses >= 0).all() and np.isin(loaded, buses).all():
            shares = (np.arange(len(usual))[:, None] == buses).astype(float)
        elif (summed or len(names) == 1) and usual.sum() > 0:
            columns = positions(summed or names, names)
            if (columns < 0).any():
                absent = summed[int(columns.argmin())]
                raise UserError(f"{file.name} has no column {absent}, only {listing(names)}.")
            shares = usual[:, None] / usual.sum()
            values = values[columns].sum(axis=0, keepdims=True)
            self._notes.append("The demand is shared among the buses as it is in the case.")
        else:
            raise UserError(
                f"The columns of {file.name} are {listing(names)}, which are not the case's buses "
                "with demand. Give a column for each of those, or one column of the total, or name "
                "the demand columns that add up to the total."
            )
        days, loads = by_day(grid, dated_readings(grid, file, values, self._notes), values)
        totals, today = loads.sum(axis=0), usual.sum() / grid.periods
        if np.isnan(totals).all():
            raise UserError(f"{file.name} has no period with all of its demand. Fill the gaps.")
        if not today / _UNLIKE <= (mean := float(np.nanmean(totals))) <= today * _UNLIKE:
            raise UserError(
                f"The demand in {file.name} is {mean:,.1f} MW on average, and the case's is "
                f"{today:,.1f} MW. Check that it is in MW, and for this grid."
            )
        if impossible := int((totals <= 0).sum()):
            self._notes.append(f"{file.name}: {impossible:,} periods with no demand count as gaps.")
        return shares, (days, np.where(totals <= 0, np.nan, loads))

    def _compare(self, farms: Ints, forecast: Floats, actual: Floats) -> None:
        """The checks of any history: enough days, the same sizes and the same clock."""
        hours = self._grid.period_hours
        starts = hours * np.arange(forecast[0].size, dtype=float)
        readings = (
            Readings(name=name, values=values.reshape(len(farms), -1), starts=starts, hours=hours)
            for name, values in (("The forecasts", forecast), ("the actuals", actual))
        )
        self._notes += pair_readings(self._grid, farms, *readings).notes

    def _say_what_is_assumed(self, forecasts: dict[int, _Days], actuals: dict[int, _Days]) -> None:
        names = self._grid.renewables.names
        if absent := [name for farm, name in enumerate(names) if farm not in forecasts]:
            self._notes.append(
                f"With no past forecasts, {listing(absent)} keep the case's forecast on every day."
            )
        if certain := [names[farm] for farm in forecasts if farm not in actuals]:
            self._notes.append(f"With no actuals, {listing(certain)} produce what was forecast.")
        if self._grid.changes:
            self._notes.append("The case's Changes, such as outages, are repeated on every day.")
        if self._grid.pins:
            self._notes.append("The case's pins are left out.")


def _on(days: Ints, series: _Days) -> Floats:
    """The values on these days, with NaN for one that it lacks."""
    own, values = series
    placed = np.full((len(values), len(days), values.shape[2]), np.nan)
    placed[:, np.isin(days, own)] = values[:, np.isin(own, days)]
    return placed
