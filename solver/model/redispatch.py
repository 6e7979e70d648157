"""The second stage: the cheapest re-dispatch of one period, once the renewables are known."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, unroll
from solver.control import Clock
from solver.data.schedule import Plan
from solver.model.devices.renewables import curtailment_slopes, curtailment_steps
from solver.model.dominance import essential
from solver.model.model import Model
from solver.program import Program, Solution, SolverError

TOLERANCE = 1e-5
"""MW: a limit that is passed by less than this counts as met."""

_FLOWS_AT_ONCE = 4
"""Relieving the worst few relieves most others, and the LP stays small."""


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
    binding: Ints
    """The monitored flows that hold it back."""


class Redispatch:
    """Q(p, r, w) for one period of a plan.

    A move is the use of one reserve, or one step of a farm's real-time curtailment.
    `called` lists the standing reserves that are called, whose fees the costs then leave out.
    Without it, any part of a call may be made for its share of the fee, which gives lower bounds.
    """

    def __init__(
        self,
        model: Model,
        period: int,
        plan: Plan,
        clock: Clock,
        most_output: Floats | None = None,
        called: Ints | None = None,
    ) -> None:
        """`plan` covers this period alone. Outputs stay within its caps by default."""
        self._model, self._clock = model, clock
        self._responses: dict[bytes, Response] = {}
        case, reserve, farms = model.case, model.reserve, model.case.renewables
        (self.scheduled,), (self.caps,) = plan.scheduled_renewables.T, plan.caps.T
        most_output = self.caps if most_output is None else most_output

        held = model.reserves_held(plan)[:, 0]
        standing, price = reserve.standing[:, period], model.relaxed_price[:, period]
        forced = np.zeros(len(held))
        if called is not None:
            forced[called] = np.minimum(reserve.least[called, period], held[called])
            held = held * (~standing | np.isin(np.arange(len(held)), called))
            price, standing = reserve.price[:, period], np.zeros(len(held), bool)
        self._reserves = used = np.flatnonzero(held > 0)
        self._period, self._standing = period, np.flatnonzero(standing[used])
        step = curtailment_steps(case, period)
        counts = np.ceil(np.maximum(most_output, 0) / step).astype(np.intp)
        self._step_farms, steps = unroll(counts)
        slopes = curtailment_slopes(case, period, self._step_farms, steps)
        self.move_size = np.append(held[used], step[self._step_farms])
        self.move_cost = np.append(price[used], slopes)
        self.move_least = np.append(forced[used], np.zeros(len(steps)))
        self.move_sign = np.append(reserve.sign[used], -np.ones(len(steps)))
        self.move_source = np.append(np.arange(len(used)), len(used) + self._step_farms)
        """The source that each move changes. The sources are the reserves, then the farms."""
        self.farm_sources = len(used) + np.arange(len(farms))

        buses, topology = np.append(reserve.bus[used], farms.bus), model.network.topologies[period]
        self.source_island = topology.island_of_bus[buses]
        factors, monitored = topology.injection_factors(buses), model.monitored[period]
        flows = model.network.flows(model.injection(plan), [period])[:, 0]
        deployed = reserve.sign[used] * held[used]
        least = np.append(np.minimum(deployed, 0), -self.scheduled)
        most = np.append(np.maximum(deployed, 0), most_output - self.scheduled)
        middle, radius = flows + (most + least) / 2 @ factors, (most - least) / 2 @ abs(factors)
        self.flows = monitored.in_reach(middle, radius)
        """The monitored flows that some re-dispatch could take past a limit."""
        self.factors = monitored.weigh(self.flows, factors)
        """[source, flow]."""
        # Rounding may leave the schedule itself a hair over a limit; standing still is allowed.
        (low, high), flows = monitored.bounds(self.flows), monitored.weigh(self.flows, flows)
        self.least_flow, self.most_flow = np.minimum(low - flows, 0), np.maximum(high - flows, 0)
        """How far each flow may change."""
        if case.n1_security and len(self.flows):
            limits = self.factors, self.least_flow, self.most_flow
            kept = essential(*limits, least, most, self.source_island)
            self.factors, self.least_flow, self.most_flow = (x[..., kept] for x in limits)
            self.flows = self.flows[kept]

    def respond(self, outputs: Floats) -> Response:
        key = outputs.round(9).tobytes()
        if key not in self._responses:
            self._responses[key] = self._program.respond(outputs)
        return self._responses[key]

    def respond_whole(self, outputs: Floats) -> tuple[Response, Ints]:
        """The re-dispatch with the cheapest whole calls, and the reserves that it calls."""
        response = self.respond(outputs)
        if not response.covered or not (response.moves[self._standing] > TOLERANCE).any():
            return response, self._standing[:0]
        response, called = self._calling_program.respond_whole(outputs)
        return response, self._reserves[called]

    def whole_costs(self, outputs: Floats) -> tuple[Floats, Floats]:
        """As `costs`, with whole calls."""
        costs, curtailed = self.costs(outputs)
        if len(self._standing):
            _, changes, valid = self.merit_order(outputs)
            calling = ~valid | (changes[:, self._standing] > TOLERANCE).any(axis=1)
            for point in np.flatnonzero(calling & np.isfinite(costs)):
                costs[point], curtailed[point] = self._totals(self.respond_whole(outputs[point])[0])
        return costs, curtailed

    def costs(self, outputs: Floats) -> tuple[Floats, Floats]:
        """The cost (infinite if not covered) and the MW curtailed, for outcomes [point, farm]."""
        costs, changes, valid = self.merit_order(outputs)
        curtailed = (outputs - self.scheduled - changes[:, self.farm_sources]).sum(axis=1)
        for point in np.flatnonzero(~valid):
            costs[point], curtailed[point] = self._totals(self.respond(outputs[point]))
        return costs, curtailed

    def _totals(self, response: Response) -> tuple[float, float]:
        curtailed = response.moves[len(self._reserves) :].sum()
        return response.cost if response.covered else np.inf, curtailed

    def merit_order(self, outputs: Floats) -> tuple[Floats, Floats, Bools]:
        """Balance outcomes [point, farm] with the cheapest moves, whatever the lines carry.

        Returns the costs, which are lower bounds, each source's change, and where these are the
        true re-dispatch.
        """
        changes = np.zeros((len(outputs), len(self.source_island)))
        changes[:, self.farm_sources] = outputs - self.scheduled
        costs, valid = np.zeros(len(outputs)), np.full(len(outputs), not self.move_least.any())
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

    def deployed(self, moves: Floats) -> Floats:
        """MW of each of the model's reserves."""
        used = moves[: len(self._reserves)]
        return np.bincount(self._reserves, used, len(self._model.reserve.bus)).astype(float)

    def curtailment(self, moves: Floats) -> Floats:
        """ξ̂ for each farm."""
        steps = moves[len(self._reserves) :]
        return np.bincount(self._step_farms, steps, len(self.caps)).astype(float)

    @cached_property
    def _program(self) -> "_RedispatchProgram":
        return _RedispatchProgram(self, self._model.shortfall_price, self._clock)

    @cached_property
    def _calling_program(self) -> "_CallingProgram":
        reserve, at = self._model.reserve, (self._reserves[self._standing], self._period)
        program = _CallingProgram(self, self._model.shortfall_price, self._clock)
        program.add_calls(self._standing, reserve.price[at], reserve.least[at], reserve.fee[at])
        return program


class _RedispatchProgram:
    """A re-dispatch as a small warm-started LP, which watches flows as outcomes overload them."""

    def __init__(self, model: Redispatch, shortfall_price: float, clock: Clock) -> None:
        self._model = model
        self._lp = lp = Program(clock, presolve="off")
        sources, farms = len(model.source_island), model.farm_sources
        # Finite bounds that never bind spare the dual simplex its first phase.
        span = 1 + model.move_size.sum() + model.scheduled.sum()
        least = np.full(sources, -span)
        least[farms] = -model.scheduled
        self._changes = lp.add_columns(sources, least, span)
        # A called unit that cannot place its least output is a shortfall too.
        forced = model.move_source[model.move_least > 0]
        self._shortfall = lp.add_columns(len(farms) + len(forced), cost=shortfall_price)
        sizes = model.move_least, model.move_size
        self._moves = lp.add_columns(len(model.move_size), *sizes, model.move_cost)
        rows = lp.add_rows([(1, self._changes)], 0, 0)
        lp.add_entries(rows[model.move_source], self._moves, -model.move_sign)
        self._farm_rows = rows[farms]
        lp.add_entries(self._farm_rows, self._shortfall[: len(farms)], -1)
        lp.add_entries(rows[forced], self._shortfall[len(farms) :], 1)
        islands, island_of_source = np.unique(model.source_island, return_inverse=True)
        lp.add_entries(lp.add_empty_rows(len(islands), 0, 0)[island_of_source], self._changes, 1)
        self._first_flow_row = lp.rows
        self._watched = np.zeros(0, np.intp)

    def respond(self, outputs: Floats) -> Response:
        if not len(outputs):
            return Response(0.0, True, outputs, np.zeros(len(self._moves)), self._watched)
        solution, covered = self._solve(outputs)
        moves, duals = solution.values[self._moves], solution.row_duals
        cost = float(moves @ self._model.move_cost) if covered else solution.objective
        binding = self._model.flows[self._watched[duals[self._first_flow_row :] != 0]]
        return Response(cost, covered, duals[self._farm_rows], moves, binding)

    def _solve(self, outputs: Floats) -> tuple[Solution, bool]:
        surplus = outputs - self._model.scheduled
        self._lp.set_row_bounds(self._farm_rows, surplus, surplus)
        solution = self._solve_with_flows()
        if self._covers(solution):
            return solution, True
        # The shortfall may only be cheaper than a very costly re-dispatch.
        self._lp.set_costs(self._moves, 0)
        least_shortfall = self._solve_with_flows()
        self._lp.set_costs(self._moves, self._model.move_cost)
        if not self._covers(least_shortfall):
            return least_shortfall, False
        self._lp.set_column_bounds(self._shortfall, 0, TOLERANCE)
        solution = self._solve_with_flows()
        self._lp.set_column_bounds(self._shortfall, 0, np.inf)
        return solution, True

    def _covers(self, solution: Solution) -> bool:
        return bool(solution.values[self._shortfall].sum() <= TOLERANCE)

    def _solve_with_flows(self) -> Solution:
        if solution := self._solve_if_possible():
            return solution
        raise SolverError("HiGHS found no re-dispatch where standing still is one.")

    def _solve_if_possible(self) -> Solution | None:
        model = self._model
        while solution := self._lp.solve():
            flows = solution.values[self._changes] @ model.factors
            overload = np.maximum(flows - model.most_flow, model.least_flow - flows)
            overload[self._watched] = 0
            if overload.max(initial=0) <= TOLERANCE:
                return solution
            worst = np.argsort(-overload)[:_FLOWS_AT_ONCE]
            worst = worst[overload[worst] > TOLERANCE]
            terms = [(model.factors[:, worst].T, self._changes)]
            self._lp.add_rows(terms, model.least_flow[worst], model.most_flow[worst])
            self._watched = np.r_[self._watched, worst]
        return None


class _CallingProgram(_RedispatchProgram):
    """The same as a MILP, in which each call is made or is not."""

    def add_calls(self, moves: Ints, price: Floats, least: Floats, fee: Floats) -> None:
        lp, self._standing, columns = self._lp, moves, self._moves[moves]
        self._calls = lp.add_columns(len(moves), 0, 1, fee, integer=True)
        lp.add_rows([(1, columns), (-self._model.move_size[moves], self._calls)], upper=0)
        lp.add_rows([(1, columns), (-least, self._calls)], lower=-TOLERANCE)
        lp.set_costs(columns, price)
        lp.set_costs(self._shortfall, 0)
        lp.add_rows([(1, self._shortfall[None])], upper=TOLERANCE)
        lp.set_options(presolve="on", mip_rel_gap=0.0, mip_feasibility_tolerance=1e-8)

    def respond_whole(self, outputs: Floats) -> tuple[Response, Ints]:
        surplus = outputs - self._model.scheduled
        self._lp.set_row_bounds(self._farm_rows, surplus, surplus)
        if (solution := self._solve_if_possible()) is None:
            nothing = np.zeros(len(self._moves))
            return Response(np.inf, False, 0 * outputs, nothing, self._calls[:0]), self._calls[:0]
        moves, called = solution.values[self._moves], solution.values[self._calls] > 0.5
        response = Response(solution.objective, True, 0 * outputs, moves, self._calls[:0])
        return response, self._standing[called]
