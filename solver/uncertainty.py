"""The decision-dependent uncertainty set, one period at a time.

An outcome is written as each farm's `use` of its band: +1 is the top, −1 the bottom, and the size
of the use is what it spends of both budgets.
"""

import numpy as np

from solver.arrays import Floats
from solver.case import Case

SPENT = 1e-9
"""A budget with less than this left is used up."""


def most_use(case: Case) -> float:
    """The most of its band that one farm can use in one period."""
    return float(min(1.0, case.spatial_budget, case.temporal_budget))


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
        """The outputs that cost the adversary nothing."""
        self.most = most = most_use(case)
        headroom = np.maximum(caps - self.forecast, 0.0)
        reach = np.minimum(headroom / np.where(self.rise > 0, self.rise, np.inf), most)
        self.most_up = np.where(reach > SPENT, reach, 0.0)
        """The upward use beyond which the cap, or the band, holds the output."""
        self.most_down = np.where(self.forecast - most * self.fall < self.rest - SPENT, most, 0.0)

    def outputs(self, use: Floats) -> Floats:
        """The capped outputs [..., farm] of these uses."""
        return np.minimum(self.forecast + use * np.where(use > 0, self.rise, self.fall), self.caps)

    def greedy_use(self, gradient: Floats, prices: Floats | float = 0.0) -> Floats:
        """A use that makes `gradient · outputs − prices · |use|` large.

        It is the largest, unless a cap below the forecast hides the start of a fall.
        """
        most = np.where(gradient > 0, self.most_up, self.most_down)
        gain = gradient * (self.outputs(np.sign(gradient) * most) - self.rest) - prices * most
        most = np.where(gain > 0, most, 0.0)
        order = np.argsort(-gain / np.maximum(most, SPENT), kind="stable")
        use = np.zeros(len(most))
        use[order] = np.diff(np.minimum(np.cumsum(most[order]), self.budget), prepend=0.0)
        return np.sign(gradient) * use

    def extreme_uses(self, most_points: int, upward: bool = True) -> Floats | None:
        """The uses [point, farm] among which a convex cost has its maximum; None if too many.

        Every farm rests or sits at an end of its range, but one, which takes the budget left.
        """
        ends = [(farm, -most) for farm, most in enumerate(self.most_down) if most]
        ends += [(farm, most) for farm, most in enumerate(self.most_up) if most and upward]
        uses, left = np.zeros((1, len(self.caps))), np.array([self.budget], float)
        for farm, end in ends:
            fits = (uses[:, farm] == 0) & (left >= abs(end) - SPENT)
            moved = uses[fits]
            moved[:, farm] = end
            uses, left = np.vstack([uses, moved]), np.r_[left, left[fits] - abs(end)]
            if len(uses) > most_points:
                return None
        groups = [uses]
        for farm, end in ends:
            partial = (uses[:, farm] == 0) & (left > SPENT) & (left < abs(end) - SPENT)
            groups.append(uses[partial])
            groups[-1][:, farm] = np.sign(end) * left[partial]
        return np.vstack(groups) if sum(map(len, groups)) <= most_points else None
