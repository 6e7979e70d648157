"""Schedules under a temporal budget that binds, by putting a price on it.

For any prices λ ≥ 0, no day costs more than Γ_T · Σλ plus each period's worst case after a refund
of λ for the budget that it spends. The master chooses the prices together with the plan.
"""

import numpy as np

from solver.accg.master import Master
from solver.accg.scenario_generation import PeriodSubproblem
from solver.accg.scenarios import Scenario
from solver.arrays import Floats
from solver.model.affine import Affine
from solver.program import Solution
from solver.subproblem.costly_day import costly_day
from solver.subproblem.exact_day import is_small_day, worst_day

_MOST_STEPS = 40
"""A guard against prices that drift. The trust region halves at each reversal."""
_STEPS_BETWEEN_SEARCHES = 3
"""A search costs several steps, and a small move of the prices seldom changes its answer."""


class PricedSubproblem(PeriodSubproblem):
    """The product of a price and a use is linearised about the last solution, in a trust region."""

    def __init__(self, master: Master) -> None:
        super().__init__(master)
        case = master.problem.case
        self._columns = master.program.add_columns(len(self.prices), 0, 0, case.temporal_budget)
        self._caps = case.renewables.upper
        self._values = np.zeros(0)
        self._radius = self._last_step = np.zeros(len(self.prices))
        self._last_objective, self._steps = np.inf, 0

    @property
    def price_of_budgets(self) -> float:
        return self.master.problem.case.temporal_budget * float(self.prices.sum())

    def prices_of(self, solution: Solution) -> Floats:
        return np.maximum(solution.values[self._columns], 0)

    def hold_prices(self, prices: Floats, position: Floats) -> None:
        """Fix the prices, for a descent from this position."""
        self._radius = np.zeros(len(prices))
        self._move_to(prices, position)

    def free_prices(self, solution: Solution) -> None:
        """Let the prices move again, from this solution."""
        worst = np.mean([solution.values[column] for column in self._worst.values()])
        scale = worst / max(self.master.problem.case.spatial_budget, 1.0) + self.prices.mean()
        self._radius = np.full(len(self.prices), scale / 4)
        self._last_objective, self._steps = np.inf, 0
        self._linearise(solution)

    def challenge(self, solution: Solution, tolerance: float) -> bool:
        if not self._radius.any():
            return super().challenge(solution, tolerance)
        step = solution.values[self._columns] - self.prices
        moved = abs(self._last_objective - solution.objective) > 4 * tolerance * len(self.pools)
        self._radius = self._radius * np.where(step * self._last_step < 0, 0.5, 1.0)
        self._last_objective, self._last_step = solution.objective, step
        self._steps += 1
        self._linearise(solution)
        if self._steps < _MOST_STEPS:
            # While the prices are on the move, new scenarios are sought only now and then.
            seeking = not moved or self._steps % _STEPS_BETWEEN_SEARCHES == 0
            learned = seeking and super().challenge(solution, tolerance)
            if learned or moved:
                return True
        self._radius = np.zeros(len(self.prices))
        self._linearise(solution)
        return True

    def worst_day(self, solution: Solution) -> tuple[float, Floats]:
        bound, outputs = super().worst_day(solution)
        if np.isinf(bound):
            return bound, outputs
        case, clock = self.master.problem.case, self.master.problem.clock
        searches = self.searches(solution)
        if is_small_day(case):
            exact, day = worst_day(case, searches, clock)
            return min(exact, bound + self.price_of_budgets), day.outputs
        candidates = [
            search.candidates(self.prices, self.worst_case(solution, period))
            for period, search in enumerate(searches)
        ]
        day = costly_day(case, searches, candidates, clock)
        return bound + self.price_of_budgets, day.outputs

    def _linearise(self, solution: Solution) -> None:
        self._move_to(self.prices_of(solution), self.master.position(solution))

    def _move_to(self, prices: Floats, position: Floats) -> None:
        self.prices, self._caps, self._values = prices, position, np.zeros(0)
        least = np.maximum(self.prices - self._radius, 0)
        self.master.program.set_column_bounds(self._columns, least, self.prices + self._radius)
        self._write_refunds()

    def _refund(self, scenario: Scenario) -> list[tuple[float, Affine]]:
        if len(self._values) < self.master.program.columns:
            self._values = self.master.values_at(self._caps)
        terms = super()._refund(scenario)
        for entry, use in zip(scenario, self.master.uses(scenario), strict=True):
            price = Affine.column(int(self._columns[entry.farm]), 0, np.inf)
            terms.append((use.value(self._values), price - Affine.number(self.prices[entry.farm])))
        return terms
