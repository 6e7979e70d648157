"""MP, the master problem of both baselines."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from solver.baselines.coefficients import Grid, curtailment_pieces
from solver.baselines.highs import optimise
from solver.baselines.scenario import Scenario
from solver.baselines.set_constraints import Bands
from solver.control import Clock
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.devices.units import ramp_limits
from solver.program import FEASIBILITY

_UNNOTICED_COST = 1e-6  # $: a few times the least error that a tangent can cut off.

Constraints = list[cp.Constraint]


@dataclass(frozen=True)
class MasterAnswer:
    plan: Plan
    value: float
    """No solution of this master costs less. It bounds the day only if the scenarios are sound."""


class Master:
    def __init__(self, case: Case, grid: Grid, use_caps: bool, clock: Clock) -> None:
        self._case, self._grid, self._clock = case, grid, clock
        self._bands = Bands.of(case)
        farms = case.renewables
        floor = np.zeros(farms.lower.shape) if case.curtail_below_forecast else farms.lower
        self._cap_range = (floor if use_caps else farms.upper), farms.upper
        self.scenarios = [Scenario.fixed(farms.forecast)]
        # Most lines never bind, and their dense rows would swamp HiGHS: each joins when overloaded.
        self._watched = np.zeros(len(grid.limits), bool)

        self._p = cp.Variable(case.commitment.shape)
        self._r_up = cp.Variable(case.commitment.shape, nonneg=True)
        self._r_down = cp.Variable(case.commitment.shape, nonneg=True)
        self._caps = cp.Variable(farms.upper.shape)
        self._scheduled = cp.Variable(farms.upper.shape)

    @property
    def is_relaxation(self) -> bool:
        """Whether every scenario is sure to lie in the uncertainty set, whatever the caps."""
        return not any(map(self._can_leave, self.scenarios))

    def solve(self, gap: float, mend: bool = False) -> MasterAnswer | None:
        """None if there is no solution. With `mend`, the master is a relaxation in any case."""
        eta = cp.Variable()
        constraints = [*self._unit_limits(), *self._ramp_limits(), *self._cap_limits()]
        dispatches: list[tuple[cp.Expression, cp.Expression]] = [(self._p, self._scheduled)]
        for scenario in self.scenarios:
            mended = mend and self._can_leave(scenario)
            w, projection = scenario.outputs(self._bands, self._caps, *self._cap_range, mended)
            cost, dispatch, limits = self._redispatch(w)
            constraints += [*projection, *limits, eta >= cost]
            dispatches.append(dispatch)
        objective = cp.Minimize(self._day_ahead_cost() + eta)
        while True:
            network = [row for dispatch in dispatches for row in self._network(*dispatch)]
            optimum = optimise(cp.Problem(objective, constraints + network), self._clock, gap)
            if optimum is None:
                return None
            if not self._watch_overloads(dispatches):
                return MasterAnswer(self._plan(), optimum.bound)

    def _can_leave(self, scenario: Scenario) -> bool:
        return scenario.can_leave(self._bands, *self._cap_range)

    def _day_ahead_cost(self) -> cp.Expression:
        units, farms, steps = self._case.units, self._case.renewables, self._case.units.cost_steps
        hourly = units.cost @ self._p + units.quadratic_cost @ cp.square(self._p)
        hourly += units.reserve_up_cost @ self._r_up + units.reserve_down_cost @ self._r_down
        hourly += farms.planned_curtailment_cost @ cp.square(farms.upper - self._caps)
        if len(steps):
            starts = steps.start[:, None] * self._case.commitment[steps.unit]
            hourly += steps.rise @ cp.pos(self._p[steps.unit] - starts)
        return self._case.period_hours * cp.sum(hourly)

    def _unit_limits(self) -> Constraints:
        units, on = self._case.units, self._case.commitment
        span = units.maximum - units.minimum
        return [
            self._p - self._r_down >= on * units.minimum[:, None],
            self._p + self._r_up <= on * units.maximum[:, None],
            self._r_up <= on * np.minimum(units.reserve_up_limit, span)[:, None],
            self._r_down <= on * np.minimum(units.reserve_down_limit, span)[:, None],
        ]

    def _ramp_limits(self) -> Constraints:
        ramps = ramp_limits(self._case)
        initial = np.nan_to_num(self._case.units.initial_output)[:, None]
        top = cp.hstack([initial, self._p + self._r_up])
        bottom = cp.hstack([initial, self._p - self._r_down])
        moves = (top[:, 1:] - bottom[:, :-1], ramps[0]), (top[:, :-1] - bottom[:, 1:], ramps[1])
        return [move[np.isfinite(limit)] <= limit[np.isfinite(limit)] for move, limit in moves]

    def _cap_limits(self) -> Constraints:
        forecast, scheduled = self._case.renewables.forecast, self._scheduled
        least, most = self._cap_range
        limits = [least <= self._caps, self._caps <= most]
        if not self._case.curtail_below_forecast:
            return [*limits, scheduled == forecast]
        return [*limits, scheduled >= 0, scheduled <= forecast, scheduled <= self._caps]

    def _redispatch(
        self, w: cp.Expression
    ) -> tuple[cp.Expression, tuple[cp.Expression, cp.Expression], Constraints]:
        """y in F(x, w): its cost, what the units and farms then deliver, and its own limits."""
        case, units = self._case, self._case.units
        pieces, slopes = curtailment_pieces(case, case.renewables.upper.max(axis=1))
        up, down = cp.Variable(self._p.shape, nonneg=True), cp.Variable(self._p.shape, nonneg=True)
        curtailed = cp.Variable((len(slopes), case.periods), nonneg=True)
        regulation = units.regulation_up_cost @ up + units.regulation_down_cost @ down
        cost = cp.sum(case.period_hours * regulation + slopes @ curtailed)
        delivered = cp.Variable(w.shape, nonneg=True)
        limits = [
            up <= self._r_up,
            down <= self._r_down,
            curtailed <= case.curtailment_step,
            delivered == w - pieces @ curtailed,
        ]
        return cost, (self._p + up - down, delivered), limits

    def _network(self, output: cp.Expression, renewables: cp.Expression) -> Constraints:
        grid, lines = self._grid, self._watched
        rows = [grid.unit_islands @ output + grid.farm_islands @ renewables == grid.demand]
        if lines.any():
            flows = grid.unit_factors[lines] @ output + grid.farm_factors[lines] @ renewables
            limits, fixed = grid.limits[lines, None], grid.fixed_flows[lines]
            rows += [-limits <= flows + fixed, flows + fixed <= limits]
        return rows

    def _watch_overloads(self, dispatches: list[tuple[cp.Expression, cp.Expression]]) -> bool:
        before = self._watched.sum()
        for output, renewables in dispatches:
            flows = self._grid.flows(np.asarray(output.value), np.asarray(renewables.value))
            self._watched |= (np.abs(flows) > self._grid.limits[:, None] + FEASIBILITY).any(axis=1)
        return bool(self._watched.sum() > before)

    def _plan(self) -> Plan:
        on, farms = self._case.commitment, self._case.renewables
        caps = np.clip(np.asarray(self._caps.value), *self._cap_range)
        # Tangents are flat round no curtailment, so a cap that should be at the top is a hair off.
        dearest = np.maximum(farms.planned_curtailment_cost[:, None], 0.01)
        at_top = dearest * (farms.upper - caps) ** 2 < _UNNOTICED_COST
        return Plan(
            commitment=on,
            output=on * np.asarray(self._p.value),
            reserve_up=on * np.maximum(np.asarray(self._r_up.value), 0),
            reserve_down=on * np.maximum(np.asarray(self._r_down.value), 0),
            caps=np.where(at_top, farms.upper, caps),
            scheduled_renewables=np.maximum(np.asarray(self._scheduled.value), 0),
        )
