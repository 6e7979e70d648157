"""AC&CG with whole days as scenarios: exact under any temporal budget, but for small cases only."""

import numpy as np

from solver.accg.branch_and_bound import Tree
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_generation import Subproblem
from solver.accg.scenarios import Scenario, day_order, priority_order
from solver.arrays import Floats
from solver.program import Solution
from solver.record import Record
from solver.subproblem import PeriodSearch
from solver.subproblem.costly_day import Day
from solver.subproblem.exact_day import worst_day


class DaySubproblem(Subproblem):
    def __init__(self, master: Master) -> None:
        super().__init__(master)
        self._case, self._clock = master.problem.case, master.problem.clock
        self._worst = master.program.add_columns(1, cost=1.0)
        self._charged: set[tuple[int, ...]] = set()

    def challenge(self, solution: Solution, tolerance: float) -> bool:
        searches, size = self.searches(solution), self.master.program.rows
        if not self._cover(searches):
            allowed = solution.values[self._worst[0]] + tolerance * len(searches)
            day = worst_day(self._case, searches, self._clock, allowed)[1]
            if day.cost > allowed:
                self._learn(searches, day)
        return self.master.program.rows > size

    def worst_day(self, solution: Solution) -> tuple[float, Floats]:
        bound, day = worst_day(self._case, self.searches(solution), self._clock)
        return bound, day.outputs

    def _cover(self, searches: list[PeriodSearch]) -> bool:
        """Add each period's uncovered outcome, and say if there was any."""
        uncovered = [
            (t, found) for t, search in enumerate(searches) if (found := search.uncovered())
        ]
        for period, found in uncovered:
            band, response = searches[period].set, found.response
            order = priority_order(period, band, found.use, response.gradient, 0 * found.use)
            self.master.cost_of(order, period)
            self.master.second[period].watch(response.binding)
        return bool(uncovered)

    def _learn(self, searches: list[PeriodSearch], day: Day) -> None:
        for period, outcome in enumerate(day.outcomes):
            self.master.second[period].watch(outcome.response.binding)
        gradient = np.array([outcome.response.gradient for outcome in day.outcomes])
        sets = [search.set for search in searches]
        self._add(day_order(self._case, sets, day.use, gradient))

    def _add(self, scenario: Scenario) -> None:
        costs = tuple(self.master.cost_of(scenario, period) for period in self.master.periods)
        if costs not in self._charged:
            self._charged.add(costs)
            self.master.program.add_rows([(1, self._worst), (-1, [costs])], 0)


def solve_whole_day(problem: Problem, position: Floats, tolerance: float, record: Record) -> None:
    """Close the gap that prices leave, starting from their position."""
    subproblem = DaySubproblem(Master(problem, range(problem.case.periods)))
    Tree(subproblem, tolerance / 3, record).search(position)
