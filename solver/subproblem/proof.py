"""The proof of a period's worst case: enclose the set, or if that is hard, take it apart."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.control import Clock
from solver.model.redispatch import Redispatch
from solver.model.uncertainty import SPENT, PeriodSet
from solver.subproblem.enclosure import Enclosure
from solver.subproblem.stresses import Stresses

FEW_FARMS = 4
"""So few that listing their extreme points is quicker than enclosing them."""

_LISTABLE_POINTS = 6000
"""A list of this many takes a few seconds, which bounds what a failed enclosure can cost."""
_FEW_ISLANDS, _LISTABLE_IN_ISLANDS = 3, 8  # Each island doubles an enclosure's vertices.
_EASY_VERTICES = 40
"""A close proof is tried up to this size, which is a few limits that bind together."""
_MOST_VERTICES = 10_000
"""Past this, splitting the set on one farm is quicker than cutting on."""
_EXACT = 1e-4  # $: far below a printed cent, and above the solver's rounding
_POINTS_TRIED = 3
"""The worst few of a list become scenarios together, which saves rounds."""


class Proof:
    """Proves a bound within `slack` dollars of the worst outcome, or a tenth of that if it is easy.

    `try_use` is told of each use that may be bad, and returns the worst value so far. A hard proof
    is given up once that is above `enough`.
    """

    def __init__(
        self,
        model: Redispatch,
        outcomes: PeriodSet,
        prices: Floats,
        try_use: Callable[[Floats], float],
        clock: Clock,
        slack: float,
        enough: float,
    ) -> None:
        self._model, self._set, self._prices = model, outcomes, prices
        self._try_use, self._clock = try_use, clock
        self._slack, self._enough = slack, enough
        self._worst = -np.inf

    def bound(self) -> float:
        """No outcome's value is greater. Infinite if one is not covered, or on giving up."""
        return max(self._bound(self._set, np.zeros(len(self._prices)), None), self._worst)

    @cached_property
    def _stresses(self) -> Stresses:
        return Stresses(self._model, self._set, self._clock)

    def _bound(self, part: PeriodSet, fixed: Floats, partial: int | None) -> float:
        """The bound for a part of the set in which some farms' uses are `fixed`.

        Only one farm of an extreme point lies inside its range: `partial`, if it has been chosen.
        """
        free = int(part.uncertain.sum())
        if part is not self._set and self._worst > self._enough:
            return np.inf
        islands = set(self._model.source_island[self._model.farm_sources][part.uncertain])
        if free <= FEW_FARMS or (len(islands) > _FEW_ISLANDS and free <= _LISTABLE_IN_ISLANDS):
            return self._list(part, fixed)
        enclosure, points = Enclosure(self._stresses, part, self._prices), part.extreme_points
        listable = points <= _LISTABLE_POINTS
        most_vertices = points // 4 if listable else _MOST_VERTICES
        refund = float(self._prices @ np.abs(fixed))

        def settle(slack: float, vertices: int, enough: float) -> bool:
            def allowed_after(use: Floats) -> float:
                self._worst = self._try_use(fixed + use)
                return np.inf if self._worst > enough else self._worst + refund + slack

            return enclosure.settle(allowed_after(0 * fixed), allowed_after, vertices)

        if part is self._set and settle(max(_EXACT, self._slack / 10), _EASY_VERTICES, np.inf):
            return enclosure.proven
        if self._worst > self._enough:
            return np.inf
        if part is self._set:
            # The close attempt took on coordinates that the slack makes needless.
            enclosure = Enclosure(self._stresses, part, self._prices)
        if settle(self._slack, most_vertices, self._enough):
            return np.inf if self._worst > self._enough else enclosure.proven - refund
        if listable:
            return self._list(part, fixed)
        blame = (enclosure.blame + SPENT) * part.widths * (np.arange(len(fixed)) != partial)
        return self._split(part, fixed, partial, int(blame.argmax()))

    def _split(self, part: PeriodSet, fixed: Floats, partial: int | None, farm: int) -> float:
        end = -part.most_down[farm] or part.most_up[farm]
        bound = self._bound(part.without(farm, end > 0), fixed, partial)
        if abs(end) <= part.budget + SPENT:
            moved = fixed + end * (np.arange(len(fixed)) == farm)
            bound = max(bound, self._bound(part.fixing(farm, end), moved, partial))
        if partial is None and part.can_leave_remainder:
            bound = max(bound, self._bound(part.without(farm, end < 0), fixed, farm))
        return bound

    def _list(self, part: PeriodSet, fixed: Floats) -> float:
        uses = part.extreme_uses(-part.most_down, part.most_up)
        if not self._prices.any():
            # With budget to spare, a farm that rests lies between two outcomes in which it moves.
            between = ((uses == 0) & (part.most_up > 0) & (part.most_down > 0)).any(axis=1)
            uses = uses[~between | (np.abs(uses).sum(axis=1) >= part.budget - SPENT)]
        uses = fixed + uses
        values = self._model.costs(self._set.outputs(uses))[0] - np.abs(uses) @ self._prices
        for point in np.argsort(-values, kind="stable")[:_POINTS_TRIED]:
            self._worst = self._try_use(uses[point])
        return float(values.max())
