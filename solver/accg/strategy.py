"""The order in which schedules and bounds are sought."""

from solver.accg.budget_pricing import PricedSubproblem
from solver.accg.descent import allowance, descend, descend_from_top, relax
from solver.accg.lagrangian_bound import Spans
from solver.accg.master import Master
from solver.accg.mixed_scenarios import prove_by_mixed_scenarios
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.accg.whole_day import solve_whole_day
from solver.arrays import Floats
from solver.program import Solution
from solver.record import Record
from solver.subproblem.exact_day import is_small_day

_POLISH = 1e-9
"""The share of the cost to which curved costs are refined, so that caps are right as printed."""
_PRICED_GAP = 5e-5
"""Prices leave a margin of their own, so the schedule is refined this far whatever the gap."""
_MOST_ROUNDS = 30
"""A guard only: each round finds a better schedule or joins spans."""
_PRICED_ROUNDS = 4
"""Each solves every period again, for a gain that shrinks from round to round."""


def solve_by_periods(problem: Problem, gap: float, record: Record) -> None:
    """For a temporal budget that cannot bind, so that only linking rows tie the periods."""
    day = PeriodSubproblem(Master(problem, range(problem.case.periods)))
    day.add_obvious_scenarios()
    search = _Search(day, record)
    search.find_first_schedule(search.prove_relaxation(gap), gap)
    if record.gap_met:
        return
    spans, tolerance = Spans(problem), search.tolerance / 3
    for round_number in range(_MOST_ROUNDS):
        bound, position = spans.solve(day, search.best, tolerance)
        record.prove(bound)
        record.iterate("Proving the lower bound", day.master.scenarios)
        if record.gap_met:
            return
        improved = search.improve(position)
        if record.gap_met:
            return
        joined = (round_number > 1 or not improved) and spans.join_unsettled()
        if not (improved or joined):
            return


def solve_with_temporal_budget(problem: Problem, gap: float, record: Record) -> None:
    day = PricedSubproblem(Master(problem, range(problem.case.periods)))
    search, priced_gap = _Search(day, record), min(gap, _PRICED_GAP)
    # Scenarios that ignore the temporal budget would overstate the bound, so they come after it.
    search.prove_relaxation(gap)
    day.add_obvious_scenarios()
    search.find_first_schedule(relax(day.master, priced_gap), priced_gap)
    if not record.gap_met:
        _improve_with_prices(search, day)

    if not record.gap_met:
        prove_by_mixed_scenarios(problem, gap, record)
    if not record.gap_met and is_small_day(problem.case):
        tolerance = allowance(day.master, gap, search.best)
        solve_whole_day(problem, day.master.position(search.best), tolerance, record)


def _improve_with_prices(search: "_Search", day: PricedSubproblem) -> None:
    """Let the prices move, then look for better caps at those prices, while that is worthwhile."""
    problem = day.master.problem
    day.free_prices(search.best)
    search.improve(day.master.position(search.best))
    spans, worthwhile = Spans(problem), search.tolerance * problem.case.periods
    for _ in range(_PRICED_ROUNDS):
        cost = search.best.objective
        day.set_prices(day.prices_of(search.best))
        bound, position = spans.solve(day, search.best, search.tolerance / 2)
        if cost - bound - day.price_of_budgets < worthwhile:
            return
        day.free_prices(search.best)
        if not search.improve(position) or cost - search.best.objective < worthwhile:
            return


class _Search:
    """The whole day's master, with the best solution that it has had."""

    best: Solution
    tolerance: float
    """The gap, as dollars a period."""

    def __init__(self, day: PeriodSubproblem, record: Record) -> None:
        self._day, self._master, self._record = day, day.master, record

    def prove_relaxation(self, gap: float) -> Solution:
        relaxed = relax(self._master, gap)
        self._record.prove(self._master.lower_bound(relaxed))
        self._record.iterate("Solving the relaxed day", self._master.scenarios)
        return relaxed

    def find_first_schedule(self, relaxed: Solution, gap: float) -> None:
        self.tolerance = allowance(self._master, gap, relaxed)
        self._polish = min(self.tolerance / 20, _POLISH * max(abs(relaxed.objective), 1.0))
        accuracy = self.tolerance / 20, self._polish
        found = descend(self._day, self._master.position(relaxed), *accuracy)
        self._accept(found or descend_from_top(self._day, *accuracy))

    def improve(self, position: Floats) -> bool:
        found = descend(self._day, position, self.tolerance / 20, self._polish)
        if found is None or found.objective >= self.best.objective - self.tolerance / 10:
            return False
        self._accept(found)
        return True

    def _accept(self, solution: Solution) -> None:
        self.best = solution
        self._day.offer(solution, self._record)
        self._record.iterate("Improving the schedule", self._master.scenarios)
