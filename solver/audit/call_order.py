"""A period with quick-start units, which are called as the schedule's own list says.

With the calls fixed, the cost is convex again. So each slab of the set, between two shortfalls of
the list, is proven as a whole period is.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.audit.cells import Cells
from solver.audit.cones import ConeSearch, Strongest
from solver.audit.dispatcher import Dispatcher
from solver.audit.period import Period
from solver.audit.uncertainty_set import Region, Worst

MOST_CORNERS_CUT = 1500
"""Cutting compares every two corners, so the list must be shorter than one that is only priced."""

# MW or dollars: the rounding of a sum over the farms.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Slab:
    """The outcomes in which the farms give between `least` and `most` MW together."""

    least: float
    most: float
    dispatcher: Dispatcher

    def holds(self, outputs: Floats) -> np.ndarray:
        total = outputs.sum(axis=-1)
        return (total >= self.least - 10 * _ROUNDING) & (total <= self.most + 10 * _ROUNDING)


@dataclass(frozen=True)
class OrderedPeriod(Period):
    slabs: tuple[Slab, ...]

    def price(self, outputs: Floats) -> Floats:
        """Where two slabs meet, the dearer counts."""
        costs = np.full(len(outputs), -np.inf)
        for slab in self.slabs:
            if (inside := slab.holds(outputs)).any():
                costs[inside] = np.maximum(costs[inside], slab.dispatcher.costs(outputs[inside]))
        return costs

    def slope(self, output: Floats) -> Floats:
        return next(slab for slab in self.slabs if slab.holds(output)).dispatcher.slope(output)

    def corners(self, region: Region, at_most: int) -> Floats | None:
        """Those of all slabs. Each would need its own cones, so a longer list is worth making."""
        corners = region.corners(MOST_CORNERS_CUT)
        if corners is None:
            return None
        cells = Cells.of(region, corners, self.outcomes.kink[:, self.number])
        total = self.outcomes.output(self.number, cells.corners).sum(axis=1)
        edges = [cells.crossings(total - slab.least)[0] for slab in self.slabs[:-1]]
        return np.concatenate([cells.corners, *edges])

    def searches(self, region: Region) -> Iterator[ConeSearch]:
        whole, ones = partial(self.outcomes.strongest, self.number, region), 0 * region.least + 1
        least, most = (whole(way * ones, 0 * ones)[1].sum() for way in (-1, 1))
        for slab in self.slabs:
            if slab.least <= most and slab.most >= least:
                strongest = partial(self._strongest_in, slab, whole)
                yield ConeSearch(slab.dispatcher, strongest, may_absorb=False)

    def _strongest_in(self, slab: Slab, whole: Strongest, values: Floats, prices: Floats) -> Worst:
        """Put a price on the farms' total, and find the one at which it meets the slab's edge."""
        outside = whole(values, prices)
        if slab.holds(outside[1]):
            return outside
        edge = min(max(outside[1].sum(), slab.least), slab.most)
        way = np.sign(edge - outside[1].sum())
        inside = whole(way + 0 * values, 0 * prices)
        while True:
            ends = (outside, inside)
            worth = [values @ output - prices @ np.abs(deviation) for deviation, output, _ in ends]
            totals = [output.sum() - edge for _, output, _ in ends]
            price = (worth[0] - worth[1]) / (totals[1] - totals[0])
            best = whole(values + price, prices)
            bound = best[2] - price * edge
            if bound <= worth[0] + price * totals[0] + _ROUNDING * (1 + abs(best[2])):
                break
            outside, inside = (
                (best, inside) if way * (best[1].sum() - edge) < 0 else (outside, best)
            )
        share = totals[0] / (totals[0] - totals[1])
        deviation, output = (
            a + share * (b - a) for a, b in zip(outside[:2], inside[:2], strict=True)
        )
        return Worst(self.outcomes.deviation(self.number, output, deviation), output, float(bound))
