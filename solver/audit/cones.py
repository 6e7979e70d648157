"""A proof for a period that has too many corners to list.

By Farkas's lemma an outcome fails, or costs more than a target, exactly when some weighted sum of
the re-dispatch's limits cannot be met. A few such sums span a cone of weights. If one re-dispatch
meets each of those sums at its own worst outcome, it meets every sum in the cone at every outcome.
If none does, the duals name a sum inside the cone, which either exposes a real outcome or divides
the cone into narrower ones. The first cone is spanned by the limits themselves, and so holds all.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.audit.dispatcher import Dispatcher
from solver.audit.findings import Undecided
from solver.audit.linear import append_rows, has_optimum, new_model

# A little more than the dispatcher allows, so that an outcome exposed here fails there too.
_EXTRA_SLACK = 2e-6
_ROUNDING = 2e-7
_MOST_IDLE_ROWS = 25


@dataclass(frozen=True, eq=False)
class _Sum:
    """`moves @ x + farms @ w <= limit + dollars * (target + the priced budget)`."""

    moves: Floats
    farms: Floats
    dollars: float
    limit: float
    worst: Floats
    """The deviation that loads it most."""
    load: float


Strongest = Callable[[Floats, Floats], tuple[Floats, float]]
"""For a value on each MW and a price on each budget: the best deviation and what it is worth."""


class ConeSearch:
    def __init__(self, dispatcher: Dispatcher, strongest: Strongest, prices: Floats) -> None:
        self._strongest, self._prices, self._clock = strongest, prices, dispatcher.clock
        recourse = dispatcher.recourse
        islands = recourse.islands
        # Each balance's slack is a column, so that balances are exact and may be added to limits.
        give = np.full(islands, dispatcher.slack + _EXTRA_SLACK)
        moves = np.hstack([recourse.moves, np.eye(len(recourse.low), islands)])
        self._least = np.r_[np.zeros(len(recourse.size)), -give]
        self._most = np.r_[recourse.size, give]
        low, high = dispatcher.low - _EXTRA_SLACK, dispatcher.high + _EXTRA_SLACK
        low[:islands] = high[:islands] = recourse.high[:islands]
        rows = np.column_stack([moves, recourse.farms, low, high])
        # Measuring flows against the farms' middle leaves an outcome the least hold on them.
        for island, members in enumerate(recourse.farms[:islands] > 0):
            if members.any():
                middle = np.median(recourse.farms[recourse.first_line :, members], axis=1)
                rows[recourse.first_line :] -= middle[:, None] * rows[island]
        moves, farms, low, high = np.split(rows, [len(self._most), -2, -1], axis=1)
        sides = zip(
            np.r_[moves, -moves], np.r_[farms, -farms], np.r_[high, -low][:, 0], strict=True
        )
        limits = [
            self._sum(move, farm, 0.0, limit) for move, farm, limit in sides if limit < np.inf
        ]
        scale = 1 / max(float(np.median(np.r_[recourse.price, 1.0])), 1e-3)
        cost = self._sum(np.r_[recourse.price, 0 * give] * scale, 0 * prices, scale, 0.0)
        self._limits = [cost, *filter(self._can_bind, limits)]
        self._limit_moves = np.array([one.moves for one in self._limits])
        self._limit_room = np.array([one.limit - one.load for one in self._limits])
        self._model = new_model(
            np.r_[0 * self._most, 1.0], np.r_[self._least, -1.0], np.r_[self._most, np.inf]
        )
        self._rows: list[_Sum] = []

    def prove(self, target: float, expose: Callable[[Floats], float], most_cones: float) -> float:
        """A bound on every outcome's priced cost, or infinity if the cones run out first.

        `expose` is handed each deviation that fails or passes the target, and gives the new target.
        """
        cones, tried = [frozenset(self._limits)], 0
        while cones:
            self._clock.check()
            if (tried := tried + 1) > most_cones:
                return np.inf
            cone = cones.pop()
            shortfall, weights = self._shortfall(cone, target)
            if shortfall <= _ROUNDING:
                continue
            # A sum that no outcome moves is the same all over the cone, and needs no dividing.
            weights = {
                one: w for one, w in weights.items() if one.farms.any() or self._prices.any()
            }
            inner = self._combine(weights)
            overstated = sum(w * one.load for one, w in weights.items())
            overstated -= inner.load * sum(weights.values())
            if shortfall - overstated > 0 and (raised := expose(inner.worst)) > target:
                target = raised
                cones.append(cone)
            elif overstated > _ROUNDING / 10:
                cones += [
                    cone - {one} | {inner} for one in sorted(weights, key=weights.__getitem__)
                ]
            else:
                raise Undecided("an outcome is too near a limit to tell whether it can be met")
        return target

    def _sum(self, moves: Floats, farms: Floats, dollars: float, limit: float) -> _Sum:
        return _Sum(moves, farms, dollars, limit, *self._strongest(farms, dollars * self._prices))

    def _combine(self, weights: dict[_Sum, float]) -> _Sum:
        shares = np.array(list(weights.values())) / sum(weights.values())
        parts = (
            [getattr(one, part) for one in weights]
            for part in ("moves", "farms", "dollars", "limit")
        )
        return self._sum(*(shares @ np.array(part) for part in parts))

    def _can_bind(self, one: _Sum) -> bool:
        most = np.maximum(one.moves * self._least, one.moves * self._most).sum()
        return bool(most + one.load > one.limit)

    def _shortfall(self, cone: frozenset[_Sum], target: float) -> tuple[float, dict[_Sum, float]]:
        """By how much the best re-dispatch misses the cone's sums, and the duals of those."""
        self._drop_idle_rows(cone)
        first = cone.intersection(self._limits[:1])
        self._hold(first | cone.difference(self._limits))
        while True:
            room = [
                one.limit - one.load + one.dollars * target if one in cone else np.inf
                for one in self._rows
            ]
            numbers = np.arange(len(room), dtype=np.int32)
            self._model.changeRowsBounds(len(room), numbers, np.full(len(room), -np.inf), room)
            if not has_optimum(self._model):
                raise Undecided("HiGHS found no solution where one exists")
            solution = self._model.getSolution()
            *moves, shortfall = solution.col_value
            excess = self._limit_moves @ moves - self._limit_room - max(shortfall, 0.0)
            broken = (self._limits[k] for k in np.argsort(-excess)[: (excess > 1e-9).sum()])
            missing = [one for one in broken if one in cone and one not in self._rows]
            if not missing:
                duals = zip(self._rows, solution.row_dual, strict=True)
                return shortfall, {one: -dual for one, dual in duals if dual < -1e-12}
            self._hold(missing[:3])

    def _hold(self, sums: Iterable[_Sum]) -> None:
        if new := [one for one in sums if one not in self._rows]:
            matrix = np.array([np.append(one.moves, -1.0) for one in new])
            append_rows(self._model, matrix, np.full(len(new), -np.inf), np.full(len(new), np.inf))
            self._rows += new

    def _drop_idle_rows(self, cone: frozenset[_Sum]) -> None:
        idle = [k for k, one in enumerate(self._rows) if one not in cone]
        if len(idle) > _MOST_IDLE_ROWS:
            self._model.deleteRows(len(idle), np.array(idle, np.int32))
            self._rows = [one for one in self._rows if one in cone]
