"""One period's costliest outcomes. `prices` [farm] are dollars for each whole band spent."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from solver.arrays import Floats
from solver.audit.cones import ConeSearch
from solver.audit.dispatcher import Dispatcher
from solver.audit.uncertainty_set import Outcomes, Region

# Climbs from the few best candidates find nearly all that a proof would otherwise have to expose.
_STARTS = 3
# Dollars: a smaller gain is rounding, and a climb that took it might never end.
_WORTH_A_STEP = 1e-4
# A few megabytes for each period.
_MOST_NUMBERS_LISTED = 300_000
# Most periods of a real grid need fewer cones than this.
_FEW_CONES = 40
# One cone takes as long as ten corners. A search that has taken a third of that rarely ends soon.
_CORNERS_A_CONE = 30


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
    """Up to this many are listed at once."""
    last_resort: int
    """Up to this many are listed if the cones turn out to be many."""
    given_up: set[int]
    """The periods of this audit in which that has happened. The day's others tend to be alike."""

    def price(self, outputs: Floats) -> Floats:
        return self.dispatcher.costs(outputs)

    def slope(self, output: Floats) -> Floats:
        return self.dispatcher.slope(output)

    def searches(self, region: Region) -> Iterator[ConeSearch]:
        """Together they prove the region."""
        strongest = partial(self.outcomes.strongest, self.number, region)
        yield ConeSearch(self.dispatcher, strongest, may_absorb=True)

    def costs(self, deviations: Floats) -> Floats:
        outputs = self.outcomes.output(self.number, deviations)
        costs = self.price(outputs)
        if costs.max() == np.inf:
            raise NoRedispatch(self.number, outputs[costs.argmax()])
        return costs

    def corners(self, region: Region, at_most: int) -> Floats | None:
        found = region.corners(min(at_most, _MOST_NUMBERS_LISTED // max(len(region.least), 1)))
        # Unless the periods compete for budget, nothing is gained by saving any.
        return found if found is None or self.outcomes.tied else found[region.outermost(found)]

    def candidates(self, region: Region) -> "Candidates":
        corners = self.corners(region, self.most_corners)
        return Searched(self, region) if corners is None else Listed(self, region, corners)


class Candidates(ABC):
    """The outcomes of one region that have mattered so far. The first spends the least budget."""

    def __init__(self, period: Period, region: Region, deviations: Floats, costs: Floats) -> None:
        self.period, self.region = period, region
        self.deviations, self.costs = deviations, costs

    def values(self, prices: Floats) -> Floats:
        return self.costs - np.abs(self.deviations) @ prices

    @abstractmethod
    def explore(self, prices: Floats) -> None:
        """Look cheaply for better candidates. This proves nothing."""

    @abstractmethod
    def most(self, prices: Floats, precision: float) -> float:
        """A proven bound on cost less the priced budget, within `precision` of a candidate's."""

    def _knows(self, deviation: Floats) -> bool:
        return bool((self.deviations == deviation).all(axis=1).any())

    def _add(self, deviation: Floats, cost: float) -> None:
        self.deviations = np.vstack([self.deviations, deviation])
        self.costs = np.append(self.costs, cost)


class Listed(Candidates):
    """Cost is convex, so it is enough to price every corner."""

    def __init__(self, period: Period, region: Region, corners: Floats) -> None:
        self._corners, self._spending, self._costs = corners, np.abs(corners), period.costs(corners)
        super().__init__(period, region, corners[:1], self._costs[:1])

    def explore(self, prices: Floats) -> None:
        best = (self._costs - self._spending @ prices).argmax()
        if not self._knows(self._corners[best]):
            self._add(self._corners[best], self._costs[best])

    def most(self, prices: Floats, precision: float) -> float:
        return float((self._costs - self._spending @ prices).max())


class Searched(Candidates):
    """Too many corners to list: climb to good ones, then prove that none is better."""

    def __init__(self, period: Period, region: Region) -> None:
        self._strongest = partial(period.outcomes.strongest, period.number, region)
        ones = np.ones(len(region.least))
        furthest = [self._strongest(way, 0 * ones)[0] for way in (ones, -ones)]
        starts = np.array([region.nearest, *furthest])
        super().__init__(period, region, starts, period.costs(starts))
        self._searches = list(period.searches(region))
        self._slopes: dict[int, Floats] = {}
        self._proven: dict[bytes, float] = {}
        self._cones = 0
        self._listed: Listed | None = None

    def explore(self, prices: Floats) -> None:
        for start in np.argsort(-self.values(prices))[:_STARTS]:
            self._climb(int(start), prices)

    def most(self, prices: Floats, precision: float) -> float:
        def target() -> float:
            return float(self.values(prices).max()) + precision

        def expose(deviation: Floats) -> float:
            if self._keep(deviation, prices, self.values(prices).max()):
                self._climb(len(self.costs) - 1, prices)
            return target()

        key = prices.tobytes()
        if self._listed is None and self._proven.get(key, np.inf) > target():
            bounds = (one.prove(prices, target(), expose, self._give_up) for one in self._searches)
            self._proven[key] = max(bounds)
        if self._listed is None:
            return self._proven[key]
        self._listed.explore(prices)
        best = self._listed.deviations[self._listed.values(prices).argmax()]
        self._keep(best, prices, self.values(prices).max())
        return self._listed.most(prices, precision)

    def _give_up(self) -> bool:
        """Many limits that bind together make many cones. Then a long list is the quicker way."""
        self._cones += 1
        cones = self._cones * (1 + len(self.period.given_up))
        corners = self._corners if cones > _FEW_CONES and self._listed is None else None
        if corners is not None and cones * _CORNERS_A_CONE > len(corners):
            self._listed = Listed(self.period, self.region, corners)
            self.period.given_up.add(self.period.number)
        return self._listed is not None

    @cached_property
    def _corners(self) -> Floats | None:
        return self.period.corners(self.region, self.period.last_resort)

    def _keep(self, deviation: Floats, prices: Floats, to_beat: float) -> bool:
        if self._knows(deviation):
            return False
        cost = self.period.costs(deviation[None])[0]
        if better := bool(cost - np.abs(deviation) @ prices > to_beat):
            self._add(deviation, cost)
        return better

    def _climb(self, at: int, prices: Floats) -> None:
        """Follow the cost's slope from one candidate for as long as that leads to better ones."""
        while True:
            if at not in self._slopes:
                output = self.period.outcomes.output(self.period.number, self.deviations[at])
                self._slopes[at] = self.period.slope(output)
            ahead = self._strongest(self._slopes[at], prices)[0]
            if not self._keep(ahead, prices, self.values(prices)[at] + _WORTH_A_STEP):
                return
            at = len(self.costs) - 1
