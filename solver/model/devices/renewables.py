"""Renewable farms: their caps, the output that the day counts on, and what curtailing costs."""

from collections.abc import Sequence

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
    prices = ("planned_curtailment_cost", "curtailment_price")
    return _curves(case, *(case.period_hours * case.by_period("renewables", p) for p in prices))


def planned_curtailment_costs(case: Case, caps: Floats) -> Floats:
    """$ [farm, period]."""
    return cost_of_cap(cap_costs(case), caps - case.renewables.forecast)


def expected_loss(case: Case, caps: Floats) -> Floats:
    """MW [farm, period] that the caps cut on average.

    Half of the outcomes are taken as spread evenly on each side of the forecast.
    """
    return cost_of_cap(_curves(case, 0.0, 1.0), caps - case.renewables.forecast)


def cost_of_cap(curves: Sequence[Curve], over_forecast: Floats) -> Floats:
    above, below = curves
    return np.where(over_forecast > 0, above.value(over_forecast), below.value(-over_forecast))


def _curves(case: Case, weight: Floats | float, price: Floats | float) -> tuple[Curve, Curve]:
    """`weight` is on the square of the MW below Upper, and `price` is on the expected loss."""
    farms = case.renewables
    rise, fall = farms.upper - farms.forecast, farms.forecast - farms.lower
    depth = farms.forecast if case.curtail_below_forecast else fall
    square = weight + price / (4 * np.where(rise > 0, rise, np.inf))
    at_forecast, bend = square * rise**2, price / 2 * (fall > 0)
    above = Curve.of(rise, 0, constant=at_forecast, linear=-2 * square * rise, quadratic=square)
    linear = 2 * weight * rise + price - bend
    numbers = {"constant": at_forecast, "linear": linear, "quadratic": weight}
    return above, Curve.of(0, depth, **numbers, bend=bend, knee=fall)


def curtailment_steps(case: Case, period: int) -> Floats:
    """MW [farm] of one step of real-time curtailment. Under a flat price one step takes it all."""
    curved = case.by_period("renewables", "realtime_curtailment_cost")[:, period] > 0
    return np.where(curved, case.curtailment_step, 1 + case.renewables.upper[:, period])


def curtailment_slopes(case: Case, period: int, farms: Ints, steps: Ints) -> Floats:
    """$ for each MW of real-time curtailment within these steps, counted from 0."""
    prices = ("realtime_curtailment_cost", "realtime_curtailment_price")
    cost, price = (case.by_period("renewables", name)[farms, period] for name in prices)
    return case.period_hours * (price + cost * case.curtailment_step * (2 * steps + 1))
