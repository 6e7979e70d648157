"""What an operator should know before acting on a commitment."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.words import listing, megawatts, period_ranges

REPLACES = "This replaces the case's Commitment"
_MOST_NAMED = 4
_NOTICEABLE = 1e-3
"""MW."""


def cautions(case: Case, on: Bools, output: Floats) -> Iterator[str]:
    units = case.units
    timed = np.maximum(units.min_up, units.min_down) > case.period_hours
    if case.periods > 1 and not (timed.any() or case.by_period("units", "start_cost").any()):
        yield "No unit has a Start cost, Min up or Min down, so they switch on and off freely."
    if (overruled := on & ~case.commitment).any():
        yield (
            f"{REPLACES}, and turns on {when_each(case, overruled)}. If a "
            "unit was off for an outage, add a row to the Changes sheet that sets its In service "
            "to no in those periods, and commit again."
        )
    was_on = np.column_stack([units.initial_output != 0, on[:, :-1]])
    before = np.column_stack([units.initial_output, output[:, :-1]])
    for switch, level, ramp, limit, words, column in (
        (on & ~was_on, output, "ramp_up", "startup_limit", "starts at", "Start-up limit"),
        (was_on & ~on, before, "ramp_down", "shutdown_limit", "stops from", "Shut-down limit"),
    ):
        step = case.period_hours * case.by_period("units", ramp)
        jumps = switch & (level > case.by_period("units", "minimum") + step + _NOTICEABLE)
        jumps &= np.isinf(case.by_period("units", limit))
        named = [
            f"{units.names[unit]} {words} {megawatts(level[unit, t])} in period {t + 1}"
            for unit, t in np.argwhere(jumps)
        ]
        if named:
            yield (
                f"{listing(named, _MOST_NAMED)}, which is faster than the ramp limit. Ramps do not "
                f"hold a start or a stop: if the unit cannot do this, give it a {column}."
            )


def when_each(case: Case, chosen: Bools) -> str:
    """Such as "G1 and G4 (periods 2–3), G7 (period 5)", for [unit, period]."""
    alike: dict[str, list[str]] = defaultdict(list)
    for unit in np.flatnonzero(chosen.any(axis=1)):
        alike[period_ranges(np.flatnonzero(chosen[unit]))].append(case.units.names[unit])
    groups = [f"{listing(units, _MOST_NAMED)} ({when})" for when, units in alike.items()]
    rest = sum(map(len, list(alike.values())[_MOST_NAMED:]))
    return ", ".join(groups[:_MOST_NAMED]) + (f" and {rest} more" if rest else "")
