"""One period's caps in the master, and the farms' outputs that follow from them."""

import numpy as np

from solver.accg.kinks import Affine, Branches
from solver.accg.problem import Problem
from solver.accg.tangent_cuts import Parabolas
from solver.arrays import Bools, Floats
from solver.program import Program


class Caps:
    """ξ = forecast + above − below, where at most one of the last two is positive."""

    def __init__(
        self,
        program: Program,
        branches: Branches,
        parabolas: Parabolas,
        problem: Problem,
        period: int,
    ) -> None:
        case, farms, use_caps = problem.case, problem.case.renewables, problem.use_caps
        self._program, self._branches, self._parabolas = program, branches, parabolas
        self._case = case
        self._forecast = farms.forecast[:, period]
        self._rise = farms.upper[:, period] - self._forecast
        self._fall = self._forecast - farms.lower[:, period]
        self._weight = case.period_hours * farms.planned_curtailment_cost
        self._depth = use_caps * (self._forecast if case.curtail_below_forecast else self._fall)
        least_above = self._rise * (not use_caps)
        self._least = self._forecast + least_above - self._depth
        self._most = farms.upper[:, period]
        self.above = program.add_columns(len(farms), least_above, self._rise)
        self.below = program.add_columns(len(farms), 0, self._depth)
        self._above = Affine.columns(self.above, least_above, self._rise)
        self._below = Affine.columns(self.below, 0 * self._depth, self._depth)
        self._charge(self._most > self._least)

    def _charge(self, farms: Bools) -> None:
        """Add the cost of these farms' planned curtailment."""
        rise, depth, weight = self._rise, self._depth, self._weight
        both = farms & (rise > 0) & (depth > 0)
        under = [
            self._branches.either(self._above[j], self._below[j]) for j in np.flatnonzero(both)
        ]
        for group, over_share, under_share in (
            (both, (1.0, -1.0, under), (0.0, 1.0, under)),
            (farms & ~both, None, None),
        ):
            j = group & (rise > 0)
            self._parabolas.add(self.above[j], (0, rise[j]), weight[j], rise[j], -1, over_share)
            j = group & (depth > 0)
            span = rise[j], rise[j] + depth[j]
            self._parabolas.add(self.below[j], span, weight[j], rise[j], 1, under_share)

    def read(self, values: Floats) -> Floats:
        caps = self._forecast + values[self.above] - values[self.below]
        return np.clip(caps, self._least, self._most)

    def write(self, values: Floats, caps: Floats) -> None:
        values[self.above] = np.maximum(caps - self._forecast, 0)
        values[self.below] = np.maximum(self._forecast - caps, 0)

    def most_use(self, farm: int, upward: bool, allowance: float) -> Affine:
        """The use at which the farm meets its cap, its band or the allowance."""
        if not (self._rise if upward else self._fall)[farm]:
            return Affine.number(0.0)
        if not upward:
            return Affine.number(allowance)
        reach = self._above[farm] * (1 / float(self._rise[farm]))
        return self._branches.minimum(reach, Affine.number(allowance))

    def output(self, farm: int, upward: bool, use: Affine) -> Affine:
        """w, for a use that is within `most_use`."""
        forecast = Affine.number(float(self._forecast[farm]))
        rest = forecast - self._below[farm]
        if upward:
            return rest + use * float(self._rise[farm])
        return self._branches.minimum(forecast - use * float(self._fall[farm]), rest)
