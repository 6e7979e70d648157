"""The ways in which a case can be eased, and the least easing that gives it a robust schedule."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.commitment.covering_model import RobustModel
from solver.data.case import Case
from solver.diagnosis.changes import Quantity

Lever = Callable[[RobustModel, bool], None]
"""Opens or closes some of a model's easing."""

PRICE = 1000.0
"""Of one MW of easing. The prices below are its multiples, dearer for what is more drastic."""
_NEGLIGIBLE = 1e-7


def reserve_limits(model: RobustModel, allowed: bool) -> None:
    for columns in (model.easing.reserve_up_limit, model.easing.reserve_down_limit):
        model.easing.open(columns, PRICE if allowed else None)


def ramps(model: RobustModel, allowed: bool) -> None:
    for columns in (model.easing.ramp_up, model.easing.ramp_down):
        model.easing.open(columns, PRICE if allowed else None)


def line_limits(model: RobustModel, allowed: bool) -> None:
    model.easing.price_overloads(2 * PRICE if allowed else None)


def band(model: RobustModel, allowed: bool) -> None:
    price = 3 * PRICE * (1 + model.largest_fall.sum(axis=0))
    model.easing.open(model.easing.narrowing, price if allowed else None, most=1)


def demand(model: RobustModel, allowed: bool) -> None:
    for columns in (model.easing.short, model.easing.over):
        model.easing.open(columns, 10 * PRICE if allowed else None)


LEVERS: tuple[Lever, ...] = (reserve_limits, ramps, line_limits, band, demand)


def close_all(model: RobustModel) -> None:
    model.easing.open(model.easing.unheld, None)
    for lever in LEVERS:
        lever(model, False)


def steer(model: RobustModel) -> None:
    """Break ties towards the merit order and ample reserve, which few lines and outcomes upset."""
    cost = model.case.units.cost
    model.program.set_costs(model.units.output, 0.1 * cost[:, None] / np.abs(cost).max(initial=1))
    model.program.set_costs(model.units.reserve_up, -0.001)


def eased_cases(model: RobustModel, base: Case, levers: Sequence[Lever]) -> Iterator[Case]:
    """`base` with the least easing by these levers: first rounded for people, then hardly at all.

    Rounding a limit up can do no harm, but rounding the demand can. Nothing if no easing is enough.
    """
    close_all(model)
    model.allow_spill(base.curtail_below_forecast)
    for lever in levers:
        lever(model, True)
    if (solution := model.solve()) is not None:
        for decimals in (1, 3, 9):
            yield _eased(model, base, solution.values, decimals)


def _eased(model: RobustModel, case: Case, values: Floats, decimals: int) -> Case:
    easing, farms = model.easing, case.renewables

    def beyond(amount: Floats) -> Floats:
        rounded = np.ceil(amount * 10**decimals - 1e-6) / 10**decimals
        return np.where(amount > _NEGLIGIBLE, rounded, 0.0)

    def moved(old: Floats, change: Floats) -> Floats:
        return np.where(change == 0, old, (old + change).round(10))

    def spread(columns: Ints) -> Floats:
        return beyond(values[columns])[model.network.island_of_bus] * easing.demand_shares

    rises = {
        Quantity.RESERVE_UP_LIMIT: values[easing.reserve_up_limit],
        Quantity.RESERVE_DOWN_LIMIT: values[easing.reserve_down_limit],
        Quantity.RAMP_UP: values[easing.ramp_up],
        Quantity.RAMP_DOWN: values[easing.ramp_down],
        Quantity.LINE_LIMIT: easing.overload(values, len(case.lines)).max(axis=1),
    }
    for quantity, rise in rises.items():
        case = quantity.set(case, moved(quantity.values(case), beyond(rise)))
    lower = moved(farms.lower, beyond((farms.forecast - farms.lower) * values[easing.narrowing]))
    return replace(
        case,
        renewables=replace(farms, lower=np.minimum(lower, farms.forecast)),
        demand=moved(case.demand, spread(easing.over) - spread(easing.short)),
    )
