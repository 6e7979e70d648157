"""One period's caps in the master, and the farms' outputs that follow from them."""

import numpy as np

from solver.adaptive.branches import Affine, Branches
from solver.adaptive.parabolas import Parabolas
from solver.arrays import Floats
from solver.case import Case
from solver.program import Program


class Caps:
    """ξ = forecast + above − below, where at most one of the last two is positive."""

    def __init__(
        self,
        program: Program,
        branches: Branches,
        parabolas: Parabolas,
        case: Case,
        period: int,
        use_caps: bool,
    ) -> None:
        farms = case.renewables
        self._branches = branches
        self._forecast = farms.forecast[:, period]
        self._rise = rise = farms.upper[:, period] - self._forecast
        self._fall = self._forecast - farms.lower[:, period]
        depth = use_caps * (self._forecast if case.curtail_below_forecast else self._fall)
        least_above = rise * (not use_caps)
        self.above = program.add_columns(len(farms), least_above, rise)
        self.below = program.add_columns(len(farms), 0, depth)
        self._least, self._most = self._forecast + least_above - depth, farms.upper[:, period]
        self._above = list(
            map(Affine.column, self.above.tolist(), least_above.tolist(), rise.tolist())
        )
        self._below = [
            Affine.column(c, 0.0, d)
            for c, d in zip(self.below.tolist(), depth.tolist(), strict=True)
        ]
        if not use_caps:
            return

        weight = case.period_hours * farms.planned_curtailment_cost
        both = (rise > 0) & (depth > 0)
        under = [branches.either(self._above[j], self._below[j]) for j in np.flatnonzero(both)]
        for farm, over_share, under_share in (
            (both, (1.0, -1.0, under), (0.0, 1.0, under)),
            (~both, None, None),
        ):
            j = farm & (rise > 0)
            parabolas.add(self.above[j], (0, rise[j]), weight[j], rise[j], -1, over_share)
            j = farm & (depth > 0)
            span = rise[j], rise[j] + depth[j]
            parabolas.add(self.below[j], span, weight[j], rise[j], 1, under_share)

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
