"""One period's day-ahead decisions in the master: outputs, reserves, balance and flows."""

import numpy as np

from solver.accg.caps import Caps
from solver.accg.tangent_cuts import Parabolas
from solver.arrays import Floats, Ints
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.network import Network
from solver.model.redispatch import TOLERANCE
from solver.program import Program, Solution

UP, DOWN = 0, 1
SIGN = np.array([1.0, -1.0])
OVERLOAD = TOLERANCE / 10
_LINES_AT_ONCE = 6


class FirstStage:
    """Lines are watched, and units offer reserve, only once a solution shows the need."""

    def __init__(
        self,
        program: Program,
        parabolas: Parabolas,
        case: Case,
        network: Network,
        period: int,
        caps: Caps,
    ) -> None:
        self._program, self._case, self._network = program, case, network
        self.period, self.caps = period, caps
        units, hours = case.units, case.period_hours
        self._on = on = case.commitment[:, period]
        self._least, self._most = on * units.minimum, on * units.maximum
        self.output_cost = hours * units.cost
        self.output = program.add_columns(len(units), self._least, self._most, self.output_cost)
        self.reserve_cost = hours * np.array([units.reserve_up_cost, units.reserve_down_cost])
        self.reserve = program.add_columns((2, len(units)), 0, 0, self.reserve_cost)
        """[direction, unit]."""
        limits = [units.reserve_up_limit, units.reserve_down_limit]
        self.reserve_limit = np.minimum(limits, self._most - self._least)
        self.closed = self.reserve_limit > 0
        """The reserves that could be held, but are not yet on offer."""
        self._add_curved_costs(parabolas)
        self.scheduled = self._add_scheduled_renewables()
        self._balance = self._add_balance()
        self.lines = np.zeros(0, np.intp)
        self.unit_flows = np.zeros(0, np.intp)
        """For each watched line, the column of its flow without the renewables."""
        self._flow_rows = np.zeros(0, np.intp)
        self.unit_factors = np.zeros((0, len(units)))
        self.farm_factors = np.zeros((0, len(case.renewables)))

    def _add_curved_costs(self, parabolas: Parabolas) -> None:
        units, hours, on = self._case.units, self._case.period_hours, self._on
        span = self._least[on], self._most[on]
        parabolas.add(self.output[on], span, hours * units.quadratic_cost[on])
        steps = units.cost_steps
        used = on[steps.unit]
        if used.any():
            beyond = self._program.add_columns(int(used.sum()), cost=hours * steps.rise[used])
            terms = [(1, self.output[steps.unit[used]]), (-1, beyond)]
            self._program.add_rows(terms, upper=steps.start[used])

    def _add_scheduled_renewables(self) -> Ints:
        forecast = self._case.renewables.forecast[:, self.period]
        if not self._case.curtail_below_forecast:
            return self._program.add_columns(len(forecast), forecast, forecast)
        scheduled = self._program.add_columns(len(forecast), 0, forecast)
        self._program.add_rows([(1, scheduled), (1, self.caps.below)], upper=forecast)
        return scheduled

    def _add_balance(self) -> Ints:
        demand, island = self._network.island_demand[:, self.period], self._network.island_of_bus
        rows = self._program.add_empty_rows(len(demand), demand, demand)
        self._program.add_entries(rows[island[self._case.units.bus]], self.output, 1)
        self._program.add_entries(rows[island[self._case.renewables.bus]], self.scheduled, 1)
        return rows

    def offer_reserves(self, directions: Ints, units: Ints) -> None:
        reserve = self.reserve[directions, units]
        self.closed[directions, units] = False
        self._program.set_column_bounds(reserve, 0, self.reserve_limit[directions, units])
        room = np.where(directions == UP, self._most[units], -self._least[units])
        self._program.add_rows([(SIGN[directions], self.output[units]), (1, reserve)], upper=room)

    def reserve_prices(self, solution: Solution) -> Floats:
        """What one MW of each reserve that is not on offer would cost, lost output included."""
        costs = solution.reduced_costs
        return costs[self.reserve] + np.maximum(-SIGN[:, None] * costs[self.output], 0)

    def watch(self, lines: Ints) -> None:
        program, case = self._program, self._case
        factors = self._network.shift_factors(lines)
        unit_factors, farm_factors = factors[:, case.units.bus], factors[:, case.renewables.bus]
        fixed, limit = self._network.fixed_flows[lines, self.period], case.lines.limit[lines]
        furthest = 1 + limit + np.abs(farm_factors) @ case.renewables.upper[:, self.period]
        flows = program.add_columns(len(lines), -furthest, furthest)
        terms = [(1, flows), (-unit_factors[:, self._on], self.output[self._on])]
        self._flow_rows = np.r_[self._flow_rows, program.add_rows(terms, fixed, fixed)]
        program.add_rows([(1, flows), (farm_factors, self.scheduled)], -limit, limit)
        self.lines, self.unit_flows = np.r_[self.lines, lines], np.r_[self.unit_flows, flows]
        self.unit_factors = np.vstack([self.unit_factors, unit_factors])
        self.farm_factors = np.vstack([self.farm_factors, farm_factors])

    def overloaded_lines(self, flows: Floats) -> Ints:
        """The worst few: most others lie in series or in parallel with these."""
        excess = np.abs(flows) - self._case.lines.limit
        excess[self.lines] = 0
        lines = np.flatnonzero(excess > OVERLOAD)
        worst = np.argsort(-excess[lines] / np.abs(flows[lines]), kind="stable")
        return lines[worst[: max(_LINES_AT_ONCE, len(self.lines))]]

    def fingerprint(self, values: Floats) -> bytes:
        """Equal for two solutions whose plans for this period differ only by rounding."""
        decisions = self.output, *self.reserve, self.caps.above, self.caps.below, self.scheduled
        return (values[np.concatenate(decisions)].round(8) + 0.0).tobytes()

    def plan(self, values: Floats) -> Plan:
        reserve = np.where(values[self.reserve] > 1e-9, values[self.reserve], 0.0)
        return Plan(
            commitment=self._on[:, None],
            output=np.clip(values[self.output], self._least, self._most)[:, None],
            reserve_up=reserve[UP, :, None],
            reserve_down=reserve[DOWN, :, None],
            caps=self.caps.read(values)[:, None],
            scheduled_renewables=np.maximum(values[self.scheduled], 0)[:, None],
        )

    def nodal_prices(self, solution: Solution) -> Floats:
        duals = solution.row_duals
        known = self._flow_rows < len(duals)  # Lines may have been watched since that solve.
        congestion = duals[self._flow_rows[known]] @ self._network.shift_factors(self.lines[known])
        energy = duals[self._balance][self._network.island_of_bus]
        return (energy - congestion) / self._case.period_hours
