"""Turn odds that keep the temporal budget on average into days that each keep it."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Floats, Ints
from solver.control import Clock

_DAYS = 240
"""Rounds each chance to 0.4%. The work of matching days grows as the cube of their number."""
_SWEEPS = 4
"""Of the matching. What they leave uneven is trimmed, so more would gain little."""


def round_odds(
    odds: list[Floats], uses: list[Ints], values: list[Floats], budget: int, clock: Clock
) -> list[Floats]:
    """Each period's odds in a set of equally likely days, every one of them within the budget.

    For each period: the chance of each point, its uses [point, farm] and what it is worth. The
    first point of each period uses nothing.
    """
    days = round_to_days(odds, uses, values, budget, clock)
    return [np.bincount(h, minlength=len(p)) / _DAYS for h, p in zip(days, odds, strict=True)]


def round_to_days(
    odds: list[Floats], uses: list[Ints], values: list[Floats], budget: int, clock: Clock
) -> Ints:
    """The point [period, day] of each of those days."""
    random = np.random.default_rng(0)
    places = (np.arange(_DAYS) + 0.5) / _DAYS
    days = np.array(
        [random.permutation(np.searchsorted(np.cumsum(p) / p.sum(), places)) for p in odds]
    )
    _even_out(days, uses, clock)
    for day in days.T:
        clock.check()
        _trim(day, uses, values, budget)
    return days


def _even_out(days: Ints, uses: list[Ints], clock: Clock) -> None:
    """Swap points [period, day] between days until all days use about the same."""
    totals = sum(use[points] for use, points in zip(uses, days, strict=True))
    for _ in range(_SWEEPS):
        for use, points in zip(uses, days, strict=True):
            clock.check()
            totals = totals - use[points]
            points[:] = points[linear_sum_assignment(totals @ use[points].T)[1]]
            totals = totals + use[points]


def _trim(day: Ints, uses: list[Ints], values: list[Floats], budget: int) -> None:
    """Change one day's points, losing as little as may be, until it is within the budget."""
    counts = list(map(len, uses))
    period, first = np.repeat(np.arange(len(day)), counts), np.cumsum([0, *counts[:-1]])
    use, value = np.vstack(uses), np.concatenate(values)
    while (excess := use[first + day].sum(axis=0) - budget).max() > 0:
        held = (first + day)[period]
        relief = np.maximum(excess, 0).sum() - np.maximum(excess + use - use[held], 0).sum(axis=1)
        loss = np.where(relief > 0, (value[held] - value) / np.maximum(relief, 1), np.inf)
        change = loss.argmin()
        day[period[change]] = change - first[period[change]]
