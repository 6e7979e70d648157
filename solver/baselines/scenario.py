"""A scenario of the master problem: an outcome that is a function of the caps."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
import scipy.sparse as sparse

from solver.arrays import Floats
from solver.baselines.set_constraints import Bands, positive_part


@dataclass(frozen=True)
class Scenario:
    """w̃ = slope·ξ + constant, projected into the band and under the caps.

    `slope` acts on the caps laid out period after period. `constant` is [farm, period].
    """

    slope: sparse.csr_array
    constant: Floats

    @classmethod
    def fixed(cls, available: Floats) -> "Scenario":
        return cls(sparse.csr_array((available.size, available.size)), available)

    @classmethod
    def joined(cls, parts: "list[Scenario]") -> "Scenario":
        """The scenario of a day from those of its consecutive stretches."""
        slope = sparse.csr_array(sparse.block_diag([part.slope for part in parts]))
        return cls(slope, np.hstack([part.constant for part in parts]))

    def same_as(self, other: "Scenario") -> bool:
        difference = (self.slope - other.slope).data, self.constant - other.constant
        return all(np.abs(part).max(initial=0) < 1e-7 for part in difference)

    def at(self, bands: Bands, caps: Floats) -> Floats:
        """The outputs w under these caps."""
        moved = _times(self.slope, caps) + self.constant
        return np.minimum(np.maximum(moved, bands.forecast - bands.fall), caps)

    def can_leave(self, bands: Bands, least_caps: Floats, most_caps: Floats) -> bool:
        """False only if the outputs lie in the uncertainty set for all caps between these."""
        least, most = self._range(bands, least_caps, most_caps)
        up = np.maximum(np.minimum(most, most_caps) - bands.forecast, 0)
        down = np.maximum(bands.forecast - least, 0)
        spending = np.maximum(bands.per_rise * up, bands.per_fall * np.minimum(down, bands.fall))
        return not bands.affords(spending)

    def outputs(
        self, bands: Bands, caps: cp.Expression, least_caps: Floats, most_caps: Floats, mend: bool
    ) -> tuple[cp.Expression, list[cp.Constraint]]:
        """w in the master problem. With `mend`, it may draw back by whatever it overspends."""
        lower = bands.forecast - bands.fall
        least, most = self._range(bands, least_caps, most_caps)
        slope, constant = self._with_held_outputs_at_top(bands)
        moved = cp.reshape(slope @ cp.vec(caps, order="F"), caps.shape, order="F") + constant
        lift, lifting = positive_part(lower - moved, lower - most, lower - least)
        lifted, least, most = moved + lift, np.maximum(least, lower), np.maximum(most, lower)
        cut, cutting = positive_part(lifted - caps, least - most_caps, most - least_caps)
        if not mend:
            return lifted - cut, lifting + cutting
        rise = np.minimum(most, most_caps) - bands.forecast
        up, rising = positive_part(lifted - cut - bands.forecast, -bands.forecast, rise)
        fall = bands.forecast - least
        down, falling = positive_part(bands.forecast - lifted, bands.forecast - most, fall)
        available, drawing = _drawn_back(bands, up, down)
        cut, capping = positive_part(available - caps, lower - most_caps, most_caps - least_caps)
        return available - cut, lifting + cutting + rising + falling + drawing + capping

    def _with_held_outputs_at_top(self, bands: Bands) -> tuple[sparse.csr_array, Floats]:
        """An output that equals its cap is the top of its band, capped, and so needs no binary."""
        apart = abs(self.slope - sparse.eye_array(self.constant.size)).sum(axis=1)
        held = apart + np.abs(self.constant.ravel(order="F")) < 1e-7
        slope = sparse.csr_array(sparse.diags_array(1.0 * ~held) @ self.slope)
        held = held.reshape(self.constant.shape, order="F")
        return slope, np.where(held, bands.forecast + bands.rise, self.constant)

    def _range(self, bands: Bands, least_caps: Floats, most_caps: Floats) -> tuple[Floats, Floats]:
        slope, constant = self._with_held_outputs_at_top(bands)
        centre = _times(slope, (most_caps + least_caps) / 2) + constant
        spread = _times(abs(slope), (most_caps - least_caps) / 2)
        return centre - spread, centre + spread


def _times(matrix: sparse.csr_array, series: Floats) -> Floats:
    return np.asarray(matrix @ series.ravel(order="F")).reshape(series.shape, order="F")


def _drawn_back(
    bands: Bands, up: cp.Expression, down: cp.Expression
) -> tuple[cp.Expression, list[cp.Constraint]]:
    """ŵ with these deviations, less as much of them as each budget is overspent by.

    One of the master's choices then lies in the set whatever the caps, so its value is a bound.
    """
    shape = bands.forecast.shape
    less_up, less_down = cp.Variable(shape, nonneg=True), cp.Variable(shape, nonneg=True)
    shares = [cp.Variable(shape, nonneg=True) for _ in range(2)]
    constraints = [less_up <= up, less_down <= down]
    constraints += [bands.spending(less_up, less_down) == shares[0] + shares[1]]
    for axis, budget in enumerate((bands.spatial_budget, bands.temporal_budget)):
        unspent = np.full(shape[1 - axis], -float(budget))
        overspent = cp.sum(bands.spending(up, down), axis=axis) - budget
        excess, exceeding = positive_part(overspent, unspent, unspent + shape[axis])
        constraints += [*exceeding, cp.sum(shares[axis], axis=axis) <= excess]
    return bands.forecast + up - less_up - down + less_down, constraints
