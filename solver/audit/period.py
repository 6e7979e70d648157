"""One period's costliest outcomes."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.audit.dispatcher import Dispatcher
from solver.audit.findings import Undecided
from solver.audit.outcomes import Outcomes, Region

_MOST_CORNERS = 300_000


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
    """Outcomes of one region with their costs. Cost is convex, so its corners are the costliest."""

    def __init__(self, period: Period, region: Region) -> None:
        self.period, self.region = period, region
        corners = region.corners(_MOST_CORNERS)
        if corners is None:
            raise Undecided("there are too many renewables")
        self.deviations, self.costs = corners, period.costs(corners)

    def most(self, prices: Floats, precision: float) -> float:
        """A proven bound on cost less the priced budget, within `precision` of a candidate's."""
        return float((self.costs - np.abs(self.deviations) @ prices).max())
