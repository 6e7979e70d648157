"""The order in which schedules and bounds are sought."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

from solver.accg.budget_pricing import PricedSubproblem
from solver.accg.cautious_start import cautious_start, steps_before_caution
from solver.accg.descent import allowance, descend, descend_from_top, relax
from solver.accg.lagrangian_bound import Spans
from solver.accg.master import Master
from solver.accg.mixed_scenarios import Mixture, bound_by_weighted_periods
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.accg.side_work import SideWork
from solver.accg.whole_calls import WholeCalls
from solver.accg.whole_day import solve_whole_day
from solver.arrays import Floats
from solver.control import Exhausted
from solver.data.result import Options
from solver.model.uncertainty import most_uncertain_farms
from solver.program import Solution
from solver.record import Record
from solver.subproblem.exact_day import is_small_day

_POLISH = 1e-9
"""The share of the cost to which curved costs are refined, so that caps are right as printed."""
_PRICED_GAP = 5e-5
"""The bound under a temporal budget is slow to rise, so the schedule takes a tenth of the gap.
Below this share, the margin that the prices leave outweighs what more accuracy would gain."""
_MANY_FARMS, _ROUGH_GAPS = 20, (1e-2, 1e-3)
"""With more uncertain farms, a close proof is many times slower, so rough ones are shown first."""
_MOST_ROUNDS = 30
"""A guard only: each round finds a better schedule or joins spans."""
_SETTLING_WORK = 10_000
"""Rounds times units and farms times periods. With more, settling the caps of a large grid would
take longer than meeting the gap did."""
_PRICED_ROUNDS = 4
"""Each solves every period again, for a gain that shrinks from round to round."""
_MIXTURE_ROUNDS = (4, 2, 1)
"""Beside the first steps of the search for schedules, and then each later one. Rounds grow slower,
and these take about as long as a step. The prices mean little before the fourth."""


def solve_by_periods(problem: Problem, options: Options, record: Record) -> None:
    """For a temporal budget that cannot bind, so that only linking rows tie the periods."""
    day = PeriodSubproblem(Master(problem, range(problem.case.periods)))
    day.add_obvious_scenarios()
    search = _Search(day, record)
    relaxed = relax(day.master, options.gap)
    search.prove(day.master.lower_bound(relaxed), "Solving the relaxed day")
    for gap in search.approach(relaxed, options.gap):
        search.close_in(partial(record.is_within, gap), _MOST_ROUNDS if gap == options.gap else 1)
    search.calls.prove(search.best, search.tolerance)
    if options.settle_caps and record.gap_met and not record.caps_settled:
        case = problem.case
        search.tighten(record.settling_gap / case.periods)
        size = (len(case.units) + len(case.renewables)) * case.periods
        rounds = min(max(_SETTLING_WORK // size, 1), _MOST_ROUNDS)
        search.close_in(lambda: bool(record.caps_settled), rounds)


def solve_with_temporal_budget(problem: Problem, options: Options, record: Record) -> None:
    """Schedules and the bound are sought side by side, and meet only between their steps."""
    day = PricedSubproblem(Master(problem, range(problem.case.periods)))
    search, gap, side = _Search(day, record), options.gap, SideWork(problem)
    mixture = Mixture(side.problem, gap)

    def first_schedule() -> None:
        day.add_obvious_scenarios()
        search.prove(bound_by_weighted_periods(day, gap), "Solving the relaxed day")
        priced_gap = min(gap, max(gap / 10, _PRICED_GAP))
        for _ in search.approach(relax(day.master, priced_gap), priced_gap):
            pass

    def at_mixture_prices() -> Callable[[], None]:
        return partial(_improve_at_prices, search, day, mixture.prices, mixture.position)

    plans: list[Callable[[], Callable[[], None]]] = [
        lambda: first_schedule,
        at_mixture_prices,
        at_mixture_prices,
        lambda: partial(_improve_with_free_prices, search, day),
    ]
    for stage in range(_MOST_ROUNDS):
        work = plans[stage]() if stage < len(plans) else lambda: None
        rounds = _MIXTURE_ROUNDS[min(stage, len(_MIXTURE_ROUNDS) - 1)]
        raising = partial(mixture.improve, rounds, record.upper_bound)
        side.run(work, raising, needless=lambda: record.gap_met)
        if not record.gap_met and mixture.is_worth_proving(record.upper_bound, record.lower_bound):
            search.prove(mixture.bound(), "Proving the lower bound")
        if stage == 0 and not record.gap_met:
            mixture.let_periods_react()
        if record.gap_met or (mixture.finished and stage + 1 >= len(plans)):
            break
    search.calls.prove(search.best, search.tolerance)
    if is_small_day(problem.case):
        tolerance = allowance(day.master, gap, search.best)
        if not record.gap_met:
            solve_whole_day(problem, day.master.position(search.best), tolerance, record)
        if options.settle_caps and record.gap_met and not record.caps_settled:
            tolerance = min(tolerance, record.settling_gap / problem.case.periods)
            solve_whole_day(problem, day.master.position(search.best), tolerance, record)


def _improve_at_prices(
    search: "_Search", day: PricedSubproblem, prices: Floats, position: Floats
) -> None:
    """The mixture's prices and caps come from a convex problem, so no kink has trapped them."""
    day.hold_prices(prices, position)
    for start in (position, day.master.position(search.best)):
        if found := descend(day, start, search.tolerance / 5):
            search.improve(search.spans.solve(day, found, search.tolerance / 2)[1])
            return


def _improve_with_free_prices(search: "_Search", day: PricedSubproblem) -> None:
    """Let the prices move, then look for better caps at those prices, while that is worthwhile."""
    day.free_prices(search.best)
    search.improve(day.master.position(search.best))
    worthwhile = search.tolerance * len(day.master.periods)
    for _ in range(_PRICED_ROUNDS):
        if search.record.gap_met:
            return
        cost = search.best.objective
        day.set_prices(day.prices_of(search.best))
        bound, position = search.spans.solve(day, search.best, search.tolerance / 2)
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
        self._day, self._master, self.record = day, day.master, record
        self.calls = WholeCalls(day, record)

    @cached_property
    def spans(self) -> Spans:
        return Spans(self._master.problem)

    def prove(self, bound: float, stage: str) -> None:
        self.record.prove(bound)
        self.record.iterate(stage, self._master.scenarios)

    def approach(self, relaxed: Solution, gap: float) -> Iterator[float]:
        """Find a schedule to each accuracy that is yielded. The last is `gap`, unless it is met."""
        many = most_uncertain_farms(self._master.problem.case) > _MANY_FARMS
        first, *later = (*(rough for rough in _ROUGH_GAPS if many and rough > gap), gap)
        self._find_first_schedule(relaxed, first)
        yield first
        for closer in later:
            if not self.record.gap_met:
                self.tighten(allowance(self._master, closer, relaxed))
                yield closer

    def _find_first_schedule(self, relaxed: Solution, gap: float) -> None:
        self.tolerance = allowance(self._master, gap, relaxed)
        self._polish = min(self.tolerance / 20, _POLISH * max(abs(relaxed.objective), 1.0))
        accuracy = self.tolerance / 20, self._polish
        problem, position = self._master.problem, self._master.position(relaxed)
        try:
            with problem.clock.at_most(steps_before_caution(problem.case)):
                if found := descend(self._day, position, *accuracy):
                    self._accept(found)
        except Exhausted:
            self._day.forget_searches()
            self.calls = WholeCalls(self._day, self.record)
            if cautious := cautious_start(self._day, relaxed):
                self._accept(cautious)
            if self.record.gap_met:
                return
            if found := descend(self._day, position, *accuracy):
                self._accept(found)
        if found is None:
            self._accept(descend_from_top(self._day, *accuracy))

    def close_in(self, done: Callable[[], bool], rounds: int) -> None:
        """Solve the periods for a bound and better caps, and the day at those caps, in turn."""
        for round_number in range(0 if done() else rounds):
            bound, position = self.spans.solve(self._day, self.best, self.tolerance / 3)
            self.prove(bound, "Proving the lower bound")
            if done():
                return
            improved = self.improve(position)
            if done() or round_number + 1 == rounds:
                return
            if self.spans.cut_short:
                continue
            joined = (round_number > 1 or not improved) and self.spans.join_unsettled()
            if not (improved or joined):
                return

    def tighten(self, tolerance: float) -> None:
        """Solve the day again more closely, since the best objective held only to the old one."""
        self.tolerance = min(self.tolerance, tolerance)
        if found := self._descend(self._master.position(self.best)):
            self.best = found
            cost = self.record.upper_bound
            # A schedule costs an audit, and the next round is likely to bring a better one.
            if cost is None or cost - found.objective > tolerance * len(self._master.periods) / 4:
                self._accept(found)

    def improve(self, position: Floats) -> bool:
        found = self._descend(position)
        if found is None or found.objective >= self.best.objective - self.tolerance / 10:
            return False
        self._accept(found)
        return True

    def _descend(self, position: Floats) -> Solution | None:
        return descend(self._day, position, self.tolerance / 20, self._polish)

    def _accept(self, solution: Solution) -> None:
        self.best = solution
        if self._master.holds_standing_reserve(solution):
            self.calls.offer(solution, self.tolerance)
        else:
            self._day.offer(solution, self.record)
        self.record.iterate("Improving the schedule", self._master.scenarios)
