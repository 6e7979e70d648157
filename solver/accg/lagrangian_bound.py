"""The lower bound: price the ramps between spans of periods, and solve each span exactly."""

import itertools
from dataclasses import dataclass

import numpy as np

from solver.accg.branch_and_bound import Optimum, Tree
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodAdversary
from solver.arrays import Bools, Floats
from solver.data.schedule import Plan
from solver.model.costs import day_ahead_costs
from solver.program import Solution


@dataclass(frozen=True)
class _Incumbent:
    """The day's best solution, as the spans need it."""

    day: PeriodAdversary
    plan: Plan
    costs: Floats
    """Each period's, with its worst case."""
    ramp_prices: Floats

    def reserves_held(self, period: int) -> Bools:
        return np.array([self.plan.reserve_up[:, period], self.plan.reserve_down[:, period]]) > 0


class _Span:
    def __init__(self, problem: Problem, periods: range) -> None:
        problem.clock.check()
        self.periods = periods
        self.adversary = PeriodAdversary(Master(problem, periods), proving=False)
        self.better: Optimum | None = None
        """The span's optimum, when it is better than the day's plan."""
        self._prices, self._bound = b"", -np.inf

    def solve(self, incumbent: _Incumbent, tolerance: float) -> float:
        """The span's share of the lower bound."""
        periods, master, day = self.periods, self.adversary.master, incumbent.day
        charged, constant = master.ramping.charge(incumbent.ramp_prices, incumbent.plan)
        value = incumbent.costs[periods].sum() + charged
        ends = [t for t in (periods.start, periods.stop) if t < len(incumbent.costs)]
        prices = np.append(incumbent.ramp_prices[:, :, ends], day.prices).round(9).tobytes()
        self.better = None
        if prices != self._prices or value - self._bound > 1.2 * tolerance * len(periods):
            self.adversary.set_prices(day.prices)
            self.adversary.learn_from(day, periods)
            for period in periods:
                master.second[period].offer_reserves(incumbent.reserves_held(period))
            optimum = Tree(self.adversary, tolerance).search(incumbent.plan.caps[:, periods], value)
            self._prices, self._bound = prices, optimum.bound
            self.better = optimum if optimum.value < value - tolerance / 2 else None
        return self._bound + constant


class Spans:
    """Each span starts as one period. Those whose best plan the ramps forbid are joined."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._spans = [_Span(problem, range(t, t + 1)) for t in range(problem.case.periods)]

    def solve(
        self, day: PeriodAdversary, solution: Solution, tolerance: float
    ) -> tuple[float, Floats]:
        """The bound at this solution's ramp prices, and the caps that the spans would choose."""
        master = day.master
        plan, worst = master.plan(solution), [day.worst_case(solution, t) for t in master.periods]
        costs = day_ahead_costs(self._problem.case, plan).sum(axis=0) + [w.bound for w in worst]
        incumbent = _Incumbent(day, plan, costs, master.ramping.prices(solution))
        bounds = self._problem.map(lambda span: span.solve(incumbent, tolerance), self._spans)
        caps = plan.caps.copy()
        for span in self._spans:
            if span.better:
                day.learn_from(span.adversary, span.periods)
                caps[:, span.periods] = span.better.caps
        return sum(bounds), caps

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
            joined.adversary.learn_from(span.adversary, span.periods)
        return joined
