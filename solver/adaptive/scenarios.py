"""Scenarios that move with the caps and never leave the uncertainty set.

A scenario is a priority order. Each entry in turn takes the least of its own bound and what is
left of its two budgets, so it spends no more than it may, whatever the caps are.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.uncertainty import SPENT, PeriodSet


class Entry(NamedTuple):
    period: int
    farm: int
    upward: bool
    allowance: float = 1.0
    """The most of its band that the entry may use."""


Scenario = tuple[Entry, ...]


def follow(scenario: Scenario, outcomes: PeriodSet) -> Floats:
    """The use that a one-period scenario makes of this set."""
    use, left = np.zeros(len(outcomes.caps)), outcomes.budget
    for entry in scenario:
        most = outcomes.most_up[entry.farm] if entry.upward else outcomes.most
        spent = min(most, entry.allowance, left)
        use[entry.farm] = spent if entry.upward else -spent
        left -= spent
    return use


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
    return tuple(
        Entry(period, int(farm), bool(upward[farm]))
        for farm in order[(moved | capped | waiting)[order]]
    )
