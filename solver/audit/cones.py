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
from solver.audit.linear import append_rows, has_optimum, new_model, set_row_bounds

# A little more than the dispatcher allows, so that an outcome exposed here fails there too.
_EXTRA_SLACK = 1e-6
_ROUNDING = 2e-7
_MOST_IDLE_ROWS = 12
_ROWS_AT_ONCE = 3

Strongest = Callable[[Floats, Floats], tuple[Floats, Floats, float]]
"""For a value on each MW and a price on each budget: the best deviation, its MW and its worth."""


@dataclass(frozen=True, eq=False)
class _Sum:
    """`moves @ x + farms @ w <= limit + dollars * (target + the priced budget)`."""

    moves: Floats
    farms: Floats
    dollars: float
    limit: float
    worst: Floats
    """The deviation that loads it most."""
    output: Floats
    load: float


@dataclass(frozen=True)
class _Cone:
    """Spanned by the limits that it has not dropped, and by some sums."""

    dropped: frozenset[_Sum] = frozenset()
    sums: tuple[_Sum, ...] = ()

    def exchange(self, old: _Sum, new: _Sum) -> "_Cone":
        return _Cone(self.dropped | {old}, (*(one for one in self.sums if one is not old), new))


class ConeSearch:
    def __init__(self, dispatcher: Dispatcher, strongest: Strongest) -> None:
        self._strongest, self._clock = strongest, dispatcher.clock
        recourse = dispatcher.recourse
        self._prices = np.zeros(recourse.farms.shape[1])
        give = np.full(recourse.islands, dispatcher.slack + _EXTRA_SLACK)
        least, most = np.r_[0 * recourse.size, -give], np.r_[recourse.size, give]
        self._limits = []
        for moves, farms, limit in zip(*_one_sided_rows(dispatcher), strict=True):
            self._clock.check()
            one = self._sum(moves, farms, 0.0, limit)
            if np.maximum(moves * least, moves * most).sum() + one.load > limit:
                self._limits.append(one)
        # Dollars are turned into MW at a typical price, so that one tolerance suits every row.
        paid = recourse.price[recourse.price > 0]
        scale = 1 / float(np.quantile(paid, 0.25) if len(paid) else 1.0)
        dollars = np.r_[recourse.price, 0 * give] * scale
        self._cost = self._sum(dollars, self._prices, scale, -recourse.fixed * scale)
        self._limit_moves = np.reshape([one.moves for one in self._limits], (-1, len(most)))
        self._limit_room = np.array([one.limit - one.load for one in self._limits])
        self._model = new_model(np.r_[0 * most, 1.0], np.r_[least, 0.0], np.r_[most, np.inf])
        self._rows: list[_Sum] = []

    def prove(self, prices: Floats, target: float, expose: Callable[[Floats], float]) -> float:
        """A bound on every outcome's cost less its priced budget. An infinite target asks only
        that every outcome can be met.

        `expose` is handed each deviation that fails or passes the target, and gives the new target.
        """
        self._prices, cost = prices, self._cost
        priced = self._sum(cost.moves, cost.farms, cost.dollars, cost.limit)
        cones = [_Cone(sums=(priced,) if target < np.inf else ())]
        while cones:
            self._clock.check()
            cone = cones.pop()
            shortfall, weights = self._shortfall(cone, target if target < np.inf else 0.0)
            if shortfall <= _ROUNDING:
                continue
            inner, overstated = self._combine(weights)
            if shortfall - overstated > _ROUNDING / 2 and (raised := expose(inner.worst)) > target:
                target = raised
                cones.append(cone)
            elif overstated > _ROUNDING / 10:
                cones += self._divide(cone, weights, overstated)
            else:
                raise Undecided("an outcome is too near a limit to tell whether it can be met")
        return target

    def _sum(self, moves: Floats, farms: Floats, dollars: float, limit: float) -> _Sum:
        return _Sum(moves, farms, dollars, limit, *self._strongest(farms, dollars * self._prices))

    def _combine(self, weights: dict[_Sum, float]) -> tuple[_Sum, float]:
        """The weighted sum, and by how much its parts' own worst outcomes overstate its load."""
        total = sum(weights.values())
        shares = np.array(list(weights.values())) / total
        parts = zip(*((s.moves, s.farms, s.dollars, s.limit, s.load) for s in weights), strict=True)
        moves, farms, dollars, limit, load = (shares @ np.array(part) for part in parts)
        inner = self._sum(moves, farms, dollars, limit)
        return inner, total * (load - inner.load)

    def _divide(self, cone: _Cone, weights: dict[_Sum, float], overstated: float) -> list[_Cone]:
        """Cut between the two sums that most disagree on the worst outcome, where it changes."""
        parts, shares = list(weights), np.array(list(weights.values()))
        loads = np.array([one.farms for one in parts]) @ np.array([one.output for one in parts]).T
        refunds = [np.abs(one.worst) @ self._prices for one in parts]
        loads -= np.outer([one.dollars for one in parts], refunds)
        regrets = loads.diagonal()[:, None] - loads
        disagreement = np.minimum(shares[:, None] * regrets, shares * regrets.T)
        # Where no two disagree by enough, the cut goes through them all, at the duals.
        if disagreement.max() > overstated / 100:
            a, b = sorted(divmod(int(disagreement.argmax()), len(parts)), key=shares.__getitem__)
            weights = {parts[a]: regrets[b, a], parts[b]: regrets[a, b]}
        inner = self._combine(weights)[0]
        return [cone.exchange(one, inner) for one in weights]

    def _shortfall(self, cone: _Cone, target: float) -> tuple[float, dict[_Sum, float]]:
        """By how much the best re-dispatch misses the cone's sums, and the duals of those."""
        idle = set(self._rows).difference(cone.sums, self._limits) | cone.dropped
        self._drop(idle)
        self._hold(cone.sums)
        while True:
            room = [
                np.inf if one in idle else one.limit - one.load + one.dollars * target
                for one in self._rows
            ]
            set_row_bounds(self._model, np.full(len(room), -np.inf), np.array(room))
            if not has_optimum(self._model):
                raise Undecided("HiGHS found no solution where one exists")
            solution = self._model.getSolution()
            values = np.array(solution.col_value)
            excess = self._limit_moves @ values[:-1] - self._limit_room - values[-1]
            broken = (self._limits[k] for k in np.argsort(-excess)[: (excess > 1e-9).sum()])
            missing = [one for one in broken if one not in idle and one not in self._rows]
            if not missing:
                duals = zip(self._rows, solution.row_dual, strict=True)
                weights = {one: -dual for one, dual in duals if dual < -1e-12 and one not in idle}
                return float(values[-1]), weights
            self._hold(missing[:_ROWS_AT_ONCE])

    def _hold(self, sums: Iterable[_Sum]) -> None:
        if new := [one for one in sums if one not in self._rows]:
            matrix = np.array([np.append(one.moves, -1.0) for one in new])
            append_rows(self._model, matrix, np.full(len(new), -np.inf), np.full(len(new), np.inf))
            self._rows += new

    def _drop(self, idle: set[_Sum]) -> None:
        numbers = [k for k, one in enumerate(self._rows) if one in idle]
        if len(numbers) > _MOST_IDLE_ROWS:
            self._model.deleteRows(len(numbers), np.array(numbers, np.int32))
            self._rows = [one for one in self._rows if one not in idle]


def _one_sided_rows(dispatcher: Dispatcher) -> tuple[Floats, Floats, Floats]:
    """`moves @ x + farms @ w <= limit`, where x ends with the slack of each island's balance."""
    recourse = dispatcher.recourse
    islands, lines = recourse.islands, slice(recourse.first_line, None)
    low, high = dispatcher.low - _EXTRA_SLACK, dispatcher.high + _EXTRA_SLACK
    low[:islands] = high[:islands] = recourse.high[:islands]
    moves = np.hstack([recourse.moves, np.eye(len(low), islands)])
    rows = np.column_stack([moves, recourse.farms, low, high])
    # A balance is exact, so it may be taken off a flow. That leaves an outcome less hold on it.
    for island, members in enumerate(recourse.farms[:islands] > 0):
        if members.any():
            rows[lines] -= np.median(recourse.farms[lines, members], axis=1)[:, None] * rows[island]
    sides = np.r_[np.delete(rows, -2, axis=1), -rows[:, :-1]]
    sides = sides[np.isfinite(sides[:, -1])]
    return sides[:, : moves.shape[1]], sides[:, moves.shape[1] : -1], sides[:, -1]
