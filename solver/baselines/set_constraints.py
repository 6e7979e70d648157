"""The uncertainty set, as the constraints of a MILP and as a test of one point."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from solver.arrays import Floats
from solver.data.case import Case
from solver.model.uncertainty import temporal_budget_can_bind
from solver.program import NOISE


@dataclass(frozen=True)
class Bands:
    """The bands of some periods, as [farm, period], and the budgets that they share."""

    forecast: Floats
    rise: Floats
    fall: Floats
    spatial_budget: float
    temporal_budget: float

    @classmethod
    def of(cls, case: Case, periods: slice = slice(None)) -> "Bands":
        farms = case.renewables
        forecast = farms.forecast[:, periods]
        rise, fall = farms.upper[:, periods] - forecast, forecast - farms.lower[:, periods]
        # A budget that cannot be spent is cut to size, which keeps it finite.
        spatial = min(case.spatial_budget, len(farms) + 1)
        return cls(forecast, rise, fall, spatial, min(case.temporal_budget, case.periods + 1))

    @property
    def per_rise(self) -> Floats:
        """The budget that one MW upwards spends; none where the band has no width."""
        return 1 / np.where(self.rise > 0, self.rise, np.inf)

    @property
    def per_fall(self) -> Floats:
        return 1 / np.where(self.fall > 0, self.fall, np.inf)

    def spending(self, up: cp.Expression, down: cp.Expression) -> cp.Expression:
        return cp.multiply(self.per_rise, up) + cp.multiply(self.per_fall, down)

    def affords(self, spending: Floats) -> bool:
        return bool(
            (spending.sum(axis=0) <= self.spatial_budget + NOISE).all()
            and (spending.sum(axis=1) <= self.temporal_budget + NOISE).all()
        )

    def contains(self, w: Floats, caps: Floats) -> bool:
        """Whether outputs within the bands and caps lie in W(ξ). A cap holds a farm for free."""
        down = np.where(w < caps - NOISE, np.maximum(self.forecast - w, 0), 0)
        return self.affords(self.per_rise * np.maximum(w - self.forecast, 0) + self.per_fall * down)

    def available(self) -> tuple[cp.Expression, list[cp.Constraint]]:
        """ŵ, the output before the caps, and the constraints on it."""
        shape = self.forecast.shape
        up, down = cp.Variable(shape, nonneg=True), cp.Variable(shape, nonneg=True)
        falls = cp.Variable(shape, boolean=True)
        return self.forecast + up - down, [
            up <= cp.multiply(self.rise, 1 - falls),
            down <= cp.multiply(self.fall, falls),
            cp.sum(self.spending(up, down), axis=0) <= self.spatial_budget,
            cp.sum(self.spending(up, down), axis=1) <= self.temporal_budget,
        ]

    def above(self, available: cp.Expression, caps: Floats) -> tuple[cp.Expression, list]:
        """max{ŵ − ξ, 0}: what the caps take away."""
        least, most = self.forecast - self.fall - caps, self.forecast + self.rise - caps
        return positive_part(available - caps, least, most)


def independent_periods(case: Case) -> list[slice]:
    """The stretches of the day whose worst cases can be found one at a time."""
    if temporal_budget_can_bind(case):
        return [slice(0, case.periods)]
    return [slice(period, period + 1) for period in range(case.periods)]


def positive_part(
    value: cp.Expression, least: Floats, most: Floats
) -> tuple[cp.Expression, list[cp.Constraint]]:
    """max{value, 0} exactly, for a value between these bounds, with one binary an entry."""
    if not value.size:
        return value, []
    part = cp.Variable(value.shape, nonneg=True)
    positive = cp.Variable(value.shape, boolean=True)
    return part, [
        part >= value,
        part <= value - cp.multiply(np.minimum(least, 0), 1 - positive),
        part <= cp.multiply(np.maximum(most, 0), positive),
        # Where the bounds settle the sign, there is nothing to branch on.
        positive >= 1.0 * ((least >= 0) & (most > 0)),
        positive <= 1.0 * (most > 0),
    ]
