"""Which quick-start units to call as the wind falls."""

from collections.abc import Sequence

import numpy as np

from rgd_desktop.reporting.columns import Column, Place, TableData, period_columns
from rgd_desktop.reporting.element_reference import Kind, element_of
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.schedule import Schedule


def call_table(case: Case, schedule: Schedule, periods: Sequence[int]) -> TableData:
    """Each row gives the whole set that runs, and how it differs from the row before."""
    places, shortfalls, steps, running, standing = [], [], [], [], []

    def named(units: set[int]) -> str:
        return ", ".join(case.units.names[unit] for unit in sorted(units))

    for period in periods if schedule.call_orders else ():
        before: set[int] = set()
        for call in schedule.call_orders[period]:
            if (called := set(call.units)) == before:
                continue
            moves = {"call": called - before, "release": before - called}
            step = "; ".join(f"{verb} {named(units)}" for verb, units in moves.items() if units)
            places.append(Place(element_of(case, Kind.UNIT, min(moves["call"] or before)), period))
            shortfalls.append(call.shortfall)
            steps.append(step[0].upper() + step[1:])
            running.append(named(called) or "none")
            standing.append(schedule.plan.reserve_up[list(called), period].sum())
            before = called
    columns = [
        *period_columns(Timetable.of(case), [place.period for place in places]),
        Column("Shortfall above (MW)", np.array(shortfalls)),
        Column("Do this", steps),
        Column("Their reserve (MW)", np.array(standing)),
        Column("Units then called", running),
    ]
    note = "The shortfall is how far the farms together fall below their scheduled output."
    held = (schedule.plan.reserve_up * ~schedule.plan.commitment)[:, list(periods)].any()
    unlisted = held and not schedule.call_orders
    empty = "This schedule does not say when to call." if unlisted else "No unit needs a call."
    return TableData("Quick-start calls", columns, places, note, empty)
