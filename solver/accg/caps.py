"""One period's caps in the master, and the farms' outputs that follow from them."""

from functools import cached_property

import numpy as np

from solver.accg.kinks import Kinks
from solver.arrays import Bools, Floats
from solver.model.affine import Affine
from solver.model.day_ahead import DayAhead
from solver.model.devices.renewables import cost_of_cap


class Caps:
    """ξ = forecast + above − below, where at most one of the last two is positive."""

    def __init__(self, day: DayAhead, kinks: Kinks, period: int) -> None:
        model, farms = day.model, day.model.case.renewables
        self._program, self._tangents, self._kinks = day.program, day.tangents, kinks
        self._case = model.case
        self._forecast = farms.forecast[:, period]
        self._rise = farms.upper[:, period] - self._forecast
        self._fall = self._forecast - farms.lower[:, period]
        self._costs = [curve.at(np.s_[:, period]) for curve in model.cap_costs]
        self._least, self.most = (end[:, period] for end in model.series["caps"][1:])
        sides = [model.variables[side][:, period] for side in ("cap_above", "cap_below")]
        self.above, self.below = day.column_of[sides]
        self._above, self._below = (
            Affine.columns(day.column_of[side], model.lower[side], model.upper[side])
            for side in sides
        )
        fixed = self.most <= self._least
        self._charge(~fixed)
        if fixed.any():
            dollars = cost_of_cap(self._costs, self.most - self._forecast) @ fixed
            self._program.add_columns(1, 1, 1, dollars)

    def _charge(self, farms: Bools) -> None:
        """Add the cost of these farms' planned curtailment."""
        over, under = farms & (self.most > self._forecast), farms & (self._least < self._forecast)
        both = np.flatnonzero(over & under)
        is_under = np.array([self._kinks.either(self._above[j], self._below[j]) for j in both])
        (above, below), add = self._costs, self._tangents.add
        add(self.above[both], above.at(both), (1.0, -1.0, is_under))
        add(self.below[both], below.at(both), (0.0, 1.0, is_under))
        add(self.above[over & ~under], above.at(over & ~under))
        add(self.below[under & ~over], below.at(under & ~over))

    def read(self, values: Floats) -> Floats:
        caps = self._forecast + values[self.above] - values[self.below]
        return np.clip(caps, self._least, self.most)

    def write(self, values: Floats, caps: Floats) -> None:
        values[self.above] = np.maximum(caps - self._forecast, 0)
        values[self.below] = np.maximum(self._forecast - caps, 0)

    @cached_property
    def _rest(self) -> list[Affine]:
        """Each farm's output when it gives its forecast: the same in every scenario."""
        pairs = zip(self._forecast.tolist(), self._below, strict=True)
        return [Affine.number(forecast) - below for forecast, below in pairs]

    def most_use(self, farm: int, upward: bool, allowance: float) -> Affine:
        """The use at which the farm meets its cap, its band or the allowance."""
        if not (self._rise if upward else self._fall)[farm]:
            return Affine.number(0.0)
        if not upward:
            return Affine.number(allowance)
        reach = self._above[farm] * (1 / float(self._rise[farm]))
        return self._kinks.minimum(reach, Affine.number(allowance))

    def output(self, farm: int, upward: bool, use: Affine) -> Affine:
        """w, for a use that is within `most_use`."""
        rest = self._rest[farm]
        if upward:
            return rest + use * float(self._rise[farm]) if use.most else rest
        forecast = Affine.number(float(self._forecast[farm]))
        return self._kinks.minimum(forecast - use * float(self._fall[farm]), rest)
