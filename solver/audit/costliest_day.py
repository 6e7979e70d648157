"""Bounds on the costliest day, which the temporal budget ties together.

Mixing each period's corners within the budget bounds the cost from above, and the mean of the
mixture is a real day. Where the two differ by too much, a period's region is cut in two.
"""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from solver.arrays import Floats
from solver.audit.linear import append_rows, has_optimum, new_model
from solver.audit.period import Candidates
from solver.control import Clock

# Even a generous claim gets bounds within this share of the re-dispatch's cost.
_MOST_ROOM = 0.01


@dataclass(frozen=True)
class _Mixture:
    periods: list[Candidates]
    weights: list[Floats]
    bound: float


class CostliestDay:
    """`at_least` is the re-dispatch cost of a day in the set, and no day costs over `at_most`.

    `precision` is in dollars a period.
    """

    def __init__(self, budget: float, precision: float, clock: Clock) -> None:
        self._budget, self._precision, self._clock = budget, precision, clock
        self.at_least, self.at_most = 0.0, np.inf

    def decide(self, periods: list[Candidates], allowed: float) -> None:
        """Tighten the bounds until `allowed` is not between them."""
        tie_break = itertools.count()
        queue: list[tuple[float, int, _Mixture, Floats]] = []
        parts = [periods]
        while True:
            for part in parts:
                if mixture := self._bound(part, allowed):
                    losses = self._try_mean(mixture)
                    heapq.heappush(queue, (-mixture.bound, next(tie_break), mixture, losses))
            _, _, mixture, losses = heapq.heappop(queue)
            self.at_most = max(mixture.bound, self.at_least)
            settled = self.at_most - self.at_least <= 4 * self._precision * len(periods)
            if settled or not self.at_least <= allowed < self.at_most:
                return
            parts = _cut(mixture, int(losses.argmax()))

    def _bound(self, periods: list[Candidates], allowed: float) -> _Mixture | None:
        """Mix the candidates, look for better ones at the mixture's prices, and repeat."""
        while mixed := _mix(periods, self._budget):
            self._clock.check()
            weights, prices = mixed
            value = _best_known(periods, prices)
            for one in periods:
                one.explore(prices)
            if _best_known(periods, prices) > value + self._precision * len(periods):
                continue
            # The more room the claim leaves, the sooner a proof ends.
            room = min(abs(allowed - value - self._budget * prices.sum()), _MOST_ROOM * abs(value))
            precision = max(self._precision, room / 2 / len(periods))
            bound = sum(one.most(prices, precision) for one in periods)
            bound += self._budget * prices.sum()
            if bound <= allowed or _best_known(periods, prices) <= value + self._precision:
                # The proof may have met costlier outcomes than those mixed so far.
                weights = (_mix(periods, self._budget) or mixed)[0] if bound <= allowed else weights
                return _Mixture(periods, weights, float(bound))
        return None

    def _try_mean(self, mixture: _Mixture) -> Floats:
        """Price the mixture's mean day. Return how far each period falls short of the mixture."""
        mixed, real = np.zeros((2, len(mixture.periods)))
        for t, (one, weights) in enumerate(zip(mixture.periods, mixture.weights, strict=True)):
            mixed[t] = real[t] = weights @ one.costs[: len(weights)]
            if np.count_nonzero(weights) > 1:
                real[t] = one.period.costs(weights[None] @ one.deviations[: len(weights)])[0]
        self.at_least = max(self.at_least, float(real.sum()))
        return mixed - real


def _best_known(periods: list[Candidates], prices: Floats) -> float:
    return float(sum(one.values(prices).max() for one in periods))


def _mix(periods: list[Candidates], budget: float) -> tuple[list[Floats], Floats] | None:
    """The costliest mixture's weights and the price of each farm's budget; None if none fits."""
    spending = [np.abs(one.deviations) for one in periods]
    farms = spending[0].shape[1]
    if (np.sum([abs(one.deviations[one.costs.argmax()]) for one in periods], 0) <= budget).all():
        whole = [np.eye(len(one.costs))[one.costs.argmax()] for one in periods]
        return whole, np.zeros(farms)
    costs, counts = np.concatenate([one.costs for one in periods]), list(map(len, spending))
    ends = np.cumsum([0, *counts])
    model = new_model(-costs, np.zeros(len(costs)), np.full(len(costs), np.inf))
    append_rows(model, np.vstack(spending).T, np.full(farms, -np.inf), np.full(farms, budget))
    choices = sparse.csr_array((np.ones(len(costs)), np.arange(len(costs)), ends))
    append_rows(model, choices, np.ones(len(periods)), np.ones(len(periods)))
    if not has_optimum(model):
        return None
    solution = model.getSolution()
    prices = np.maximum(-np.array(solution.row_dual[:farms]), 0.0)
    weights = np.split(np.maximum(solution.col_value, 0.0), ends[1:-1])
    return [shares / shares.sum() for shares in weights], prices


def _cut(mixture: _Mixture, t: int) -> list[list[Candidates]]:
    """Cut period t's region where the mixture is most spread out."""
    one, weights = mixture.periods[t], mixture.weights[t]
    deviations = one.deviations[: len(weights)]
    mean = weights @ deviations
    farm = int((weights @ np.abs(deviations - mean)).argmax())
    used = deviations[weights > 0, farm]
    at = 0.0 if used.min() < 0 < used.max() else float(mean[farm])
    return [
        [*mixture.periods[:t], one.period.candidates(half), *mixture.periods[t + 1 :]]
        for half in one.region.split(farm, at)
    ]
