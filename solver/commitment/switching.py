"""The on-or-off decisions, and the rules that they keep among themselves.

An outage overrules Min up and Min down, and Must run overrules Min down.
"""

from itertools import pairwise

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.day_ahead import DayAhead
from solver.model.devices.quick_start import SAME_HOURS, standing_reserve
from solver.model.devices.units import starts_of
from solver.program import NOISE, Term


class Switching:
    """With `fixed`, the decisions are held at the case's commitment."""

    def __init__(self, day: DayAhead, fixed: bool) -> None:
        self._program, self._case = program, case = day.program, day.model.case
        self.on, self.starts = day.columns("commitment"), day.columns("starts")
        initial, live = case.units.initial_output, case.by_period("units", "in_service")
        must = case.by_period("units", "must_run").copy()
        must[:, 0] |= initial > case.by_period("units", "shutdown_limit")[:, 0]
        # A re-plan pins these three in the past, which must stay as it was run.
        pinned = [~np.isnan(case.pinned(name)) for name in ("output", "reserve_up", "reserve_down")]
        kept = fixed | np.all(pinned, axis=0)
        self._lowest = np.where(kept, case.commitment, must & live)
        self._highest = np.where(kept, case.commitment, live)
        program.set_column_bounds(self.on, self._lowest, self._highest)
        known = program.add_columns(len(initial), initial != 0, initial != 0)
        before = np.where(np.isnan(initial), self.on[:, 0], known)
        self.was_on = np.column_stack([before, self.on[:, :-1]])
        """A unit with no initial output was as it is in the first period."""
        if fixed:
            started = starts_of(case, case.commitment)
            program.set_column_bounds(self.starts, started, started)
        else:
            program.set_column_bounds(self.starts[np.isnan(initial), 0], 0, 0)
            program.add_each([(1, self.starts), (-1, self.on), (1, self.was_on)], lower=0)
            after_outage = np.column_stack([np.zeros(len(live), bool), ~live[:, :-1]])
            for unit in range(len(initial)):
                self._add_min_up(unit)
                self._add_min_down(unit, excused=self._lowest[unit] | after_outage[unit])
        for unit, size in enumerate(standing_reserve(case)):
            if size.any():
                self._add_standby(day.columns("standing_reserve")[unit], unit, size, fixed)

    def hold(self, lowest: Bools, highest: Bools) -> None:
        """Keep the commitment between these two, as far as the case allows."""
        lowest, highest = ((each | self._lowest) & self._highest for each in (lowest, highest))
        self._program.set_column_bounds(self.on, lowest, highest)

    def rounded_up(self, share: Floats) -> Bools:
        """On wherever a unit is partly on, and through each rest that is too short."""
        units, on = self._case.units, share > NOISE
        for unit, row in enumerate(on):
            running = np.flatnonzero(np.r_[np.abs(units.initial_output[unit]) > 0, row]) - 1
            for last, again in pairwise(running.tolist()):
                row[last + 1 : again] = again - last - 1 < self._periods(units.min_down[unit])
        return (on | self._lowest) & self._highest

    def _add_min_up(self, unit: int) -> None:
        """Rajan and Takriti's rows, here and for Min down, which also make `starts` exact."""
        units, on = self._case.units, self.on[unit]
        outages = np.cumsum(~self._highest[unit])
        earlier, counts = _window(len(on), max(self._periods(units.min_up[unit]), 1))
        counts &= outages[earlier] == outages[:, None]
        self._program.add_rows([(counts, self.starts[unit, earlier]), (-1, on)], upper=0)
        left = self._periods(units.min_up[unit] - units.initial_hours[unit])
        held = on[:left][outages[:left] == 0]
        self._program.add_rows([(1, held), (-1, self.was_on[unit, 0])], lower=0)

    def _add_min_down(self, unit: int, excused: Bools) -> None:
        units, starts, was_on = self._case.units, self.starts[unit], self.was_on[unit]
        length = max(self._periods(units.min_down[unit]), 1)
        # With every start counted, the rows past the day's end follow from the last one.
        rows = len(starts) + (length - 1) * bool(excused.any() and not excused.all())
        self._program.add_rows(self._recently_on(unit, length, ~excused, rows), upper=1)
        self._program.add_rows([(1, starts[excused]), (1, was_on[excused])], upper=1)
        left = self._periods(units.min_down[unit] - units.initial_hours[unit])
        self._program.add_rows([(1, starts[:left][~excused[:left]]), (-1, was_on[0])], upper=0)

    def _add_standby(self, standby: Ints, unit: int, size: Floats, fixed: bool) -> None:
        """A unit may be called once it has been off for its Min down."""
        program, units, share = self._program, self._case.units, (1 / size.clip(1e-6), standby)
        length = self._periods(units.min_down[unit])
        program.set_column_bounds(
            standby[: self._periods(units.min_down[unit] - units.initial_hours[unit])], 0, 0
        )
        regular = self._highest[unit].all() and not self._lowest[unit].any()
        if length and regular and not fixed:
            terms = self._recently_on(unit, length, np.ones(len(standby), bool), len(standby))
            program.add_rows([share, *terms], upper=1)
            return
        # Those rows are tighter, but they count on Min down, which this unit may break.
        history = np.r_[self.was_on[unit, 0], self.on[unit]]
        for back in range(length + 1):
            then = history[np.maximum(np.arange(len(standby)) + 1 - back, 0)]
            program.add_rows([share, (1, then)], upper=1)

    def _recently_on(self, unit: int, length: int, counted: Bools, rows: int) -> list[Term]:
        """On `length` periods ago, or started since."""
        earlier, counts = _window(rows, length)
        counts &= earlier < len(counted)
        earlier = np.minimum(earlier, len(counted) - 1)
        before = self.was_on[unit, np.maximum(np.arange(rows) - length + 1, 0)]
        return [(counts & counted[earlier], self.starts[unit, earlier]), (1, before)]

    def _periods(self, hours: float) -> int:
        """How many whole periods last at least so long, up to the whole day."""
        periods = np.ceil((hours - SAME_HOURS) / self._case.period_hours)
        return int(np.clip(periods, 0, self._case.periods))


def _window(periods: int, length: int) -> tuple[Ints, Bools]:
    """[period, length]: the last `length` periods up to each, and which of them are in the day."""
    window = np.arange(periods)[:, None] - np.arange(length)
    return np.maximum(window, 0), window >= 0
