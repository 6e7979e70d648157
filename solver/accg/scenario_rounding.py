"""Turn odds that keep the temporal budget on average into days that each keep it."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Floats, Ints
from solver.control import Clock

_DAYS = 240
_SWEEPS = 4


def deal(
    odds: list[Floats], stakes: list[Ints], values: list[Floats], budget: int, clock: Clock
) -> list[Floats]:
    """Each period's odds in a set of equally likely days, every one of them within the budget.

    For each period: the chance of each bet, its stakes [bet, farm] and what it is worth. The first
    bet of each period stakes nothing.
    """
    hands = deal_hands(odds, stakes, values, budget, clock)
    return [np.bincount(h, minlength=len(p)) / _DAYS for h, p in zip(hands, odds, strict=True)]


def deal_hands(
    odds: list[Floats], stakes: list[Ints], values: list[Floats], budget: int, clock: Clock
) -> Ints:
    """The bet [period, day] of each of those days."""
    random = np.random.default_rng(0)
    places = (np.arange(_DAYS) + 0.5) / _DAYS
    hands = np.array(
        [random.permutation(np.searchsorted(np.cumsum(p) / p.sum(), places)) for p in odds]
    )
    _even_out(hands, stakes, clock)
    for hand in hands.T:
        clock.check()
        _trim(hand, stakes, values, budget)
    return hands


def _even_out(hands: Ints, stakes: list[Ints], clock: Clock) -> None:
    """Swap bets [period, day] between days until all days stake about the same."""
    totals = sum(stake[bets] for stake, bets in zip(stakes, hands, strict=True))
    for _ in range(_SWEEPS):
        for stake, bets in zip(stakes, hands, strict=True):
            clock.check()
            totals = totals - stake[bets]
            bets[:] = bets[linear_sum_assignment(totals @ stake[bets].T)[1]]
            totals = totals + stake[bets]


def _trim(hand: Ints, stakes: list[Ints], values: list[Floats], budget: int) -> None:
    """Change one day's bets, losing as little as may be, until it is within the budget."""
    counts = list(map(len, stakes))
    period, first = np.repeat(np.arange(len(hand)), counts), np.cumsum([0, *counts[:-1]])
    stake, value = np.vstack(stakes), np.concatenate(values)
    while (excess := stake[first + hand].sum(axis=0) - budget).max() > 0:
        held = (first + hand)[period]
        relief = np.maximum(excess, 0).sum() - np.maximum(excess + stake - stake[held], 0).sum(
            axis=1
        )
        loss = np.where(relief > 0, (value[held] - value) / np.maximum(relief, 1), np.inf)
        change = loss.argmin()
        hand[period[change]] = change - first[period[change]]
