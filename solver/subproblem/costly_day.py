"""A costly day within the temporal budget. It is a real outcome, but not proven the worst."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.control import Clock
from solver.data.case import Case
from solver.program import Program, SolverError
from solver.subproblem.period import Outcome, PeriodSearch


@dataclass(frozen=True)
class Day:
    outcomes: list[Outcome]
    outputs: Floats
    """[farm, period]."""

    @property
    def cost(self) -> float:
        return sum(outcome.response.cost for outcome in self.outcomes)

    @property
    def use(self) -> Floats:
        """[period, farm]."""
        return np.array([outcome.use for outcome in self.outcomes])


def day_of(searches: list[PeriodSearch], uses: list[Floats] | Floats) -> Day:
    pairs = list(zip(searches, uses, strict=True))
    outcomes = [search.outcome(use, 0 * use) for search, use in pairs]
    return Day(outcomes, np.array([search.set.outputs(use) for search, use in pairs]).T)


def add_mixture(
    program: Program, budgets: Ints, uses: Floats, costs: Floats, pure: bool = False
) -> Ints:
    """The weights of one period's outcomes, which spend the farms' budgets and earn their cost."""
    weights = program.add_columns(len(uses), 0, 1, -costs, integer=pure)
    program.add_rows([(1, weights[None])], 1, 1)
    program.add_entries(budgets, weights[:, None], np.abs(uses))
    return weights


def costly_day(
    case: Case, searches: list[PeriodSearch], candidates: list[tuple[Floats, Floats]], clock: Clock
) -> Day:
    """Pick one of each period's candidate uses by their costs, then climb."""
    program = Program(clock, mip_rel_gap=1e-4, mip_max_nodes=200, mip_allow_restart=False)
    budgets = program.add_empty_rows(len(case.renewables), -np.inf, case.temporal_budget)
    choices = []
    for uses, costs in candidates:
        choices.append((uses, add_mixture(program, budgets, uses, costs, pure=True)))
    calm = np.zeros(program.columns)
    calm[[picked[0] for _, picked in choices]] = 1
    program.suggest(calm)
    values = _solved(program)
    day = day_of(searches, [uses[values[picked].argmax()] for uses, picked in choices])
    return climb_day(case, searches, day, clock)


def climb_day(case: Case, searches: list[PeriodSearch], day: Day, clock: Clock) -> Day:
    """Follow the re-dispatch's duals to an extreme point of the set that costs no less."""
    while True:
        step = day_of(searches, _best_vertex(case, searches, day, clock))
        if step.cost <= day.cost + 1e-7:
            return step
        day = step


def _best_vertex(case: Case, searches: list[PeriodSearch], day: Day, clock: Clock) -> Floats:
    worth, most = np.zeros((2, *day.use.shape))
    gradient = np.array([outcome.response.gradient for outcome in day.outcomes])
    for t, (search, outcome) in enumerate(zip(searches, day.outcomes, strict=True)):
        band, upward = search.set, gradient[t] > 0
        # The slope says nothing of a fall that has yet to get below the farm's cap.
        visible = (band.rest >= band.forecast) | (band.outputs(outcome.use) < band.rest)
        worth[t] = np.abs(gradient[t]) * np.where(upward, band.rise, band.fall)
        most[t] = np.where(upward, band.most_up, band.most_down * visible) * (worth[t] > 0)
    program = Program(clock, presolve="off")
    use = program.add_columns(most.shape, 0, most, -worth)
    program.add_rows([(1, use)], upper=case.spatial_budget)
    program.add_rows([(1, use.T)], upper=case.temporal_budget)
    values = _solved(program)
    return np.sign(gradient) * np.clip(values[use], 0, most)


def _solved(program: Program) -> Floats:
    solution = program.solve()
    if solution is None:
        raise SolverError("HiGHS found no day in the set, where the forecast is one.")
    return solution.values
