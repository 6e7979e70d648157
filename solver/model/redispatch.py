"""The second stage: the cheapest re-dispatch of one period, once the renewables are known."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.control import Clock
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.network import Network
from solver.program import Program, Solution, SolverError

TOLERANCE = 1e-5
"""MW: a limit that is passed by less than this counts as met."""

_LINES_AT_ONCE = 4


def curtailment_slopes(case: Case, farms: Ints, steps: Ints) -> Floats:
    """$ for each MW of real-time curtailment within these steps, counted from 0."""
    cost = case.renewables.realtime_curtailment_cost[farms]
    return case.period_hours * cost * case.curtailment_step * (2 * steps + 1)


def shortfall_price(case: Case) -> float:
    """$ for each MW made up at a farm's bus. Far above real prices, though no proof needs that."""
    units = case.units
    costs = np.r_[1.0, units.cost, units.reserve_up_cost, units.regulation_up_cost]
    return 200 * case.period_hours * float(np.abs(costs).max())


@dataclass(frozen=True)
class Response:
    """The re-dispatch of one outcome."""

    cost: float
    """$. When the outcome is not covered, this prices the shortfall instead."""
    covered: bool
    gradient: Floats
    """$ for one more MW from each farm."""
    moves: Floats
    """MW of each of the re-dispatch's moves."""
    binding_lines: Ints


class Redispatch:
    """Q(p, r, w) for one period of a plan.

    A move is a unit's regulation up or down, or one step of a farm's real-time curtailment.
    """

    def __init__(
        self,
        case: Case,
        network: Network,
        period: int,
        plan: Plan,
        clock: Clock,
        most_output: Floats | None = None,
    ) -> None:
        """`plan` covers the day, or this period alone. Outputs stay within its caps by default."""
        self._case, self._clock = case, clock
        self._solved: dict[bytes, tuple[float, float]] = {}
        at = period if plan.output.shape[1] > 1 else 0
        units, farms = case.units, case.renewables
        self.scheduled = plan.scheduled_renewables[:, at]
        self.caps = plan.caps[:, at]
        most_output = self.caps if most_output is None else most_output

        up = np.flatnonzero(plan.reserve_up[:, at] > 0)
        down = np.flatnonzero(plan.reserve_down[:, at] > 0)
        counts = np.ceil(np.maximum(most_output, 0) / case.curtailment_step).astype(np.intp)
        self._units = np.r_[up, down]
        self._step_farms = np.repeat(np.arange(len(farms)), counts)
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        self.move_size = np.concatenate(
            [
                plan.reserve_up[up, at],
                plan.reserve_down[down, at],
                np.full(len(steps), case.curtailment_step),
            ]
        )
        self.move_cost = np.concatenate(
            [
                case.period_hours * units.regulation_up_cost[up],
                case.period_hours * units.regulation_down_cost[down],
                curtailment_slopes(case, self._step_farms, steps),
            ]
        )
        self.move_sign = np.where(np.arange(len(self.move_size)) < len(up), 1.0, -1.0)
        self.move_source = np.r_[np.arange(len(self._units)), len(self._units) + self._step_farms]
        """The source that each move changes. The sources are the units' moves, then the farms."""
        self.farm_sources = len(self._units) + np.arange(len(farms))

        buses = np.r_[units.bus[self._units], farms.bus]
        self.source_island = network.island_of_bus[buses]
        factors = network.injection_factors(buses)
        flows = network.flows(plan.output[:, at], self.scheduled, period)
        reserve = (self.move_sign * self.move_size)[: len(self._units)]
        least = np.r_[np.minimum(reserve, 0), -self.scheduled]
        most = np.r_[np.maximum(reserve, 0), most_output - self.scheduled]
        furthest = np.abs(flows + (most + least) / 2 @ factors) + (most - least) / 2 @ abs(factors)
        self.lines = np.flatnonzero(furthest > case.lines.limit)
        """The lines that some re-dispatch could overload."""
        self.factors = factors[:, self.lines]
        """[source, line]."""
        # Rounding may leave the schedule itself a hair over a limit; standing still is allowed.
        limit, flows = case.lines.limit[self.lines], flows[self.lines]
        self.least_flow = np.minimum(-limit - flows, 0)
        self.most_flow = np.maximum(limit - flows, 0)
        """How far each line's flow may change."""

    def respond(self, outputs: Floats) -> Response:
        return self._program.respond(outputs)

    def costs(self, outputs: Floats) -> tuple[Floats, Floats]:
        """The cost (infinite if not covered) and the MW curtailed, for outcomes [point, farm]."""
        costs, changes, valid = self.merit_order(outputs)
        curtailed = (outputs - self.scheduled - changes[:, self.farm_sources]).sum(axis=1)
        for point in np.flatnonzero(~valid):
            key = outputs[point].round(9).tobytes()
            if key not in self._solved:
                cost, moves = self._program.cost(outputs[point])
                self._solved[key] = cost, moves[len(self._units) :].sum()
            costs[point], curtailed[point] = self._solved[key]
        return costs, curtailed

    def merit_order(self, outputs: Floats) -> tuple[Floats, Floats, Bools]:
        """Balance outcomes [point, farm] with the cheapest moves, whatever the lines carry.

        Returns the costs, which are lower bounds, each source's change, and where these are the
        true re-dispatch.
        """
        changes = np.zeros((len(outputs), len(self.source_island)))
        changes[:, self.farm_sources] = outputs - self.scheduled
        costs, valid = np.zeros(len(outputs)), np.ones(len(outputs), bool)
        for island in np.unique(self.source_island[self.farm_sources]):
            surplus = changes @ (self.source_island == island)
            for sign in (1.0, -1.0):
                need = -sign * surplus
                usable = (self.move_sign == sign) & (self.source_island[self.move_source] == island)
                moves = np.flatnonzero(usable)[np.argsort(self.move_cost[usable], kind="stable")]
                before = np.cumsum(self.move_size[moves]) - self.move_size[moves]
                valid &= need <= self.move_size[moves].sum() + TOLERANCE
                moves = moves[before < need.max(initial=0)]
                amounts = np.clip(need[:, None] - before[: len(moves)], 0, self.move_size[moves])
                costs += amounts @ self.move_cost[moves]
                np.add.at(changes.T, self.move_source[moves], sign * amounts.T)
        flows = changes @ self.factors
        valid &= (flows <= self.most_flow + TOLERANCE).all(axis=1)
        valid &= (flows >= self.least_flow - TOLERANCE).all(axis=1)
        valid &= (changes[:, self.farm_sources] + self.scheduled >= -TOLERANCE).all(axis=1)
        return costs, changes, valid

    def regulation(self, moves: Floats) -> Floats:
        """p⁺ − p⁻ for each of the case's units."""
        signed = (self.move_sign * moves)[: len(self._units)]
        return np.bincount(self._units, signed, len(self._case.units)).astype(float)

    def curtailment(self, moves: Floats) -> Floats:
        """ξ̂ for each farm."""
        steps = moves[len(self._units) :]
        return np.bincount(self._step_farms, steps, len(self._case.renewables)).astype(float)

    def regulation_cost(self, moves: Floats) -> float:
        return float(moves[: len(self._units)] @ self.move_cost[: len(self._units)])

    @cached_property
    def _program(self) -> "_RedispatchProgram":
        return _RedispatchProgram(self, shortfall_price(self._case), self._clock)


class _RedispatchProgram:
    """A re-dispatch as a small warm-started LP, which takes on lines as outcomes overload them."""

    def __init__(self, model: Redispatch, shortfall_price: float, clock: Clock) -> None:
        self._model = model
        self._lp = lp = Program(clock, presolve="off")
        sources, farms = len(model.source_island), model.farm_sources
        # Finite bounds that never bind spare the dual simplex its first phase.
        span = 1 + model.move_size.sum() + model.scheduled.sum()
        least = np.full(sources, -span)
        least[farms] = -model.scheduled
        self._changes = lp.add_columns(sources, least, span)
        self._shortfall = lp.add_columns(len(farms), cost=shortfall_price)
        self._moves = lp.add_columns(len(model.move_size), 0, model.move_size, model.move_cost)
        rows = lp.add_rows([(1, self._changes)], 0, 0)
        lp.add_entries(rows[model.move_source], self._moves, -model.move_sign)
        self._farm_rows = rows[farms]
        lp.add_entries(self._farm_rows, self._shortfall, -1)
        islands, island_of_source = np.unique(model.source_island, return_inverse=True)
        lp.add_entries(lp.add_empty_rows(len(islands), 0, 0)[island_of_source], self._changes, 1)
        self._first_line_row = lp.rows
        self._watched = np.zeros(0, np.intp)

    def cost(self, outputs: Floats) -> tuple[float, Floats]:
        solution, covered = self._solve(outputs)
        moves = solution.values[self._moves]
        return (float(moves @ self._model.move_cost) if covered else np.inf), moves

    def respond(self, outputs: Floats) -> Response:
        if not len(outputs):
            return Response(0.0, True, outputs, np.zeros(len(self._moves)), self._watched)
        solution, covered = self._solve(outputs)
        moves, duals = solution.values[self._moves], solution.row_duals
        cost = float(moves @ self._model.move_cost) if covered else solution.objective
        line_duals = duals[self._first_line_row :]
        binding = self._model.lines[self._watched[np.flatnonzero(line_duals)]]
        return Response(cost, covered, duals[self._farm_rows], moves, binding)

    def _solve(self, outputs: Floats) -> tuple[Solution, bool]:
        surplus = outputs - self._model.scheduled
        self._lp.set_row_bounds(self._farm_rows, surplus, surplus)
        solution = self._solve_with_lines()
        if self._covers(solution):
            return solution, True
        # The shortfall may only be cheaper than a very costly re-dispatch.
        self._lp.set_costs(self._moves, 0)
        least_shortfall = self._solve_with_lines()
        self._lp.set_costs(self._moves, self._model.move_cost)
        if not self._covers(least_shortfall):
            return least_shortfall, False
        self._lp.set_column_bounds(self._shortfall, 0, TOLERANCE)
        solution = self._solve_with_lines()
        self._lp.set_column_bounds(self._shortfall, 0, np.inf)
        return solution, True

    def _covers(self, solution: Solution) -> bool:
        return bool(solution.values[self._shortfall].sum() <= TOLERANCE)

    def _solve_with_lines(self) -> Solution:
        model = self._model
        while solution := self._lp.solve():
            flows = solution.values[self._changes] @ model.factors
            overload = np.maximum(flows - model.most_flow, model.least_flow - flows)
            overload[self._watched] = 0
            if overload.max(initial=0) <= TOLERANCE:
                return solution
            worst = np.argsort(-overload)[:_LINES_AT_ONCE]
            worst = worst[overload[worst] > TOLERANCE]
            terms = [(model.factors[:, worst].T, self._changes)]
            self._lp.add_rows(terms, model.least_flow[worst], model.most_flow[worst])
            self._watched = np.r_[self._watched, worst]
        raise SolverError("HiGHS found no re-dispatch where standing still is one.")


@dataclass(frozen=True)
class Replay:
    cost: Floats
    """$ [day, period]; infinite where no re-dispatch exists."""
    curtailment: Floats
    """MW [day, period] of real-time curtailment."""


def replay(case: Case, plan: Plan, available: Floats, clock: Clock | None = None) -> Replay:
    """Re-dispatch days [day, farm, period] of what the farms could produce, in the set or not.

    The plan's caps hold the outputs. Infinite caps replay a plan that sends the farms none.
    """
    network, clock = Network(case), clock or Clock()
    outputs = np.clip(available, 0, plan.caps)
    cost, curtailment = np.zeros((2, len(available), case.periods))
    for period in range(case.periods):
        clock.check()
        outcomes = outputs[:, :, period]
        most = np.maximum(outcomes.max(axis=0, initial=0), plan.scheduled_renewables[:, period])
        model = Redispatch(case, network, period, plan, clock, most)
        cost[:, period], curtailment[:, period] = model.costs(outcomes)
    return Replay(cost, curtailment)
