"""What a commitment costs: starts, no-load, generation, reserve, and the wind it cannot take."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.commitment.covering_model import RobustModel
from solver.program import Program

_FIRST_TANGENTS = (0.1, 0.4, 1.0)
"""Shares of each range."""


@dataclass(frozen=True)
class _Parabolas:
    """Costs `weight · (x − vertex)²`, which `cost` bounds from below by tangents."""

    program: Program
    x: Ints
    on: Ints
    """Scales each tangent, which makes a unit that is partly on pay in full."""
    vertex: Floats
    weight: Floats
    cost: Ints

    def add_tangents(self, chosen: Ints, at: Floats) -> None:
        distance = at - self.vertex[chosen]
        slope = 2 * self.weight[chosen] * distance
        offset = self.weight[chosen] * distance**2 - slope * at
        terms = [(1, self.cost[chosen]), (-slope, self.x[chosen]), (-offset, self.on[chosen])]
        self.program.add_rows(terms, lower=0)

    def points(self, values: Floats) -> Floats:
        return values[self.x] / np.maximum(values[self.on], 1e-6)

    def shortfall(self, values: Floats) -> Floats:
        exact = values[self.on] * self.weight * (self.points(values) - self.vertex) ** 2
        return np.maximum(exact - values[self.cost], 0)


class OperatingCost:
    """Puts the day's cost on a model.

    Re-dispatch is left to the robust dispatch. In its place, output that is neither scheduled nor
    matched by down reserve is priced as curtailed, so that room for a windy outcome has a value.
    """

    def __init__(self, model: RobustModel) -> None:
        self._model = model
        self._add_linear_costs()
        self._add_cost_steps()
        self._parabolas = [self._add_quadratic_costs(), self._add_curtailment()]

    def shortfall(self, values: Floats) -> float:
        """Dollars by which the program's objective understates the cost of this solution."""
        return sum(float(parabolas.shortfall(values).sum()) for parabolas in self._parabolas)

    def refine(self, values: Floats, tolerance: float) -> bool:
        """Add tangents, unless the cost is understated by no more than `tolerance` dollars."""
        if self.shortfall(values) <= tolerance:
            return False
        # The floor is above HiGHS's tolerance on a row, within which a new tangent changes nothing.
        least = max(tolerance / sum(len(parabolas.x) for parabolas in self._parabolas), 1e-6)
        added = False
        for parabolas in self._parabolas:
            chosen = np.flatnonzero(parabolas.shortfall(values) > least)
            parabolas.add_tangents(chosen, parabolas.points(values)[chosen])
            added |= bool(chosen.size)
        return added

    def _add_linear_costs(self) -> None:
        program, case, columns = self._model.program, self._model.case, self._model.units
        for priced, price in (
            (columns.on, case.units.no_load_cost),
            (columns.output, case.units.cost),
            (columns.reserve_up, case.units.reserve_up_cost),
            (columns.reserve_down, case.units.reserve_down_cost),
        ):
            program.set_costs(priced, case.period_hours * price[:, None])
        program.set_costs(columns.starts, case.units.start_cost[:, None])

    def _add_cost_steps(self) -> None:
        program, case, columns = self._model.program, self._model.case, self._model.units
        steps = case.units.cost_steps
        price = case.period_hours * steps.rise[:, None]
        most = np.maximum(case.units.maximum[steps.unit] - steps.start, 0)[:, None]
        above = program.add_columns((len(steps), case.periods), 0, most, price)
        terms = [
            (1, above.ravel()),
            (-1, columns.output[steps.unit].ravel()),
            (np.repeat(steps.start, case.periods), columns.on[steps.unit].ravel()),
        ]
        program.add_rows(terms, lower=0)

    def _add_quadratic_costs(self) -> _Parabolas:
        columns, units = self._model.units, self._model.case.units
        at = unit, _ = np.nonzero((units.quadratic_cost > 0)[:, None] & (columns.on >= 0))
        least, most = units.minimum[unit], units.maximum[unit]
        parabolas = self._add_parabolas(
            columns.output[at],
            columns.on[at],
            np.zeros(len(unit)),
            units.quadratic_cost[unit],
            np.maximum(np.abs(least), np.abs(most)),
        )
        for share in _FIRST_TANGENTS:
            parabolas.add_tangents(np.arange(len(unit)), least + share * (most - least))
        return parabolas

    def _add_curtailment(self) -> _Parabolas:
        model = self._model
        case, farms, program = model.case, model.case.renewables, model.program
        rising = farms.upper > farms.forecast
        caps = model.scheduled.copy()
        caps[rising] = program.add_columns(int(rising.sum()), 0, farms.upper[rising])
        program.add_rows([(1, caps[rising]), (-1, model.scheduled[rising])], lower=0)
        for period in range(case.periods):
            members = model.farm_in_island & rising[:, period]
            spread = case.spatial_budget / np.maximum(members.sum(axis=1, keepdims=True), 1)
            share = members * np.minimum(spread, min(1.0, case.temporal_budget))
            terms = [
                (model.unit_in_island, model.units.reserve_down[:, period]),
                (-share, caps[:, period]),
                (share, model.scheduled[:, period]),
            ]
            program.add_rows(terms, lower=0)

        price = np.minimum(farms.planned_curtailment_cost, farms.realtime_curtailment_cost)
        curtailable = rising | (case.curtail_below_forecast & (farms.upper > 0))
        at = farm, _ = np.nonzero(curtailable & (price > 0)[:, None])
        always = np.repeat(program.add_columns(1, 1, 1), len(farm))
        return self._add_parabolas(caps[at], always, farms.upper[at], price[farm], farms.upper[at])

    def _add_parabolas(
        self, x: Ints, on: Ints, vertex: Floats, price: Floats, reach: Floats
    ) -> _Parabolas:
        """`reach` is the furthest that x can be from the vertex."""
        program, weight = self._model.program, self._model.case.period_hours * price
        cost = program.add_columns(len(x), 0, 2 * weight * reach**2 + 1, cost=1)
        return _Parabolas(program, x, on, vertex, weight, cost)
