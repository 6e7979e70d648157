"""The proven worst day under a temporal budget, by branch and bound. For small cases only.

Cost is convex, so within a box of uses no day costs more than the best mixture of each period's
extreme points that keeps the temporal budget on average. Where a mixture overstates the day at its
mean, the box is split there.
"""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.control import Clock
from solver.data.case import Case
from solver.program import Program
from solver.subproblem.costly_day import Day, add_mixture, climb_day, day_of
from solver.subproblem.period import PeriodSearch

_PROVEN = 1e-4  # $: well below the cent to which costs are shown.
_MOST_NODES = 2000
"""A few seconds' work. The bound holds when they run out, and the rest is shown as the margin."""
_MOST_FARMS, _MOST_FARM_PERIODS = 6, 16
"""Beyond these, the vertices of a period, and the tree over the day, outgrow those nodes."""


@dataclass(frozen=True)
class _Box:
    """One period's range of uses, with its extreme points and their costs."""

    least: Floats
    most: Floats
    uses: Floats
    costs: Floats


def _box(search: PeriodSearch, least: Floats, most: Floats) -> _Box:
    uses = search.set.extreme_uses(least, most)
    return _Box(least, most, uses, search.model.costs(search.set.outputs(uses))[0])


def is_small_day(case: Case) -> bool:
    uncertain = case.renewables.upper > case.renewables.lower
    return bool(
        uncertain.sum() <= _MOST_FARM_PERIODS and uncertain.sum(axis=0).max() <= _MOST_FARMS
    )


def worst_day(
    case: Case, searches: list[PeriodSearch], clock: Clock, allowed: float | None = None
) -> tuple[float, Day]:
    """A bound on every day's cost, and the worst day found. Every outcome must be covered.

    With `allowed`, the search ends as soon as it is known whether some day costs more than that.
    """
    root = [_box(search, -search.set.most_down, search.set.most_up) for search in searches]
    best = day_of(searches, [0 * box.most for box in root])
    numbers, closed = itertools.count(), 0.0
    nodes = [(-np.inf, next(numbers), root)]
    for _ in range(_MOST_NODES):
        if not nodes or -nodes[0][0] <= best.cost + _PROVEN:
            break
        if allowed is not None and not best.cost <= allowed < -nodes[0][0]:
            break
        boxes = heapq.heappop(nodes)[2]
        weights = _best_mixture(case, boxes, clock)
        if weights is None:
            continue
        mixed = np.array([w @ box.costs for w, box in zip(weights, boxes, strict=True)])
        day = day_of(searches, [w @ box.uses for w, box in zip(weights, boxes, strict=True)])
        if day.cost > best.cost:
            best = climb_day(case, searches, day, clock)
        if mixed.sum() <= best.cost + _PROVEN:
            closed = max(closed, mixed.sum())
            continue
        t = int(np.argmax(mixed - [outcome.response.cost for outcome in day.outcomes]))
        for half in _split(searches[t], boxes[t], weights[t]):
            heapq.heappush(
                nodes, (-mixed.sum(), next(numbers), [*boxes[:t], half, *boxes[t + 1 :]])
            )
    return max(best.cost, closed, -nodes[0][0] if nodes else 0.0), best


def _best_mixture(case: Case, boxes: list[_Box], clock: Clock) -> list[Floats] | None:
    program = Program(clock, presolve="off")
    budgets = program.add_empty_rows(len(case.renewables), -np.inf, case.temporal_budget)
    mixtures = [add_mixture(program, budgets, box.uses, box.costs) for box in boxes]
    solution = program.solve()
    if solution is None:
        return None
    return [np.maximum(solution.values[columns], 0) for columns in mixtures]


def _split(search: PeriodSearch, box: _Box, weights: Floats) -> list[_Box]:
    mean, mixed = weights @ box.uses, box.uses[weights > 0]
    farm = int(np.argmax(weights @ np.abs(box.uses - mean) * (search.set.rise + search.set.fall)))
    both_ways = mixed[:, farm].min() < 0 < mixed[:, farm].max()
    lower_most, upper_least = box.most.copy(), box.least.copy()
    lower_most[farm] = upper_least[farm] = 0.0 if both_ways else mean[farm]
    return [_box(search, box.least, lower_most), _box(search, upper_least, box.most)]
