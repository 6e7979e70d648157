"""The lower bound under a temporal budget that binds.

The worst day costs at least the average of any mixture over days in the set. That average depends
only on each period's odds, so one LP finds the odds that are hardest to plan against, keeping the
budget on average. They are then rounded into real days, and the LP is solved again at those odds.
"""

import numpy as np

from solver.accg.cap_grid import LEVELS, GridCaps
from solver.accg.descent import relax
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_rounding import round_odds
from solver.accg.scenarios import Entry
from solver.arrays import Floats
from solver.model.redispatch import Redispatch, Response
from solver.model.uncertainty import SPENT, most_use
from solver.program import Solution
from solver.record import Record

Point = tuple[int, ...]
"""One period's outcome before the caps, as each farm's level, counted from the forecast."""

_POINTS_AT_ONCE = 2
"""For a period. Each is one more copy of the re-dispatch in an LP that is already large."""
_MOST_ROUNDS = 30
"""A guard: the search ends as soon as the bound stalls."""
_ROUNDS_BETWEEN_BOUNDS = 4
"""A bound costs a rounding and a second LP, but a stopped solve should have a recent one."""


def prove_by_mixed_scenarios(problem: Problem, gap: float, record: Record) -> None:
    last, cost = -np.inf, record.upper_bound
    if cost is None:
        return
    mixture = _Mixture(problem)
    accuracy = min(gap, 1e-3) / 20
    for round_number in range(1, _MOST_ROUNDS + 1):
        solution = relax(mixture.master, accuracy)
        scale = max(abs(solution.objective), 1.0)
        searches = [_PointSearch(mixture, solution, t) for t in mixture.master.periods]
        stalled = round_number > 3 and solution.objective - last < (cost - solution.objective) / 200
        better = [search.better_points(accuracy * scale / len(searches)) for search in searches]
        finished = stalled or not any(better) or round_number == _MOST_ROUNDS
        promising = cost - solution.objective < 0.9 * gap * scale
        if finished or promising or round_number % _ROUNDS_BETWEEN_BOUNDS == 0:
            record.prove(mixture.bound(solution, searches, accuracy))
            record.iterate("Proving the lower bound", mixture.master.scenarios)
        if finished or record.gap_met:
            return
        for period, points in enumerate(better):
            for point, response in points.items():
                mixture.add(period, point)
                mixture.master.second[period].watch(response.binding)
        last = solution.objective


class _Mixture:
    def __init__(self, problem: Problem) -> None:
        case = problem.case
        self.master = master = Master(problem, range(case.periods), GridCaps)
        self.level = most_use(case) / LEVELS
        self.prices = master.program.add_columns(len(case.renewables), cost=case.temporal_budget)
        self.worst = master.program.add_columns(case.periods, cost=1.0)
        self.points: list[dict[Point, tuple[int, int]]] = [{} for _ in master.periods]
        """For each period, each point's row and the column of its cost."""
        for period in master.periods:
            self.add(period, (0,) * len(case.renewables))

    def add(self, period: int, point: Point) -> None:
        if point in self.points[period]:
            return
        scenario = tuple(
            Entry(period, j, k > 0, abs(k) * self.level) for j, k in enumerate(point) if k
        )
        cost = self.master.cost_of(scenario, period)
        terms = [
            (1, [self.worst[period]]),
            (-1, [cost]),
            (np.abs([point]) * self.level, self.prices),
        ]
        self.points[period][point] = int(self.master.program.add_rows(terms, 0)[0]), cost

    def bound(self, solution: Solution, searches: list["_PointSearch"], accuracy: float) -> float:
        """The proven bound of a mixture over real days, with odds near this solution's duals."""
        master, program = self.master, self.master.program
        places = [np.array(list(points.values())) for points in self.points]
        odds = [np.maximum(solution.row_duals[place[:, 0]], 0) for place in places]
        for chances in odds:
            chances[0] += max(1 - chances.sum(), 0)
        uses = [np.abs(list(points)) for points in self.points]
        values = [search.costs() for search in searches]
        budget = int(master.problem.case.temporal_budget / self.level + SPENT)
        rounded = np.concatenate(round_odds(odds, uses, values, budget, master.problem.clock))

        rows, costs = np.vstack(places).T
        costs, position = np.unique(costs, return_inverse=True)
        program.set_row_bounds(rows, -np.inf, np.inf)
        program.set_costs(costs, np.bincount(position, rounded))
        bound = master.lower_bound(relax(master, accuracy))
        program.set_row_bounds(rows, 0, np.inf)
        program.set_costs(costs, 0)
        return bound


class _PointSearch:
    """Climbs over one period's points, against the relaxed plan of a solution."""

    def __init__(self, mixture: _Mixture, solution: Solution, period: int) -> None:
        problem, stage = mixture.master.problem, mixture.master.first[period]
        caps = mixture.master.period_caps[period]
        assert isinstance(caps, GridCaps)
        plan = mixture.master.day.plan(solution.values, period)
        self._model = model = Redispatch(problem.model, period, plan, problem.clock)
        self._outputs = caps.outputs_by_level(solution.values)
        self._prices = solution.values[mixture.prices] * mixture.level
        self._allowed = solution.values[mixture.worst[period]]
        self._levels = int(problem.case.spatial_budget / mixture.level + SPENT)
        self._known = mixture.points[period]
        self._starts = [
            point for point, (row, _) in self._known.items() if solution.row_duals[row] > 0
        ]
        stressed = model.factors[model.farm_sources][:, np.isin(model.flows, stage.watched)].T
        for way in (np.ones(len(self._prices)), *stressed):
            self._starts += [self._best_point(sign * way, 0 * way) for sign in (1, -1)]
        self._responses: dict[Point, Response] = {}

    def costs(self) -> Floats:
        return np.array([self._respond(point).cost for point in self._known])

    def better_points(self, tolerance: float) -> dict[Point, Response]:
        for point in self._starts:
            while self._worth(step := self._next_point(point)) > self._worth(point) + 1e-9:
                point = step
        best = sorted(self._responses, key=self._worth, reverse=True)[:_POINTS_AT_ONCE]
        return {b: self._respond(b) for b in best if self._worth(b) > self._allowed + tolerance}

    def _respond(self, point: Point) -> Response:
        if point not in self._responses:
            outputs = self._outputs[np.add(point, LEVELS), np.arange(len(point))]
            self._responses[point] = self._model.respond(outputs)
        return self._responses[point]

    def _worth(self, point: Point) -> float:
        return self._respond(point).cost - float(self._prices @ np.abs(point))

    def _next_point(self, point: Point) -> Point:
        return self._best_point(self._respond(point).gradient, self._prices)

    def _best_point(self, gradient: Floats, prices: Floats) -> Point:
        outwards = np.where(gradient > 0, self._outputs[LEVELS:], self._outputs[LEVELS::-1])
        gains = (gradient * np.diff(outwards, axis=0) - prices).round(9)
        taken = np.argsort(-gains, axis=None, kind="stable")[: self._levels]
        levels = np.bincount(taken[gains.flat[taken] > 0] % len(prices), minlength=len(prices))
        return tuple(np.where(gradient > 0, levels, -levels).tolist())
