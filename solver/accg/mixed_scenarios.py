"""The lower bound under a temporal budget that binds.

The worst day costs at least the average of any lottery over days in the set. That average depends
only on each period's odds, so one LP finds the odds that are hardest to plan against, keeping the
budget on average. They are then dealt into real days, and the LP is solved again at those odds.
"""

import numpy as np

from solver.accg.cap_grid import RUNGS, LadderCaps
from solver.accg.descent import relax
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_rounding import deal
from solver.accg.scenarios import Entry
from solver.arrays import Floats
from solver.model.redispatch import Redispatch, Response
from solver.model.uncertainty import SPENT, most_use
from solver.program import Solution
from solver.record import Record

Bet = tuple[int, ...]
"""One period's outcome before the caps, as each farm's rung, counted from the forecast."""

_BETS_AT_ONCE = 2
_MOST_ROUNDS = 30
_ROUNDS_BETWEEN_BOUNDS = 4


def prove_by_lottery(problem: Problem, gap: float, record: Record) -> None:
    last, cost = -np.inf, record.upper_bound
    if cost is None:
        return
    lottery = _Lottery(problem)
    accuracy = min(gap, 1e-3) / 20
    for round_number in range(1, _MOST_ROUNDS + 1):
        solution = relax(lottery.master, accuracy)
        scale = max(abs(solution.objective), 1.0)
        searches = [_BetSearch(lottery, solution, t) for t in lottery.master.periods]
        stalled = round_number > 3 and solution.objective - last < (cost - solution.objective) / 200
        better = [search.better_bets(accuracy * scale / len(searches)) for search in searches]
        finished = stalled or not any(better) or round_number == _MOST_ROUNDS
        promising = cost - solution.objective < 0.9 * gap * scale
        if finished or promising or round_number % _ROUNDS_BETWEEN_BOUNDS == 0:
            record.prove(lottery.bound(solution, searches, accuracy))
            record.iterate("Proving the lower bound", lottery.master.scenarios)
        if finished or record.gap_met:
            return
        for period, bets in enumerate(better):
            for bet, response in bets.items():
                lottery.add(period, bet)
                lottery.master.second[period].watch(response.binding_lines)
        last = solution.objective


class _Lottery:
    def __init__(self, problem: Problem) -> None:
        case = problem.case
        self.master = master = Master(problem, range(case.periods), LadderCaps)
        self.rung = most_use(case) / RUNGS
        self.prices = master.program.add_columns(len(case.renewables), cost=case.temporal_budget)
        self.worst = master.program.add_columns(case.periods, cost=1.0)
        self.bets: list[dict[Bet, tuple[int, int]]] = [{} for _ in master.periods]
        """For each period, each bet's row and the column of its cost."""
        for period in master.periods:
            self.add(period, (0,) * len(case.renewables))

    def add(self, period: int, bet: Bet) -> None:
        if bet in self.bets[period]:
            return
        scenario = tuple(
            Entry(period, j, k > 0, abs(k) * self.rung) for j, k in enumerate(bet) if k
        )
        cost = self.master.cost_of(scenario, period)
        terms = [(1, [self.worst[period]]), (-1, [cost]), (np.abs([bet]) * self.rung, self.prices)]
        self.bets[period][bet] = int(self.master.program.add_rows(terms, 0)[0]), cost

    def bound(self, solution: Solution, searches: list["_BetSearch"], accuracy: float) -> float:
        """The proven bound of a lottery over real days, with odds near this solution's duals."""
        master, program = self.master, self.master.program
        places = [np.array(list(bets.values())) for bets in self.bets]
        odds = [np.maximum(solution.row_duals[place[:, 0]], 0) for place in places]
        for chances in odds:
            chances[0] += max(1 - chances.sum(), 0)
        stakes = [np.abs(list(bets)) for bets in self.bets]
        values = [search.costs() for search in searches]
        budget = int(master.problem.case.temporal_budget / self.rung + SPENT)
        dealt = np.concatenate(deal(odds, stakes, values, budget, master.problem.clock))

        rows, costs = np.vstack(places).T
        costs, position = np.unique(costs, return_inverse=True)
        program.set_row_bounds(rows, -np.inf, np.inf)
        program.set_costs(costs, np.bincount(position, dealt))
        bound = master.lower_bound(relax(master, accuracy))
        program.set_row_bounds(rows, 0, np.inf)
        program.set_costs(costs, 0)
        return bound


class _BetSearch:
    """Climbs over one period's bets, against the relaxed plan of a solution."""

    def __init__(self, lottery: _Lottery, solution: Solution, period: int) -> None:
        problem, stage = lottery.master.problem, lottery.master.first[period]
        assert isinstance(stage.caps, LadderCaps)
        plan = stage.plan(solution.values)
        self._model = model = Redispatch(problem.case, problem.network, period, plan, problem.clock)
        self._outputs = stage.caps.outputs_by_rung(solution.values)
        self._prices = solution.values[lottery.prices] * lottery.rung
        self._allowed = solution.values[lottery.worst[period]]
        self._rungs = int(problem.case.spatial_budget / lottery.rung + SPENT)
        self._known = lottery.bets[period]
        self._starts = [bet for bet, (row, _) in self._known.items() if solution.row_duals[row] > 0]
        stressed = model.factors[model.farm_sources][:, np.isin(model.lines, stage.lines)].T
        for way in (np.ones(len(self._prices)), *stressed):
            self._starts += [self._best_bet(sign * way, 0 * way) for sign in (1, -1)]
        self._responses: dict[Bet, Response] = {}

    def costs(self) -> Floats:
        return np.array([self._respond(bet).cost for bet in self._known])

    def better_bets(self, tolerance: float) -> dict[Bet, Response]:
        for bet in self._starts:
            while self._worth(step := self._next_bet(bet)) > self._worth(bet) + 1e-9:
                bet = step
        best = sorted(self._responses, key=self._worth, reverse=True)[:_BETS_AT_ONCE]
        return {b: self._respond(b) for b in best if self._worth(b) > self._allowed + tolerance}

    def _respond(self, bet: Bet) -> Response:
        if bet not in self._responses:
            outputs = self._outputs[np.add(bet, RUNGS), np.arange(len(bet))]
            self._responses[bet] = self._model.respond(outputs)
        return self._responses[bet]

    def _worth(self, bet: Bet) -> float:
        return self._respond(bet).cost - float(self._prices @ np.abs(bet))

    def _next_bet(self, bet: Bet) -> Bet:
        return self._best_bet(self._respond(bet).gradient, self._prices)

    def _best_bet(self, gradient: Floats, prices: Floats) -> Bet:
        outwards = np.where(gradient > 0, self._outputs[RUNGS:], self._outputs[RUNGS::-1])
        gains = (gradient * np.diff(outwards, axis=0) - prices).round(9)
        taken = np.argsort(-gains, axis=None, kind="stable")[: self._rungs]
        rungs = np.bincount(taken[gains.flat[taken] > 0] % len(prices), minlength=len(prices))
        return tuple(np.where(gradient > 0, rungs, -rungs).tolist())
