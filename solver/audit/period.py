"""One period's costliest outcomes."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from solver.arrays import Floats
from solver.audit.cones import ConeSearch
from solver.audit.dispatcher import Dispatcher
from solver.audit.outcomes import Outcomes, Region

_STARTS = 3
_WORTH_A_STEP = 1e-4


class NoRedispatch(Exception):
    """An outcome in the set cannot be met."""

    def __init__(self, period: int, output: Floats) -> None:
        self.period, self.output = period, output


@dataclass(frozen=True)
class Period:
    number: int
    outcomes: Outcomes
    dispatcher: Dispatcher
    most_corners: int

    def costs(self, deviations: Floats) -> Floats:
        outputs = self.outcomes.output(self.number, deviations)
        costs = self.dispatcher.costs(outputs)
        if costs.max() == np.inf:
            raise NoRedispatch(self.number, outputs[costs.argmax()])
        return costs


class Candidates:
    """Outcomes of one region with their costs. Cost is convex, so its corners are the costliest.

    Few corners are all listed. Of many, the list holds those that a search has met so far.
    `prices` [farm] are dollars charged for each whole band of the temporal budget.
    """

    def __init__(self, period: Period, region: Region) -> None:
        self.period, self.region = period, region
        corners = region.corners(period.most_corners)
        self._complete = corners is not None
        self.deviations = region.nearest[None] if corners is None else corners
        self.costs = period.costs(self.deviations)
        self._strongest = partial(period.outcomes.strongest, period.number, region)
        self._slopes: dict[int, Floats] = {}
        self._proven: dict[bytes, float] = {}

    def explore(self, prices: Floats) -> None:
        """Look for costlier outcomes cheaply. This proves nothing."""
        if not self._complete:
            if len(self.costs) == 1:
                for way in (1.0, -1.0):
                    furthest = self._strongest(np.full(len(prices), way), 0 * prices)[0]
                    self._keep(furthest, prices, -np.inf)
            for start in np.argsort(-self.values(prices))[:_STARTS]:
                self._climb(int(start), prices)

    def most(self, prices: Floats, precision: float) -> float:
        """A proven bound on cost less the priced budget, within `precision` of a candidate's."""

        def target() -> float:
            return float(self.values(prices).max()) + precision

        def expose(deviation: Floats) -> float:
            if self._keep(deviation, prices, self.values(prices).max()):
                self._climb(len(self.costs) - 1, prices)
            return target()

        if self._complete:
            return float(self.values(prices).max())
        key = prices.tobytes()
        if key not in self._proven or self._proven[key] > target():
            self._proven[key] = self._search.prove(prices, target(), expose)
        return self._proven[key]

    @cached_property
    def _search(self) -> ConeSearch:
        return ConeSearch(self.period.dispatcher, self._strongest)

    def values(self, prices: Floats) -> Floats:
        return self.costs - np.abs(self.deviations) @ prices

    def _keep(self, deviation: Floats, prices: Floats, to_beat: float) -> bool:
        if (self.deviations == deviation).all(axis=1).any():
            return False
        cost = self.period.costs(deviation[None])
        if cost[0] - np.abs(deviation) @ prices <= to_beat:
            return False
        self.costs = np.append(self.costs, cost)
        self.deviations = np.vstack([self.deviations, deviation])
        return True

    def _climb(self, at: int, prices: Floats) -> None:
        """Follow the cost's slope from one candidate for as long as that leads to better ones."""
        while True:
            if at not in self._slopes:
                output = self.period.outcomes.output(self.period.number, self.deviations[at])
                self._slopes[at] = self.period.dispatcher.slope(output)
            ahead = self._strongest(self._slopes[at], prices)[0]
            if not self._keep(ahead, prices, self.values(prices)[at] + _WORTH_A_STEP):
                return
            at = len(self.costs) - 1
