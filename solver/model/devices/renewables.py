"""Renewable farms: their caps, the output that the day counts on, and what curtailing costs."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.data.case import Case
from solver.model.statement import Resource, Statement
from solver.model.tangent_cuts import Curve


def add_renewables(model: Statement) -> None:
    """ξ = forecast + above − below. Outcomes depend on each side of the forecast in its own way."""
    case, farms = model.case, Resource(model, "renewables")
    forecast, most = case.renewables.forecast, case.renewables.upper
    lowest = 0 * most if case.curtail_below_forecast else case.renewables.lower
    least = lowest if model.use_caps else most
    if not model.commit:
        pinned = case.pinned("caps").clip(lowest, most)
        least, most = (np.where(np.isnan(pinned), end, pinned) for end in (least, most))
    low, high = least - forecast, most - forecast
    above = farms.variable(
        "cap_above", low.clip(0), high.clip(0), lambda plan, _: (plan.caps - forecast).clip(0)
    )
    below = farms.variable(
        "cap_below", (-high).clip(0), (-low).clip(0), lambda plan, _: (forecast - plan.caps).clip(0)
    )
    model.series["caps"] = forecast + above - below, least, most
    spills = case.curtail_below_forecast
    scheduled = farms.decision("scheduled_renewables", 0 if spills else forecast, forecast)
    farms.at_most("scheduled_renewables", scheduled + below, forecast, where=spills)


def cap_costs(case: Case) -> tuple[Curve, Curve]:
    """$ [farm, period] for a cap that is so many MW above the forecast, and so many below it."""
    farms = case.renewables
    rise = farms.upper - farms.forecast
    depth = farms.forecast - (0 if case.curtail_below_forecast else farms.lower)
    weight = case.period_hours * case.by_period("renewables", "planned_curtailment_cost")
    at_forecast, slope = weight * rise**2, 2 * weight * rise
    above = Curve.of(rise, 0, at_forecast, -slope, weight)
    return above, Curve.of(0, depth, at_forecast, slope, weight)


def planned_curtailment_costs(case: Case, caps: Floats) -> Floats:
    """$ [..., farm, period]."""
    (above, below), beyond = cap_costs(case), caps - case.renewables.forecast
    return np.where(beyond > 0, above.value(beyond), below.value(-beyond))


def curtailment_slopes(case: Case, period: int, farms: Ints, steps: Ints) -> Floats:
    """$ for each MW of real-time curtailment within these steps, counted from 0."""
    cost = case.by_period("renewables", "realtime_curtailment_cost")[farms, period]
    return case.period_hours * cost * case.curtailment_step * (2 * steps + 1)
