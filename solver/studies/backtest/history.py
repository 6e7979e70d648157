"""Past days of a grid, and the case that its operator would have had for each."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, FrozenArrays, Ints
from solver.bands import Past, fit_bands
from solver.data.case import Case


@dataclass(frozen=True, eq=False, kw_only=True)
class History(FrozenArrays):
    """Series are in MW, [element, day, period], with NaN for a gap. A day is as long as a case."""

    grid: Case
    starts: tuple[dt.datetime, ...]
    """Of each day, in order. Days may be missing."""
    loads: Floats
    load_shares: Floats
    """[bus, load]: how each load is shared among the buses."""
    forecast: Floats
    measured: Ints
    """The farms that have actuals. The others produce their forecast."""
    actual: Floats
    """Of the measured farms."""
    notes: tuple[str, ...] = ()

    @cached_property
    def whole(self) -> Bools:
        """The days that have no gap."""
        gaps = [
            np.isnan(each).any(axis=(0, 2)) for each in (self.loads, self.forecast, self.actual)
        ]
        return np.asarray(~np.any(gaps, axis=0))

    def case(self, day: int, coverage: float | None) -> Case:
        """With a coverage, it has the band and budgets that the earlier days alone give."""
        grid, forecast = self.grid, self.forecast[:, day]
        case = replace(
            grid,
            demand=self.load_shares @ self.loads[:, day],
            renewables=replace(grid.renewables, forecast=forecast, lower=forecast, upper=forecast),
            start=self.starts[day],
            time_zone="",
            pins=(),
        )
        if coverage is None:
            return case
        farms = self.measured
        past = Past.of(grid, farms, self.forecast[farms, :day], self.actual[:, :day])
        return fit_bands(case, past, coverage).case

    def outcome(self, day: int) -> Floats:
        """[farm, period]: what the farms could produce."""
        outcome = self.forecast[:, day].copy()
        outcome[self.measured] = self.actual[:, day]
        return np.asarray(outcome * self.grid.by_period("renewables", "in_service"))
