"""The subproblem's side of AC&CG: what a master's scenarios cost, and the search for more."""

from abc import ABC, abstractmethod
from collections import defaultdict

import numpy as np

from solver.accg.master import Master
from solver.accg.scenarios import SPARE_ENTRIES, Entry, Scenario, priority_order
from solver.arrays import Floats
from solver.model.affine import Affine
from solver.model.shadow_prices import shadow_prices
from solver.program import Solution
from solver.record import Record
from solver.subproblem import Outcome, PeriodSearch, WorstCase
from solver.subproblem.costly_day import day_of

_SCENARIOS_AT_ONCE = 3
"""For a period. More are mostly alike, and each makes every later LP larger."""
_SLACK = 10
"""How many tolerances a hard proof may leave between its bound and the worst outcome."""


class Subproblem(ABC):
    def __init__(self, master: Master) -> None:
        self.master = master
        self._searches: dict[int, tuple[bytes, PeriodSearch]] = {}

    @abstractmethod
    def challenge(self, solution: Solution, tolerance: float) -> bool:
        """Add scenarios that this solution underrates by more than `tolerance` dollars a period."""

    @abstractmethod
    def worst_day(self, solution: Solution) -> tuple[float, Floats]:
        """A proven bound on any day's re-dispatch cost, and the outputs of the worst day found."""

    def search(self, solution: Solution, period: int) -> PeriodSearch:
        """The search for this solution's period; the last one, if its plan has not changed."""
        problem, day = self.master.problem, self.master.day
        # Plans that differ only by rounding share a search.
        decisions = solution.values[day.column_of[day.model.decisions[period]]]
        key = (decisions.round(8) + 0.0).tobytes()
        if period not in self._searches or self._searches[period][0] != key:
            plan = day.plan(solution.values, period)
            self._searches[period] = key, PeriodSearch(problem.model, period, plan, problem.clock)
        return self._searches[period][1]

    def forget_searches(self) -> None:
        """One that was broken off cannot be taken up again."""
        self._searches.clear()

    def searches(self, solution: Solution) -> list[PeriodSearch]:
        return [self.search(solution, period) for period in self.master.periods]

    def offer(self, solution: Solution, record: Record) -> bool:
        """Put this solution of the whole day's master forward as a schedule."""
        if self.master.holds_standing_reserve(solution):
            return False  # Its calls may be fractions: see `WholeCalls`.
        bound, outputs = self.worst_day(solution)
        if np.isinf(bound):
            return False
        plan, prices = self.master.plan(solution), self.master.nodal_prices(solution)
        limits = shadow_prices(self.master.day, solution)
        redispatches = [search.model for search in self.searches(solution)]
        return record.offer(plan, outputs, bound, prices, limits, redispatches=redispatches)


class PeriodSubproblem(Subproblem):
    """Each period has its own worst cost and its own pool of scenarios.

    With `prices` on the farms' temporal budgets, a scenario is refunded what its use is worth.
    """

    def __init__(self, master: Master, proving: bool = True) -> None:
        """Without `proving`, hard scenarios may be missed, which a lower bound can bear."""
        super().__init__(master)
        self._proving = proving
        self.prices = np.zeros(len(master.problem.case.renewables))
        self._worst = {t: int(master.program.add_columns(1, cost=1.0)[0]) for t in master.periods}
        self.pools: dict[int, dict[Scenario, int]] = {t: {} for t in master.periods}
        """For each period, each scenario's row."""
        self._charged: set[int] = set()
        self._slack = 0.0

    def weigh_worst_cases(self, weight: float) -> None:
        self.master.program.set_costs(np.array(list(self._worst.values())), weight)

    def worst_values(self, solution: Solution) -> Floats:
        """What the master takes each period's worst case to be."""
        return solution.values[list(self._worst.values())]

    def add(self, period: int, scenario: Scenario) -> bool:
        cost = self.master.cost_of(scenario, period)
        if cost in self._charged:
            return False
        self._charged.add(cost)
        terms = [(1, [self._worst[period]]), (-1, [cost])]
        self.pools[period][scenario] = row = int(self.master.program.add_rows(terms, 0)[0])
        self._write_refund(scenario, row)
        return True

    def set_prices(self, prices: Floats) -> None:
        if (prices != self.prices).any():
            self.prices = prices
            self._write_refunds()

    def _write_refunds(self) -> None:
        for pool in self.pools.values():
            for scenario, row in pool.items():
                self._write_refund(scenario, row)

    def _refund(self, scenario: Scenario) -> list[tuple[float, Affine]]:
        """Products whose sum is the price of the temporal budget that a scenario spends."""
        uses = zip(scenario, self.master.uses(scenario), strict=True)
        return [(self.prices[entry.farm], use) for entry, use in uses]

    def _write_refund(self, scenario: Scenario, row: int) -> None:
        terms, factors = self._refund(scenario), defaultdict[int, float](float)
        for scale, expression in terms:
            for column, factor in expression.terms:
                factors[column] += scale * factor
        self.master.program.set_coefficients(row, factors)
        constant = sum(scale * expression.constant for scale, expression in terms)
        self.master.program.set_row_bounds(np.array([row]), -constant, np.inf)

    def add_obvious_scenarios(self) -> None:
        """The most wind and the least, widest bands first."""
        case = self.master.problem.case
        farms, count = case.renewables, int(min(case.spatial_budget, len(case.renewables)))
        for upward, widths in enumerate(
            (farms.forecast - farms.lower, farms.upper - farms.forecast)
        ):
            for t in self.master.periods:
                order = np.argsort(-widths[:, t], kind="stable")[: count + SPARE_ENTRIES].tolist()
                self.add(t, tuple(Entry(t, j, bool(upward)) for j in order if widths[j, t]))

    def learn_from(self, other: "PeriodSubproblem", periods: range) -> None:
        for period in periods:
            self.master.second[period].watch(other.master.first[period].watched)
            for scenario in other.pools[period]:
                self.add(period, scenario)

    def worst_case(self, solution: Solution, period: int) -> WorstCase:
        return self.search(solution, period).worst_case(self.prices, self._slack)

    def worst_day(self, solution: Solution) -> tuple[float, Floats]:
        searches = self.searches(solution)
        worst = [self.worst_case(solution, t) for t in self.master.periods]
        day = day_of(searches, [s.most_curtailed(worst[t]).use for t, s in enumerate(searches)])
        return sum(found.bound for found in worst), day.outputs

    def challenge(self, solution: Solution, tolerance: float) -> bool:
        self._slack = _SLACK * tolerance
        # A hard proof is wasted on a plan that an easy search would change anyway.
        if self._challenge(solution, tolerance, hard=False):
            return True
        return self._proving and self._challenge(solution, tolerance, hard=True)

    def _challenge(self, solution: Solution, tolerance: float, hard: bool) -> bool:
        learned = False
        for period in self.master.periods:
            search = self.search(solution, period)
            allowed = solution.values[self._worst[period]] + tolerance
            worst = search.worst_case(self.prices, self._slack, allowed if hard else -np.inf)
            for outcome in worst.outcomes[:_SCENARIOS_AT_ONCE]:
                if outcome.severity > (False, allowed):
                    learned |= self._learn(search, period, outcome)
        return learned

    def _learn(self, search: PeriodSearch, period: int, outcome: Outcome) -> bool:
        response = outcome.response
        watched = self.master.second[period].watch(response.binding)
        order = priority_order(period, search.set, outcome.use, response.gradient, self.prices)
        return self.add(period, order) or watched
