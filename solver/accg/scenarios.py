"""Scenarios that move with the caps and never leave the uncertainty set.

A scenario is a priority order. Each entry in turn takes the least of its own bound and what is
left of its two budgets, so it spends no more than it may, whatever the caps are.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.data.case import Case
from solver.model.uncertainty import SPENT, PeriodSet


class Entry(NamedTuple):
    period: int
    farm: int
    upward: bool
    allowance: float = 1.0
    """The most of its band that the entry may use."""


Scenario = tuple[Entry, ...]

SPARE_ENTRIES = 12
"""Those that spend nothing until the caps move. Each adds a kink, and later ones gain little."""


def priority_order(
    period: int, outcomes: PeriodSet, use: Floats, gradient: Floats, prices: Floats
) -> Scenario:
    """The scenario that gives back an extreme point of this set, and stays bad as the caps move.

    Farms at their bound come first, then the one that the budget holds. Should lower caps free
    some budget, it goes to the farms that rest, in the order of the harm that they can do.
    """
    upward = np.where(use != 0, use > 0, gradient > 0)
    worth = np.abs(gradient) * np.where(upward, outcomes.rise, outcomes.fall) - prices
    most = np.where(upward, outcomes.most_up, outcomes.most_down)
    moved = np.abs(use) > SPENT
    exhausted = np.abs(use).sum() >= outcomes.budget - SPENT
    # A farm that its cap holds at rest spends nothing now, wherever it stands in the order.
    capped = upward & (most == 0) & (worth > 0)
    waiting = ~moved & (most > 0) & (worth > 0) & exhausted
    early = capped & (worth >= worth[moved].min(initial=np.inf))
    rank = np.where(moved, np.abs(use) < most - SPENT, np.where(early, 0, 2))
    order = np.lexsort((-np.round(worth, 6), rank))
    spare = ((capped | waiting) & ~moved)[order]
    kept = order[moved[order] | (spare & (spare.cumsum() <= SPARE_ENTRIES))]
    return tuple(Entry(period, int(farm), bool(upward[farm])) for farm in kept)


def day_order(case: Case, sets: list[PeriodSet], use: Floats, gradient: Floats) -> Scenario:
    """The scenario that gives back an extreme day [period, farm] of these sets.

    An entry may come next if it then takes just what it has. At an extreme point one always may:
    the entries that budgets hold form a forest, and its leaves are held by one budget alone.
    """
    upward = np.where(use != 0, use > 0, gradient > 0)
    most = np.array([np.where(up, s.most_up, s.most) for s, up in zip(sets, upward, strict=True)])
    width = np.array([np.where(up, s.rise, s.fall) for s, up in zip(sets, upward, strict=True)])
    worth = np.abs(gradient) * width
    spatial = np.full(len(sets), float(case.spatial_budget))
    temporal = np.full(use.shape[1], float(case.temporal_budget))
    waiting = (use != 0) | (worth > 0)
    order = []
    while waiting.any():
        taken = np.minimum(most, np.minimum.outer(spatial, temporal))
        fitting = waiting & (np.abs(taken - np.abs(use)) < 1e-6)
        if not fitting.any():
            break
        period, farm = np.unravel_index(np.where(fitting, worth, -1).argmax(), use.shape)
        order.append(Entry(int(period), int(farm), bool(upward[period, farm])))
        waiting[period, farm] = False
        spatial[period] -= taken[period, farm]
        temporal[farm] -= taken[period, farm]
    return tuple(order)
