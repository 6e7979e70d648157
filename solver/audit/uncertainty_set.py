"""The uncertainty set. A deviation is a signed share of the band's width on its own side."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit.findings import ROUNDING_SLACK, Rule, breaches, mw_tolerance
from solver.data.case import Case

_ROUNDING = 1e-12  # Of a sum of a few shares of a band.
# Whole bands: what a few watts of rounding in each farm or period can add up to.
_BUDGET_TOLERANCE = 1e-5


class Worst(NamedTuple):
    """The outcome that does most for a sum, and how much."""

    deviation: Floats
    output: Floats
    load: float


@dataclass(frozen=True)
class Region:
    """One period's deviations between `least` and `most` [farm] that fit the spatial budget."""

    least: Floats
    most: Floats
    budget: float

    @cached_property
    def nearest(self) -> Floats:
        """The deviation that spends the least."""
        return np.clip(0.0, self.least, self.most)

    def split(self, farm: int, at: float) -> tuple["Region", "Region"]:
        lowered, raised = self.most.copy(), self.least.copy()
        lowered[farm] = raised[farm] = at
        return Region(self.least, lowered, self.budget), Region(raised, self.most, self.budget)

    def corners(self, at_most: int) -> Floats | None:
        """[corner, farm], or None if there are too many to list.

        Each farm rests or is at an end of its range, but one, which may take the budget left.
        """
        nearest = self.nearest
        ends = [
            (farm, move)
            for moves in (self.least - nearest, self.most - nearest)
            for farm, move in enumerate(moves.tolist())
            if abs(move) > _ROUNDING
        ]
        moves, left = np.zeros((1, len(nearest))), np.array([self.budget - np.abs(nearest).sum()])
        for farm, move in ends:
            fits = (left >= abs(move) - _ROUNDING) & (moves[:, farm] == 0)
            moved = moves[fits]
            moved[:, farm] = move
            moves = np.concatenate([moves, moved])
            left = np.concatenate([left, left[fits] - abs(move)])
            if len(moves) > at_most:
                return None
        found = [moves]
        for farm, move in ends:
            short = (left > _ROUNDING) & (left < abs(move) - _ROUNDING) & (moves[:, farm] == 0)
            found.append(moves[short])
            found[-1][:, farm] = np.copysign(left[short], move)
        return nearest + np.concatenate(found) if sum(map(len, found)) <= at_most else None

    def outermost(self, corners: Floats) -> Bools:
        """False where a resting farm could move both ways, so that the corner lies between two."""
        two_ways = (self.least < -_ROUNDING) & (self.most > _ROUNDING)
        spare = np.abs(corners).sum(axis=1) < self.budget - 1e-9
        return np.asarray(~(spare & ((corners == 0) & two_ways).any(axis=1)))


class Outcomes:
    """The outputs that the farms can deliver under these caps."""

    def __init__(self, case: Case, caps: Floats) -> None:
        farms = case.renewables
        self._case, self.tied = case, case.temporal_budget < case.periods
        self.forecast, self.caps = farms.forecast, np.maximum(caps, 0.0)
        self.rise, self.fall = farms.upper - farms.forecast, farms.forecast - farms.lower
        furthest = min(1.0, case.spatial_budget, case.temporal_budget)
        self._most = np.clip(_share(self.caps - self.forecast, self.rise), 0.0, furthest)
        lowest = self.forecast - furthest * self.fall
        self._least = np.where(lowest < np.minimum(self.caps, self.forecast), -furthest, 0.0)
        self.kink = _share(self.caps - self.forecast, self.fall)
        self.lowest = np.minimum(lowest, self.caps)
        self.highest = np.minimum(self.forecast + self._most * self.rise, self.caps)

    def region(self, period: int) -> Region:
        return Region(self._least[:, period], self._most[:, period], self._case.spatial_budget)

    def output(self, period: int, deviation: Floats) -> Floats:
        """MW [..., farm] for deviations [..., farm]."""
        width = np.where(deviation > 0, self.rise[:, period], self.fall[:, period])
        return np.minimum(self.forecast[:, period] + deviation * width, self.caps[:, period])

    def deviation(self, period: int, output: Floats, otherwise: Floats) -> Floats:
        """The least deviation that gives this output, or `otherwise` if it is not in the set."""
        forecast = self.forecast[:, period]
        width = np.where(output > forecast, self.rise[:, period], self.fall[:, period])
        at_rest = np.abs(output - np.minimum(forecast, self.caps[:, period])) < _ROUNDING
        found = np.where(at_rest, 0.0, _share(output - forecast, width))
        fits = np.abs(found).sum() <= self._case.spatial_budget + _ROUNDING
        return found if fits else otherwise

    def strongest(self, period: int, region: Region, values: Floats, prices: Floats) -> Worst:
        """Maximise `values @ output - prices @ |deviation|`."""
        best, most, waiting = region.nearest, -np.inf, [region]
        while waiting:
            part = waiting.pop()
            start, end = part.nearest, np.where(values > 0, part.most, part.least)
            lengths, first = np.abs(end - start), self.output(period, start)
            gains = values * (self.output(period, end) - first) - prices * lengths
            lengths[gains <= 0] = 0.0
            order = np.argsort(-_share(gains, lengths))
            left = part.budget - np.abs(start).sum()
            shares = np.empty(len(order))
            room = left - np.cumsum(lengths[order]) + lengths[order]
            shares[order] = _share(room, lengths[order]).clip(0.0, 1.0)
            bound = values @ first - prices @ np.abs(start) + gains @ shares
            if left < -_ROUNDING or bound <= most:
                continue
            # Under a cap below the forecast, the first part of a fall spends budget for nothing.
            kink = self.kink[:, period]
            bent = (shares > 0) & (shares < 1) & (end < kink) & (kink < start)
            if bent.any():
                waiting += part.split(int(bent.argmax()), kink[bent.argmax()])
            else:
                best, most = start + shares * (end - start), float(bound)
        return Worst(best, self.output(period, best), most)

    def faults(self, day: Floats) -> Iterator[str]:
        """Why the day [farm, period] does not lie in the set."""
        case, farms = self._case, self._case.renewables
        above = day - np.minimum(self.caps, farms.upper)
        below = np.minimum(self.caps, farms.lower) - day
        for where, excess in (("above its cap", above), ("below its band", below)):
            rule = Rule(
                "uncertainty_set", "the worst case of {} is {} " + where, farms.names, excess
            )
            yield from breaches([rule], mw_tolerance(case))
        change = day - self.forecast
        width = np.where(change > 0, self.rise, self.fall)
        spent = _share(np.maximum(np.abs(change) - ROUNDING_SLACK, 0.0), width)
        # A farm held at a cap below its forecast is there whatever the weather does.
        spent[(change < 0) & (day > self.caps - 10 * ROUNDING_SLACK)] = 0.0
        for period in np.flatnonzero(spent.sum(0) > case.spatial_budget + _BUDGET_TOLERANCE)[:1]:
            yield (
                f"In period {period + 1}, the worst case spends {spent[:, period].sum():.5g} of a "
                f"spatial budget of {case.spatial_budget:g} [spatial_budget]."
            )
        for farm in np.flatnonzero(spent.sum(1) > case.temporal_budget + _BUDGET_TOLERANCE)[:1]:
            yield (
                f"The worst case of {farms.names[farm]} spends {spent[farm].sum():.5g} of a "
                f"temporal budget of {case.temporal_budget:g} [temporal_budget]."
            )


def _share(change: Floats, width: Floats) -> Floats:
    return np.divide(change, width, out=np.zeros(change.shape), where=width > 0)
