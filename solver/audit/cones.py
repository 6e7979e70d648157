"""A proof for a period that has too many corners to list.

By Farkas's lemma an outcome fails, or costs more than a target, exactly when some weighted sum of
the re-dispatch's limits cannot be met. A few such sums span a cone of weights. If one re-dispatch
meets each of those sums at its own worst outcome, it meets every sum in the cone at every outcome.
If none does, the duals name a sum inside the cone, which either exposes a real outcome or divides
the cone into narrower ones. The first cone is spanned by the limits themselves, and so holds all.

A farm that is curtailed by more than it can fall absorbs its own fall: less is curtailed, and the
grid sees nothing. A cone may rely on that, and is then not divided once for each small farm.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.audit.dispatcher import Dispatcher
from solver.audit.findings import Undecided
from solver.audit.linear import append_rows, has_optimum, new_model, set_row_bounds
from solver.audit.uncertainty_set import Worst

# MW: a little more than the dispatcher allows, so that an outcome exposed here fails there too.
_EXTRA_SLACK = 1e-6
# MW: twice HiGHS's own feasibility tolerance.
_ROUNDING = 2e-7
# Deleting rows costs the warm start, so idle ones go in batches.
_MOST_IDLE_ROWS = 12
# Few limits bind together, and a warm start is cheap.
_ROWS_AT_ONCE = 3


Strongest = Callable[[Floats, Floats], Worst]
"""For a value on each farm's MW, and a price on each farm's budget."""


@dataclass(frozen=True, eq=False)
class _Sum:
    """`moves @ x + farms @ w <= limit + dollars * (target + the priced budget)`."""

    moves: Floats
    farms: Floats
    dollars: float
    limit: float
    worst: dict[frozenset[int], Worst] = field(default_factory=dict)
    """By the farms that absorb their falls."""

    @cached_property
    def hurt_by_falls(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.farms < 0).tolist())


@dataclass(frozen=True)
class _Cone:
    """Spanned by the limits that it has not dropped, and by some sums."""

    dropped: frozenset[_Sum] = frozenset()
    sums: tuple[_Sum, ...] = ()
    absorbing: frozenset[int] = frozenset()
    unable: frozenset[int] = frozenset()
    """The farms that have failed to absorb in this very cone."""

    def exchange(self, old: _Sum, new: _Sum) -> "_Cone":
        sums = (*(one for one in self.sums if one is not old), new)
        return _Cone(self.dropped | {old}, sums, self.absorbing)


class ConeSearch:
    """`may_absorb`: an outcome stays among those searched if a farm's fall is taken out of it."""

    def __init__(self, dispatcher: Dispatcher, strongest: Strongest, may_absorb: bool) -> None:
        self._strongest, self._clock = strongest, dispatcher.clock
        recourse = dispatcher.recourse
        self._prices = nothing = np.zeros(recourse.farms.shape[1])
        self._rest, self._cone = strongest(nothing, nothing).output, _Cone()
        give = np.full(recourse.islands, dispatcher.slack + _EXTRA_SLACK)
        least, most = np.r_[0 * recourse.size, -give], np.r_[recourse.size, give]
        self._limits, curtails = [], np.r_[recourse.columns.farm, -1 + 0 * give]
        # For a farm's limit on curtailment: the farm, and the row that has it curtail its fall.
        self._floors: dict[_Sum, tuple[int, _Sum]] = {}
        rows = _one_sided_rows(dispatcher)
        reach = np.maximum(rows[0] * least, rows[0] * most).sum(axis=1)
        for moves, farms, limit, furthest in zip(*rows, reach, strict=True):
            self._clock.check()
            one, farm = _Sum(moves, farms, 0.0, limit), int(np.argmin(np.r_[farms, 0.0]))
            if furthest + self._worst(one).load > limit:
                self._limits.append(one)
                alone = np.count_nonzero(farms) == 1 and np.array_equal(moves, curtails == farm)
                if may_absorb and alone:
                    fall = self._rest[farm] - self._worst(one).output[farm]
                    self._floors[one] = farm, _Sum(-moves, nothing, 0.0, -fall)
        # Dollars are turned into MW at a typical price, so that one tolerance suits every row.
        paid = recourse.price[recourse.price > 0]
        scale = 1 / float(np.quantile(paid, 0.25) if len(paid) else 1.0)
        dollars = np.r_[recourse.price, 0 * give] * scale
        self._cost = _Sum(dollars, nothing, scale, -recourse.fixed * scale)
        self._limit_moves = np.reshape([one.moves for one in self._limits], (-1, len(most)))
        self._limit_room = np.array([self._room(one, 0.0) for one in self._limits])
        self._model = new_model(np.r_[0 * most, 1.0], np.r_[least, 0.0], np.r_[most, np.inf])
        self._rows: list[_Sum] = []

    def prove(
        self,
        prices: Floats,
        target: float,
        expose: Callable[[Floats], float],
        give_up: Callable[[], bool],
    ) -> float:
        """A bound on every outcome's cost less its priced budget; infinite on giving up.

        `expose` is handed each deviation that fails or passes the target, and gives the new target.
        """
        self._prices = prices
        cones = [_Cone(sums=(replace(self._cost, worst={}),))]
        while cones:
            self._clock.check()
            if give_up():
                return np.inf
            cone = self._cone = cones.pop()
            shortfall, weights, moves = self._shortfall(target)
            if shortfall <= _ROUNDING:
                continue
            if (other := self._absorb(weights, moves)) is not None:
                cones.append(other)
                continue
            inner, overstated = self._combine(weights)
            exposed = shortfall - overstated > _ROUNDING / 2
            if exposed and (raised := expose(self._worst(inner).deviation)) > target:
                target = raised
                cones.append(cone)
            elif overstated > _ROUNDING / 10:
                cones += self._divide(weights, overstated)
            else:
                raise Undecided("an outcome is too near a limit to tell whether it can be met")
        return target

    def _worst(self, one: _Sum) -> Worst:
        absorbing = self._cone.absorbing & one.hurt_by_falls
        if absorbing not in one.worst:
            values = one.farms.copy()
            values[list(absorbing)] = 0.0
            found = self._strongest(values, one.dollars * self._prices)
            load = found.load + float((one.farms - values) @ self._rest)
            one.worst[absorbing] = found._replace(load=load)
        return one.worst[absorbing]

    def _room(self, one: _Sum, target: float) -> float:
        return one.limit - self._worst(one).load + one.dollars * target

    def _absorb(self, weights: dict[_Sum, float], moves: Floats) -> _Cone | None:
        """The same cone with other farms absorbing, if the duals suggest some."""
        cone, floors = self._cone, self._floors
        if hindering := {farm for farm, floor in floors.values() if floor in weights}:
            unable = cone.unable | hindering
            return replace(cone, absorbing=cone.absorbing - hindering, unable=unable)
        new = {floors[one][0] for one in weights if one in floors} - cone.absorbing - cone.unable
        if not new:
            return None
        new |= {farm for farm, floor in floors.values() if floor.moves @ moves <= floor.limit}
        return replace(cone, absorbing=cone.absorbing | new - cone.unable)

    def _combine(self, weights: dict[_Sum, float]) -> tuple[_Sum, float]:
        """The weighted sum, and by how much its parts' own worst outcomes overstate its load."""
        total = sum(weights.values())
        shares = np.array(list(weights.values())) / total
        parts = ((s.moves, s.farms, s.dollars, s.limit, self._worst(s).load) for s in weights)
        *sums, load = (shares @ np.array(part) for part in zip(*parts, strict=True))
        inner = _Sum(*sums)
        return inner, total * (load - self._worst(inner).load)

    def _divide(self, weights: dict[_Sum, float], overstated: float) -> list[_Cone]:
        """Cut between the two sums that most disagree on the worst outcome, where it changes."""
        parts, shares = list(weights), np.array(list(weights.values()))
        deviations, outputs, _ = map(np.array, zip(*map(self._worst, parts), strict=True))
        loads = np.array([one.farms for one in parts]) @ outputs.T
        loads -= np.outer([one.dollars for one in parts], np.abs(deviations) @ self._prices)
        regrets = loads.diagonal()[:, None] - loads
        disagreement = np.minimum(shares[:, None] * regrets, shares * regrets.T)
        # Where no two disagree by enough, the cut goes through them all, at the duals.
        if disagreement.max() > overstated / 100:
            a, b = sorted(divmod(int(disagreement.argmax()), len(parts)), key=shares.__getitem__)
            weights = {parts[a]: regrets[b, a], parts[b]: regrets[a, b]}
        inner = self._combine(weights)[0]
        return [self._cone.exchange(one, inner) for one in weights]

    def _shortfall(self, target: float) -> tuple[float, dict[_Sum, float], Floats]:
        """By how much the best re-dispatch misses the cone's sums, their duals, and its moves."""
        cone = self._cone
        own = [*cone.sums, *(row for farm, row in self._floors.values() if farm in cone.absorbing)]
        idle = set(self._rows).difference(own, self._limits) | cone.dropped
        self._drop(idle)
        self._hold(own)
        while True:
            room = [np.inf if one in idle else self._room(one, target) for one in self._rows]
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
                return float(values[-1]), weights, values[:-1]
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
