"""Standing reserve: units that are off, and that may be called in real time."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.model.statement import Reserve, Resource, Statement

SAME_HOURS = 1e-6  # The rounding of a sum of periods, such as three thirds of an hour.


def add_quick_start(model: Statement) -> None:
    """A plan's `reserve_up` is spinning where the unit is on, and standing where it is off."""
    case, units = model.case, Resource(model, "units")
    least, size = units["minimum"].clip(0), standing_reserve(case)
    # Whoever commits ties the reserve to being off and rested.
    able = (size > 0) & (model.commit or rested(case))
    if not able.any():
        return
    size = np.where(able, size, 0)
    standing = units.variable(
        "standing_reserve", 0, size, lambda plan, _: plan.reserve_up * ~plan.commitment
    )
    spinning, _, most = model.series["reserve_up"]
    model.series["reserve_up"] = spinning + standing, 0 * size, np.maximum(most, size)
    model.definitions["reserve_up"] = lambda plan, _: plan.reserve_up * plan.commitment
    units.cost("reserve", units["reserve_up_cost"] * standing)
    model.reserves.append(
        Reserve(
            name="standing_reserve",
            series="reserve_up",
            regulation="regulation",
            bus=case.units.bus,
            sign=np.ones(len(case.units)),
            price=case.period_hours * units["regulation_up_cost"],
            variables=standing.variables[0],
            output=model.variables["output"],
            room=units.at_most("standing_reserve", standing, size, where=able),
            standing=able,
            least=least * able,
            fee=units["call_cost"] * able,
        )
    )


def rested(case: Case) -> Bools:
    """[unit, period]: off, and for at least its Min down when the period begins."""
    units, off = case.units, ~case.commitment
    was_off = np.where(np.isnan(units.initial_output), off[:, 0], units.initial_output == 0)
    hours, found = np.where(was_off, units.initial_hours, 0.0), np.empty(off.shape, bool)
    for period in range(case.periods):
        found[:, period] = off[:, period] & (hours >= units.min_down - SAME_HOURS)
        hours = np.where(off[:, period], hours + case.period_hours, 0.0)
    return found


def standing_reserve(case: Case) -> Floats:
    """MW [unit, period] that each unit could give if it were called."""
    most, limit, least, quick, live = (
        case.by_period("units", name)
        for name in ("maximum", "reserve_up_limit", "minimum", "quick_start", "in_service")
    )
    size = np.minimum(most, limit)
    return np.where(quick & live & (size >= least), size.clip(0), 0.0)
