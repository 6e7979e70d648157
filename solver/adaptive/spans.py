"""The lower bound: price the ramps between spans of periods, and solve each span exactly."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.adaptive.adversary import PeriodAdversary
from solver.adaptive.master import Master
from solver.adaptive.problem import Problem
from solver.adaptive.tree import Optimum, Tree
from solver.arrays import Floats
from solver.program import Solution

Branching = Callable[[Master], PeriodAdversary]


@dataclass
class _Span:
    adversary: PeriodAdversary
    prices: Floats | None = None
    optimum: Optimum | None = None
    constant: float = 0.0

    @property
    def periods(self) -> range:
        return self.adversary.master.periods


class Spans:
    """Each span starts as one period. Those whose best plan the ramps forbid are joined."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._spans = [self._new_span(range(t, t + 1)) for t in range(problem.case.periods)]

    def _new_span(self, periods: range) -> _Span:
        return _Span(PeriodAdversary(Master(self._problem, periods)))

    def solve(
        self, day: PeriodAdversary, solution: Solution, tolerance: float
    ) -> tuple[float, Floats]:
        """The bound at this solution's ramp prices, and the caps that each span would choose."""
        prices, caps = day.master.ramping.prices(solution), day.master.caps(solution)

        def solve_span(span: _Span) -> Optimum:
            master, periods = span.adversary.master, span.periods
            ends = prices[:, :, [t for t in (periods.start, periods.stop) if 0 < t < caps.shape[1]]]
            ends = np.r_[ends.ravel(), day.prices]
            if (
                span.optimum
                and span.optimum.gain <= tolerance
                and np.allclose(ends, span.prices, 0, 1e-9)
            ):
                return span.optimum
            span.adversary.set_prices(day.prices)
            span.adversary.learn_from(day, periods)
            for t in periods:
                master.second[t].offer_reserves(solution.values[day.master.first[t].reserve] > 0)
            span.prices, span.constant = ends, master.ramping.charge(prices)
            span.optimum = Tree(span.adversary, tolerance).search(caps[:, periods])
            return span.optimum

        with ThreadPoolExecutor(self._problem.threads) as pool:
            optima = list(pool.map(solve_span, self._spans))
        proposal = caps.copy()
        for span, optimum in zip(self._spans, optima, strict=True):
            if optimum.gain > tolerance / 2:
                day.learn_from(span.adversary, span.periods)
                proposal[:, span.periods] = optimum.caps
        return sum(o.bound for o in optima) + sum(span.constant for span in self._spans), proposal

    def join_unsettled(self, tolerance: float) -> bool:
        """Join each span that would leave the day's plan to both its neighbours."""
        unsettled = [bool(s.optimum and s.optimum.gain > tolerance / 2) for s in self._spans]
        groups: list[list[_Span]] = []
        for position, span in enumerate(self._spans):
            if position and (unsettled[position] or unsettled[position - 1]):
                groups[-1].append(span)
            else:
                groups.append([span])
        joined = len(groups) < len(self._spans)
        self._spans = [group[0] if len(group) == 1 else self._joined(group) for group in groups]
        return joined

    def _joined(self, group: list[_Span]) -> _Span:
        joined = self._new_span(range(group[0].periods.start, group[-1].periods.stop))
        for span in group:
            joined.adversary.learn_from(span.adversary, span.periods)
        return joined
