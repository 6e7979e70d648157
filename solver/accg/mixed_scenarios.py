"""The lower bound under a temporal budget that binds.

The worst day costs at least the average of any mixture over days in the set. That average depends
only on each period's odds, so one LP finds the odds that are hardest to plan against, keeping the
budget on average. They are then rounded into real days, and each period is solved at those odds.

Fixed odds cannot react to the caps, and in some periods that loses much. Such a period takes its
worst case instead, and is charged the most that any outcome could spend of the budgets.
"""

import numpy as np

from solver.accg.cap_grid import LEVELS, GridCaps
from solver.accg.descent import relax
from solver.accg.master import Master
from solver.accg.period_bound import PeriodBound
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.accg.scenario_rounding import round_odds
from solver.accg.scenarios import Entry, Scenario
from solver.arrays import Floats
from solver.model.redispatch import Redispatch, Response
from solver.model.uncertainty import SPENT, most_use
from solver.program import Solution

Point = tuple[int, ...]
"""One period's outcome before the caps, as each farm's level, counted from the forecast."""

_POINTS_AT_ONCE = 2
"""For a period. Each is one more copy of the re-dispatch in an LP that is already large."""
_FIRST_ROUNDS = 4
"""The bound may pause before this, while the prices of the budgets find their level."""
_STALLED = 1 / 200
"""A round that closes less than this share of the gap that is left is the last."""


def bound_by_weighted_periods(day: PeriodSubproblem, gap: float) -> float:
    """A quick first bound: on a day drawn at random, so many periods are bad and the rest calm.

    The plan must cover the day's scenarios all the same, so this counts what being robust costs.
    """
    master, case = day.master, day.master.problem.case
    share = min(int(case.temporal_budget / most_use(case) + SPENT) / case.periods, 1.0)
    calm = np.array([master.cost_of((), period) for period in master.periods])
    day.weigh_worst_cases(share)
    master.program.set_costs(calm, 1 - share)
    bound = master.lower_bound(relax(master, min(gap, 1e-3)))
    day.weigh_worst_cases(1.0)
    master.program.set_costs(calm, 0)
    return bound


class Mixture:
    """The LP that finds the odds. It is built when it is first improved."""

    master: Master
    prices: Floats
    """$ for a whole band of each farm's temporal budget."""
    position: Floats
    """Of the plan that is best against the odds."""

    def __init__(self, problem: Problem, gap: float) -> None:
        self._problem, self._gap = problem, gap
        self._accuracy = min(gap, 1e-3) / 20
        self.level = most_use(problem.case) / LEVELS
        self.finished = False
        self._rounds, self._value, self._proven_at = 0, -np.inf, 0
        self.reacting: dict[int, float] = {}
        """The periods that take their worst case, with the dollars that this adds to the LP."""
        self._better: list[dict[Point, Response]] = []

    def improve(self, rounds: int, cost: float | None) -> None:
        """Add harder points. `cost` is the best schedule's, which tells when to stop."""
        if not self._rounds:
            self._build()
        for _ in range(rounds):
            if self.finished:
                return
            for period, points in enumerate(self._better):
                for point, response in points.items():
                    self.add(period, point)
                    self.master.second[period].watch(response.binding)
            self._solution = solution = relax(self.master, self._accuracy)
            before, self._value = self._value, solution.objective + sum(self.reacting.values())
            self.prices = np.maximum(solution.values[self.price_columns], 0)
            self.position = self.master.position(solution)
            self._searches = [_PointSearch(self, solution, t) for t in self.master.periods]
            tolerance = self._accuracy * max(abs(self._value), 1.0) / len(self._searches)
            self._better = [search.better_points(tolerance) for search in self._searches]
            self._rounds += 1
            stalled = cost is not None and self._value - before < _STALLED * (cost - self._value)
            self.finished = not any(self._better) or (stalled and self._rounds >= _FIRST_ROUNDS)
            if self._may_meet_gap(cost):
                return

    def is_worth_proving(self, cost: float | None, bound: float | None) -> bool:
        """A proof takes a rounding and a second LP, but a stopped solve should have a good one."""
        if self._proven_at == self._rounds:
            return False
        if cost is None or bound is None or self.finished or self._may_meet_gap(cost):
            return True
        return self._value - bound > (cost - bound) / 3

    def _may_meet_gap(self, cost: float | None) -> bool:
        # Rounding the odds loses a little.
        return cost is not None and cost - self._value < 0.9 * self._gap * max(abs(cost), 1.0)

    def _build(self) -> None:
        case = self._problem.case
        self.master = master = Master(self._problem, range(case.periods), GridCaps)
        farms = len(case.renewables)
        self.price_columns = master.program.add_columns(farms, cost=case.temporal_budget)
        self.worst = master.program.add_columns(case.periods, cost=1.0)
        self.points: list[dict[Point, int]] = [{} for _ in master.periods]
        """For each period, each point's row."""
        self._periods = [PeriodBound(master, t, self._accuracy) for t in master.periods]
        for period in master.periods:
            self.add(period, (0,) * farms)

    def add(self, period: int, point: Point) -> None:
        if point not in self.points[period]:
            terms = [
                (1, [self.worst[period]]),
                (-1, [self.master.cost_of(self._scenario(period, point), period)]),
                (np.abs([point]) * self.level * (period not in self.reacting), self.price_columns),
            ]
            self.points[period][point] = int(self.master.program.add_rows(terms, 0)[0])

    def bound(self) -> float:
        """The proven bound of a mixture over real days, with odds near the LP's duals."""
        self._proven_at, odds = self._rounds, self._odds()
        uses = [np.abs(list(p)) * (t not in self.reacting) for t, p in enumerate(self.points)]
        values = [search.costs() for search in self._searches]
        budget = int(self._budget / self.level + SPENT)
        rounded = round_odds(odds, uses, values, budget, self._problem.clock)
        shares, at = self._at_odds(rounded), list(self.reacting)
        worst = self._problem.map(lambda t: self._periods[t].at_worst(self._solution), at)
        self.reacting = dict(zip(at, np.maximum(worst - shares[at], 0).tolist(), strict=True))
        return float(shares.sum()) + sum(self.reacting.values())

    def let_periods_react(self) -> None:
        """Give a whole share of every budget to the periods whose worst case is worth that."""
        odds, each, program = self._odds(), most_use(self._problem.case), self.master.program
        worst = self._problem.map(lambda period: period.at_worst(self._solution), self._periods)
        gains = worst - self._at_odds(odds)
        spent = [p @ np.abs(list(points)) for p, points in zip(odds, self.points, strict=True)]
        net = gains - (each - self.level * np.array(spent)) @ self.prices
        # The price of a budget rises as it is spent, so a period must gain much more than that.
        worthwhile = self._accuracy * max(abs(self._value), 1.0)
        for period in np.argsort(-net, kind="stable").tolist():
            if net[period] > worthwhile and self._budget + SPENT >= each:
                self.reacting[period], self.finished = float(gains[period]), False
                for row in self.points[period].values():
                    program.set_coefficients(row, dict.fromkeys(self.price_columns.tolist(), 0.0))
        program.set_costs(self.price_columns, self._budget)

    @property
    def _budget(self) -> float:
        """What the periods that react leave of each farm's temporal budget."""
        case = self._problem.case
        return max(case.temporal_budget - most_use(case) * len(self.reacting), 0.0)

    def _scenario(self, period: int, point: Point) -> Scenario:
        return tuple(Entry(period, j, k > 0, abs(k) * self.level) for j, k in enumerate(point) if k)

    def _odds(self) -> list[Floats]:
        odds = [self._solution.row_duals[list(rows.values())].clip(0) for rows in self.points]
        for chances in odds:
            chances[0] += max(1 - chances.sum(), 0)
        return odds

    def _at_odds(self, odds: list[Floats]) -> Floats:
        def share(period: int) -> float:
            scenarios = [self._scenario(period, point) for point in self.points[period]]
            return self._periods[period].at_odds(self._solution, scenarios, odds[period])

        return np.array(self._problem.map(share, self.master.periods))


class _PointSearch:
    """Climbs over one period's points, against the relaxed plan of a solution."""

    def __init__(self, mixture: Mixture, solution: Solution, period: int) -> None:
        problem, stage = mixture.master.problem, mixture.master.first[period]
        caps = mixture.master.period_caps[period]
        assert isinstance(caps, GridCaps)
        plan = mixture.master.day.plan(solution.values, period)
        self._model = model = Redispatch(problem.model, period, plan, problem.clock)
        self._outputs = caps.outputs_by_level(solution.values)
        self._prices = mixture.prices * mixture.level * (period not in mixture.reacting)
        self._allowed = solution.values[mixture.worst[period]]
        self._levels = int(problem.case.spatial_budget / mixture.level + SPENT)
        self._known = mixture.points[period]
        self._starts = [point for point, row in self._known.items() if solution.row_duals[row] > 0]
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
