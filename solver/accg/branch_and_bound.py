"""Branch and bound over a master's choices, adding scenarios on the way."""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from solver.accg.descent import descend
from solver.accg.scenario_generation import Subproblem
from solver.arrays import Floats
from solver.program import Solution
from solver.record import Record

_MOST_WORK = 1e7
"""Nodes times rows. A count, not a time, so that the answer does not depend on the machine."""


@dataclass(frozen=True)
class Optimum:
    bound: float
    """Proven: no robust plan for these periods has a smaller value."""
    value: float
    """The least value found."""
    position: Floats
    cut_short: bool
    """The tree had more work to do, and a greater `share` would let it."""


class Tree:
    """Best bound first. `tolerance` is the dollars a period within which the optimum is proven."""

    def __init__(
        self, subproblem: Subproblem, tolerance: float, record: Record | None = None
    ) -> None:
        """A tree over the whole day reports its schedules and bounds to `record` as it goes."""
        self._record = record
        self._subproblem, self._master = subproblem, subproblem.master
        self._tolerance = tolerance
        self._gap = tolerance * len(self._master.periods)
        self._best: Solution | None = None
        self._value = np.inf

    def search(self, position: Floats, value: float | None = None, share: float = 1.0) -> Optimum:
        """Begin from this position, and from the value of a robust plan there if one is known.

        `share` is of the most work that any tree may do.
        """
        if value is None:
            self._try(position)
        else:
            self._value = value
        closed, work = np.inf, 0.0
        numbers = itertools.count()
        nodes: list[tuple[float, int, dict[int, int]]] = [(-np.inf, next(numbers), {})]
        while nodes and nodes[0][0] < self._value - self._gap and work < share * _MOST_WORK:
            inherited, _, fixed = heapq.heappop(nodes)
            if self._record:
                self._report(self._record, min(closed, inherited), last=False)
            work += self._master.program.rows
            bound, choice = self._bound(fixed, inherited)
            if choice is None:
                closed = min(closed, bound)
                continue
            # Only a leaf brings new scenarios, so of nodes that tie the newest comes first.
            bound = inherited if bound - inherited < self._gap / 100 else bound
            for side in (0, 1):
                heapq.heappush(nodes, (bound, -next(numbers), fixed | {choice: side}))
        bound = min(closed, nodes[0][0] if nodes else np.inf)
        if self._record:
            self._report(self._record, bound, last=True)
        position = self._master.position(self._best) if self._best else position
        return Optimum(bound, self._value, position, share < 1 and work >= share * _MOST_WORK)

    def _try(self, position: Floats) -> None:
        cutoff = self._value - self._gap / 10
        if found := descend(self._subproblem, position, self._tolerance / 5, cutoff=cutoff):
            self._best, self._value = found, found.objective

    def _report(self, record: Record, bound: float, last: bool) -> None:
        record.prove(bound)
        gain = (np.inf if record.upper_bound is None else record.upper_bound) - self._value
        # Each schedule costs an audit, so on the way only those that narrow the gap are offered.
        worth_offering = last or gain > self._value - bound
        offered = self._best and worth_offering and self._subproblem.offer(self._best, record)
        if offered or last:
            record.iterate("Searching whole days", self._master.scenarios)

    def _bound(self, fixed: dict[int, int], bound: float) -> tuple[float, int | None]:
        """A node's bound, and the choice to split it on; None if it is closed."""
        master, tried = self._master, False
        while True:
            master.kinks.release(fixed)
            solution = master.program.solve()
            if solution is None:
                return np.inf, None
            bound = max(bound, master.lower_bound(solution))
            missing = self._value - bound
            if missing <= self._gap:
                return bound, None
            errors, savings = master.kinks.violations(solution)
            # Far from the best value, branching gains more than accuracy does.
            accuracy = max(self._tolerance / 5, savings.sum() / 10 / len(master.periods))
            if master.refine(solution, accuracy):
                continue
            if savings.max(initial=0) > self._tolerance / 10 and errors[savings.argmax()] > 1e-7:
                return bound, int(savings.argmax())
            size = master.program.rows
            self._try(master.position(solution))
            if tried and master.program.rows == size:
                return bound, self._costly_choice(solution, errors * (errors > 1e-7))
            tried = True

    def _costly_choice(self, relaxed: Solution, errors: Floats) -> int | None:
        """The relaxed duals blame no choice, so ask those of the LP in which all are made."""
        if not errors.any():
            return None
        self._master.hold(self._master.position(relaxed))
        held = self._master.program.solve()
        savings = errors * (self._master.kinks.prices(held) if held else 0)
        return int((savings if savings.max() > self._tolerance / 10 else errors).argmax())
