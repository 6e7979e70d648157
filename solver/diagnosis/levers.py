"""The ways in which a case can be eased, and the least easing that gives it a robust schedule."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.data.case import Case
from solver.diagnosis.changes import Changes, Quantity, changes_to
from solver.diagnosis.easing import NEVER_NEGATIVE, EasedModel
from solver.program import FEASIBILITY

Lever = dict[Quantity, float]
"""Quantities that are eased together, with the price of each MW."""

PRICE = 1000.0
"""Far above the costs that break ties. Its multiples are dearer for what is more drastic."""
DEMAND: Lever = {Quantity.DEMAND: 10 * PRICE}
_STORES = {Quantity.FINAL_ENERGY: PRICE, Quantity.MIN_ENERGY: 2 * PRICE, Quantity.ENERGY: 3 * PRICE}
_RAMPS = (Quantity.RAMP_UP, Quantity.RAMP_DOWN, Quantity.STARTUP_LIMIT, Quantity.SHUTDOWN_LIMIT)
_BY_PERIOD = (Quantity.REQUIREMENT, Quantity.MIN_ENERGY)
"""These are given up only when they must be. A rating that holds in one period holds in all."""


def levers_of(case: Case) -> list[Lever]:
    def lever(price: float, *quantities: Quantity) -> Lever:
        return dict.fromkeys(quantities, price * PRICE)

    levers = (
        (case.pins, lever(1, Quantity.PIN)),
        (case.storage, _STORES),
        (case.units, lever(1, Quantity.RESERVE_UP_LIMIT, Quantity.RESERVE_DOWN_LIMIT)),
        (case.units, lever(1, *_RAMPS)),
        (case.requirements, lever(1.5, Quantity.REQUIREMENT)),
        (case.interfaces, lever(2, Quantity.INTERFACE_MIN, Quantity.INTERFACE_MAX)),
        (case.lines, lever(2, Quantity.LINE_LIMIT, Quantity.EMERGENCY_LIMIT)),
        (case.renewables, lever(3, Quantity.LOWER)),
        (case.buses, DEMAND),
    )
    return [lever for elements, lever in levers if len(elements)]


def all_levers(case: Case) -> Lever:
    return {quantity: price for lever in levers_of(case) for quantity, price in lever.items()}


def least_easings(model: EasedModel, lever: Lever, spill: bool) -> Iterator[Changes]:
    """The least easing by this lever: first rounded for people, then hardly at all.

    Rounding a limit can do no harm, but rounding a pin or the demand can. Nothing if no easing is
    enough.
    """
    model.allow(lever)
    model.allow_spill(spill)
    if (solution := model.solve()) is not None:
        for decimals in (1, 3, 9):
            yield tuple(c for some in _changes(model, solution.values, decimals) for c in some)


def _changes(model: EasedModel, values: Floats, decimals: int) -> Iterator[Changes]:
    case = model.case

    def beyond(amount: Floats) -> Floats:
        rounded = np.ceil(np.abs(amount) * 10**decimals - 1e-6) / 10**decimals
        return np.where(np.abs(amount) > FEASIBILITY, np.sign(amount) * rounded, 0.0)

    moves = {quantity: beyond(move) for quantity, move in model.moves(values)}
    moves[Quantity.DEMAND] = np.array(
        [
            model.spread(t, beyond(values[model.over[t]] - values[model.short[t]]))
            for t in range(case.periods)
        ]
    ).T
    for quantity, move in moves.items():
        old = quantity.values(case)
        new = (old + move).round(10)
        if quantity is Quantity.LOWER:
            new = np.minimum(new, case.renewables.forecast)
        elif quantity in NEVER_NEGATIVE:
            new = new.clip(0)
        yield changes_to(case, quantity, np.where(move == 0, old, new), quantity not in _BY_PERIOD)
