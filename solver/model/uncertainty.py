"""The decision-dependent uncertainty set, one period at a time.

An outcome is written as each farm's `use` of its band: +1 is the top, −1 the bottom, and the size
of the use is what it spends of both budgets.
"""

import copy
import math
from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case

SPENT = 1e-9
"""A budget with less than this left is used up."""


def most_use(case: Case) -> float:
    """The most of its band that one farm can use in one period."""
    return float(min(1.0, case.spatial_budget, case.temporal_budget))


def most_uncertain_farms(case: Case) -> int:
    """In any one period."""
    return int((case.renewables.upper > case.renewables.lower).sum(axis=0).max())


def temporal_budget_can_bind(case: Case) -> bool:
    """Whether some farm could spend more than its temporal budget, which ties periods together."""
    farms = case.renewables
    uncertain_periods = (farms.upper > farms.lower).sum(axis=1)
    return bool((most_use(case) * uncertain_periods > case.temporal_budget + SPENT).any())


class PeriodSet:
    """W(ξ) for one period."""

    def __init__(self, case: Case, period: int, caps: Floats) -> None:
        farms = case.renewables
        self.caps = caps
        self.forecast = farms.forecast[:, period]
        self.rise = farms.upper[:, period] - self.forecast
        self.fall = self.forecast - farms.lower[:, period]
        self.budget = case.spatial_budget
        self.rest = np.minimum(self.forecast, caps)
        """The outputs that spend none of the budgets."""
        self.most = most = most_use(case)
        headroom = np.maximum(caps - self.forecast, 0.0)
        reach = np.minimum(headroom / np.where(self.rise > 0, self.rise, np.inf), most)
        self.most_up = np.where(reach > SPENT, reach, 0.0)
        """The upward use beyond which the cap, or the band, holds the output."""
        self.most_down = np.where(self.forecast - most * self.fall < self.rest - SPENT, most, 0.0)

    @property
    def widths(self) -> Floats:
        """MW between each farm's lowest outcome and its highest, before the cap."""
        return self.most_up * self.rise + self.most_down * self.fall

    @property
    def uncertain(self) -> Bools:
        return (self.widths > 0) & (self.budget > SPENT)

    @property
    def can_leave_remainder(self) -> bool:
        """Whether farms at the ends of their ranges could leave another only part of its own."""
        shares = np.append(self.most_up, self.budget) / self.most
        return bool((np.abs(shares - shares.round()) > SPENT).any())

    def without(self, farm: int, upward: bool) -> "PeriodSet":
        """The part of the set in which a farm does not move this way."""
        part = copy.deepcopy(self)
        (part.most_up if upward else part.most_down)[farm] = 0
        return part

    def fixing(self, farm: int, use: float) -> "PeriodSet":
        """The set that the other farms have, once one has made this use."""
        part = copy.deepcopy(self)
        part.forecast[farm] = part.rest[farm] = self.outputs(np.full(len(self.caps), use))[farm]
        part.most_up[farm] = part.most_down[farm] = 0
        part.budget = max(self.budget - abs(use), 0.0)
        return part

    def outputs(self, use: Floats) -> Floats:
        """The capped outputs [..., farm] of these uses."""
        return np.minimum(self.forecast + use * np.where(use > 0, self.rise, self.fall), self.caps)

    def use_of(self, outputs: Floats) -> Floats:
        """The least use that gives these capped outputs."""
        moved = np.where(np.abs(outputs - self.rest) > SPENT, outputs - self.forecast, 0.0)
        return moved / np.maximum(np.where(moved > 0, self.rise, self.fall), SPENT)

    def gain(self, use: Floats, gradient: Floats, prices: Floats) -> float:
        """`gradient · (outputs − rest) − prices · |use|`."""
        return float(gradient @ (self.outputs(use) - self.rest) - prices @ np.abs(use))

    def worst_use(self, gradient: Floats, prices: Floats) -> Floats:
        """The use with the largest gain."""
        upward = gradient > 0
        worth = np.abs(gradient) * np.where(upward, self.rise, self.fall) - prices
        most = np.where(upward, self.most_up, self.most_down) * (worth > 0)
        if not ((most > 0) & (self.rest < self.forecast)).any():
            return np.sign(gradient) * _fill(worth, most, self.budget)
        whole_gain = worth * most - np.abs(gradient) * (self.forecast - self.rest)
        sizes = self._candidate_sizes(worth, most * (whole_gain > 0), whole_gain)
        uses = (np.sign(gradient) * size for size in sizes)
        return max(uses, key=lambda use: self.gain(use, gradient, prices))

    def _candidate_sizes(self, worth: Floats, most: Floats, whole_gain: Floats) -> Iterator[Floats]:
        """A cap below the forecast hides the start of a fall, so such a farm is worth moving only
        far. All but one of those that move go the whole way, and they are the most gainful.
        """
        hidden = np.flatnonzero((most > 0) & (self.rest < self.forecast))
        hidden = hidden[np.argsort(-whole_gain[hidden], kind="stable")]
        plain = most * (self.rest >= self.forecast)
        yield _fill(worth, plain, self.budget)
        for partial in hidden:
            others, divisible = hidden[hidden != partial], plain.copy()
            divisible[partial] = most[partial]
            fitting = min(len(others), int(self.budget / self.most + SPENT))
            # With room for all the rest, there is no call to leave one of these out.
            surely = min(fitting, max(int((self.budget - divisible.sum()) / self.most), 0))
            for count in range(surely, fitting + 1):
                size = _fill(worth, divisible, max(self.budget - count * self.most, 0.0))
                size[others[:count]] = self.most
                yield size

    def most_gain(self, gradients: Floats) -> Floats:
        """A bound on the unpriced gain of each of these gradients [row, farm]."""
        upward = gradients > 0
        visible_fall = self.fall - (self.forecast - self.rest) / max(self.most, SPENT)
        worth = np.abs(gradients) * np.where(upward, self.rise, visible_fall)
        most = np.where(upward, self.most_up, self.most_down)
        return np.asarray((worth * _fill(worth, most, self.budget)).sum(axis=-1))

    @property
    def extreme_points(self) -> int:
        """Roughly how many extreme points there are."""
        ends = np.concatenate([self.most_up, self.most_down])
        fitting = int((np.sort(ends[ends > 0]).cumsum() <= self.budget + SPENT).sum())
        farms = int(self.uncertain.sum())
        counts = [math.comb(farms, moved) * 2**moved for moved in range(fitting + 1)]
        return sum(counts) * (1 + self.can_leave_remainder * farms // 3)

    def extreme_uses(self, least: Floats, most: Floats) -> Floats:
        """The uses [point, farm] in a box among which a convex cost has its maximum.

        Every farm is as calm as it may be or sits at an end of its range, but one, which takes
        the budget that is left. The first point is the calmest.
        """
        calm = np.clip(0, least, most)
        ends = [(j, end[j] - calm[j]) for end in (least, most) for j in np.flatnonzero(end != calm)]
        moves, left = np.zeros((1, len(calm))), np.array([self.budget - np.abs(calm).sum()])
        if left[0] < -SPENT:
            return moves[:0]
        for farm, move in ends:
            fits = (moves[:, farm] == 0) & (left >= abs(move) - SPENT)
            moved = moves[fits]
            moved[:, farm] = move
            moves, left = np.vstack([moves, moved]), np.concatenate([left, left[fits] - abs(move)])
        groups = [moves]
        for farm, move in ends:
            partial = (moves[:, farm] == 0) & (left > SPENT) & (left < abs(move) - SPENT)
            groups.append(moves[partial])
            groups[-1][:, farm] = np.sign(move) * left[partial]
        return calm + np.vstack(groups)


def _fill(worth: Floats, most: Floats, budget: float) -> Floats:
    """Share out a budget along the last axis, to the most worthy first."""
    order = np.argsort(-worth, axis=-1, kind="stable")
    place = order if worth.ndim == 1 else (np.arange(len(worth))[:, None], order)
    sizes, use = most[place], np.empty(most.shape)
    use[place] = np.minimum(sizes, np.maximum(budget + sizes - sizes.cumsum(axis=-1), 0))
    return use
