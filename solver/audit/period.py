"""One period's costliest outcomes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.audit.cones import ConeSearch
from solver.audit.dispatcher import Dispatcher
from solver.audit.outcomes import Outcomes, Region

MOST_CORNERS = 3000


class NoRedispatch(Exception):
    """An outcome in the set cannot be met."""

    def __init__(self, period: int, output: Floats) -> None:
        self.period, self.output = period, output


@dataclass(frozen=True)
class Period:
    number: int
    outcomes: Outcomes
    dispatcher: Dispatcher

    def costs(self, deviations: Floats) -> Floats:
        outputs = self.outcomes.output(self.number, deviations)
        costs = self.dispatcher.costs(outputs)
        if costs.max() == np.inf:
            raise NoRedispatch(self.number, outputs[costs.argmax()])
        return costs


class Candidates:
    """Outcomes of one region with their costs. Cost is convex, so its corners are the costliest.

    Few corners are all listed. Of many, the list holds those that a search has met so far.
    """

    def __init__(self, period: Period, region: Region) -> None:
        self.period, self.region = period, region
        corners = region.corners(MOST_CORNERS)
        self._complete = corners is not None
        self.deviations = region.nearest[None] if corners is None else corners
        self.costs = period.costs(self.deviations)
        self._proven: dict[bytes, float] = {}

    def most(self, prices: Floats, precision: float, most_cones: float = np.inf) -> float:
        """A proven bound on cost less the priced budget, within `precision` of a candidate's.

        It is infinite if the search needs more than `most_cones`.
        """
        if self._complete:
            return self._best(prices)

        def expose(deviation: Floats) -> float:
            cost = self.period.costs(deviation[None])
            if cost[0] - np.abs(deviation) @ prices > self._best(prices):
                self.costs = np.r_[self.costs, cost]
                self.deviations = np.vstack([self.deviations, deviation])
            return self._best(prices) + precision

        period, key = self.period, prices.tobytes()
        if self._proven.get(key, np.inf) == np.inf:
            strongest = partial(period.outcomes.strongest, period.number, self.region)
            search = ConeSearch(period.dispatcher, strongest, prices)
            self._proven[key] = search.prove(self._best(prices) + precision, expose, most_cones)
        return self._proven[key]

    def _best(self, prices: Floats) -> float:
        return float((self.costs - np.abs(self.deviations) @ prices).max())
