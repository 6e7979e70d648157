"""The lower bound: price the rows that link spans of periods, and solve each span exactly."""

import itertools
from dataclasses import dataclass

import numpy as np

from solver.accg.branch_and_bound import Optimum, Tree
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.arrays import Bools, Floats
from solver.model.costs import day_ahead_costs
from solver.program import Solution

_FIRST_SHARE, _GROWTH = 0.01, 5
"""Of a tree's most work. The day has no bound until every span has one, so a hard span stops early
at first. A usual one needs less than this."""


@dataclass(frozen=True)
class _Incumbent:
    """The day's best solution, as the spans need it."""

    day: PeriodSubproblem
    position: Floats
    reserves_held: Bools
    values: Floats
    """Of the model's variables."""
    costs: Floats
    """Each period's, with its worst case."""
    row_prices: Floats


class _Span:
    def __init__(self, problem: Problem, periods: range) -> None:
        problem.clock.check()
        self.periods = periods
        self.subproblem = PeriodSubproblem(Master(problem, periods), proving=False)
        self.better: Optimum | None = None
        """The span's optimum, when it is better than the day's plan."""
        self._prices, self._bound = b"", -np.inf
        self._share, self.cut_short = _FIRST_SHARE, False

    def solve(self, incumbent: _Incumbent, tolerance: float) -> float:
        """The span's share of the lower bound."""
        periods, master, day = self.periods, self.subproblem.master, incumbent.day
        charged, constant, linking = master.day.charge(incumbent.row_prices, incumbent.values)
        value = incumbent.costs[periods].sum() + charged
        prices = np.append(linking, day.prices).round(9).tobytes()
        self.better, self.cut_short = None, False
        if prices != self._prices or value - self._bound > 1.2 * tolerance * len(periods):
            self.subproblem.set_prices(day.prices)
            self.subproblem.learn_from(day, periods)
            for period in periods:
                master.second[period].offer_reserves(incumbent.reserves_held[:, period])
            tree = Tree(self.subproblem, tolerance)
            optimum = tree.search(incumbent.position[:, periods], value, self._share)
            self.cut_short = optimum.cut_short
            self._share = min(self._share * (_GROWTH if self.cut_short else 1), 1.0)
            self._prices, self._bound = prices, optimum.bound
            self.better = optimum if optimum.value < value - tolerance / 2 else None
        return self._bound + constant


class Spans:
    """Each span starts as one period. Those whose best plan the linking rows forbid are joined."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._spans = [_Span(problem, range(t, t + 1)) for t in range(problem.case.periods)]

    def solve(
        self, day: PeriodSubproblem, solution: Solution, tolerance: float
    ) -> tuple[float, Floats]:
        """The bound at this solution's duals, and the position that the spans would choose."""
        master = day.master
        plan, worst = master.plan(solution), [day.worst_case(solution, t) for t in master.periods]
        model, position = self._problem.model, master.position(solution)
        incumbent = _Incumbent(
            day,
            position.copy(),
            model.reserves_held(plan) > 0,
            master.day.values(solution),
            day_ahead_costs(model, plan) + [w.bound for w in worst],
            master.day.row_prices(solution),
        )
        bounds = self._problem.map(lambda span: span.solve(incumbent, tolerance), self._spans)
        for span in self._spans:
            if span.better:
                day.learn_from(span.subproblem, span.periods)
                position[:, span.periods] = span.better.position
        return sum(bounds), position

    @property
    def cut_short(self) -> bool:
        return any(span.cut_short for span in self._spans)

    def join_unsettled(self) -> bool:
        """Join each span that would leave the day's plan to both its neighbours."""
        groups = [self._spans[:1]]
        for before, span in itertools.pairwise(self._spans):
            if before.better or span.better:
                groups[-1].append(span)
            else:
                groups.append([span])
        joined = len(groups) < len(self._spans)
        self._spans = [group[0] if len(group) == 1 else self._joined(group) for group in groups]
        return joined

    def _joined(self, group: list[_Span]) -> _Span:
        joined = _Span(self._problem, range(group[0].periods.start, group[-1].periods.stop))
        for span in group:
            joined.subproblem.learn_from(span.subproblem, span.periods)
        return joined
