"""One period's share of the lower bound under a temporal budget, with its linking rows priced."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.accg.branch_and_bound import Tree
from solver.accg.cap_grid import GridCaps
from solver.accg.descent import relax
from solver.accg.master import Master
from solver.accg.scenario_generation import PeriodSubproblem
from solver.accg.scenarios import Scenario
from solver.arrays import Floats
from solver.program import Solution

_SHARE_OF_WORK = 0.05
"""Of a tree's most. Its bound holds when it stops, and is then simply not chosen."""


class PeriodBound:
    """`solution` is of the whole `day`, and gives the prices. `accuracy` is a share of its cost."""

    def __init__(self, day: Master, period: int, accuracy: float) -> None:
        self._day, self._period, self._accuracy = day, period, accuracy

    def at_odds(self, solution: Solution, scenarios: Sequence[Scenario], odds: Floats) -> float:
        """The least that the period costs on average, if its outcome is drawn at these odds."""
        master = self._on_grid
        constant = self._follow(master, solution)
        costs = [master.cost_of(scenario, self._period) for scenario in scenarios]
        columns, place = np.unique(costs, return_inverse=True)
        master.program.set_costs(columns, np.bincount(place, odds))
        return master.lower_bound(relax(master, self._accuracy)) + constant

    def at_worst(self, solution: Solution) -> float:
        """The least that it costs, if its outcome is the worst for whatever is planned."""
        constant = self._follow(self._worst.master, solution)
        tolerance = self._accuracy * max(abs(solution.objective), 1.0) / len(self._day.periods)
        position = self._day.position(solution)[:, [self._period]]
        return Tree(self._worst, tolerance).search(position, share=_SHARE_OF_WORK).bound + constant

    @cached_property
    def _on_grid(self) -> Master:
        return Master(self._day.problem, range(self._period, self._period + 1), GridCaps)

    @cached_property
    def _worst(self) -> PeriodSubproblem:
        master = Master(self._day.problem, range(self._period, self._period + 1))
        subproblem = PeriodSubproblem(master, proving=False)
        subproblem.add_obvious_scenarios()
        return subproblem

    def _follow(self, master: Master, solution: Solution) -> float:
        day, stage = self._day.day, master.second[self._period]
        stage.watch(day.first[self._period].watched)
        stage.offer_reserves(
            day.model.reserves_held(day.plan(solution.values, self._period))[:, 0] > 0
        )
        return master.day.charge(day.row_prices(solution), day.values(solution))[1]
