"""Each period's re-dispatch, stated as a small linear program."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.audit.devices.renewables import Renewables
from solver.audit.devices.resource import Moves
from solver.audit.dispatch import Dispatch
from solver.audit.findings import MW_TOLERANCE
from solver.audit.monitored_flows import Limits
from solver.audit.network import Grid
from solver.audit.uncertainty_set import Outcomes

# A limit is kept if it comes this near, since balances and reserves may be off by the tolerance.
_NEAR = 10 * MW_TOLERANCE
# MW: two limits that differ by less are one, but for the rounding of the outage factors.
_SAME = 1e-9
# MW: less is the solver's rounding, and is not worth a column.
_NO_RESERVE = 1e-10
# MW: more than any grid has.
_PLENTY = 1e7


@dataclass(frozen=True)
class Recourse:
    """The least `fixed + price @ x` with `0 <= x <= size`, `low <= moves @ x + farms @ w <= high`.

    The cheapest columns come first. The rows are each island's balance, each farm's delivery, then
    the monitored flows that can reach their limits.
    """

    columns: Moves
    moves: Floats
    farms: Floats
    low: Floats
    high: Floats
    islands: int
    fixed: float = 0.0

    @property
    def price(self) -> Floats:
        return self.columns.price

    @property
    def size(self) -> Floats:
        return self.columns.size

    @property
    def first_line(self) -> int:
        return self.islands + int(self.farms.shape[1])

    def calling(self, units: Sequence[int]) -> "Recourse":
        """With these quick-start units called, and no others."""
        kept = np.isin(self.columns.unit, [-1, *units])
        columns, moves = self.columns.take(kept), self.moves[:, kept]
        given, fixed = moves @ columns.least, columns.fee.sum() + columns.price @ columns.least
        columns = columns._replace(size=columns.size - columns.least)
        low, high = self.low - given, self.high - given
        return Recourse(columns, moves, self.farms, low, high, self.islands, float(fixed))

    def elastic(self) -> "Recourse":
        """Moves are free, and each MW by which a balance or the flows are missed costs one."""
        balances, flows = np.eye(len(self.low), self.islands), np.arange(len(self.low))
        eased = np.c_[balances, -balances, -1.0 * (flows >= self.first_line)]
        extra = Moves.at(np.zeros(eased.shape[1], np.intp), sign=0.0, size=_PLENTY, price=1.0)
        columns = _joined([self.columns._replace(price=0 * self.price), extra])
        return replace(self, columns=columns, moves=np.c_[self.moves, eased], fixed=0.0)


def state_recourse(dispatch: Dispatch, outcomes: Outcomes) -> list[Recourse]:
    stated: dict[int, Recourse] = {}
    for grid in dispatch.monitored.grids:
        stated.update(zip(grid.periods, _on_one_grid(dispatch, outcomes, grid), strict=True))
    return [stated[t] for t in range(len(stated))]


def _on_one_grid(dispatch: Dispatch, outcomes: Outcomes, grid: Grid) -> Iterator[Recourse]:
    case, clock, scheduled = dispatch.case, dispatch.clock, dispatch.plan.scheduled_renewables
    monitored, moves = dispatch.monitored, [_moves(dispatch, outcomes, t) for t in grid.periods]
    buses = np.unique(np.concatenate([case.renewables.bus, *(one.bus for one in moves)]))
    buses = buses.astype(np.intp)
    farms, count = np.searchsorted(buses, case.renewables.bus), len(case.renewables)
    ranges = [
        _ranges(one, t, buses, dispatch, outcomes)
        for t, one in zip(grid.periods, moves, strict=True)
    ]
    middle, half = np.transpose(ranges, (1, 2, 0))
    islands = np.unique(grid.island[buses])
    members = islands[:, None] == grid.island[buses]
    injection = dispatch.injection()[:, grid.periods]
    flows, surplus = monitored.watch(grid.flows(injection)), grid.by_island(injection)[islands]
    factors = monitored.watch(grid.shift_factors(buses, clock))
    # A balanced change gives the same flows wherever it is taken out. Taking it out at the buses
    # that move gives the narrowest intervals.
    weight = members * (half.sum(axis=1) + 1e-12)
    centred = factors - factors @ (weight / weight.sum(axis=1, keepdims=True)).T @ members
    reached, radius = flows + centred @ middle, np.abs(centred) @ half + _NEAR
    in_reach = monitored.in_reach(grid, reached, radius, clock)
    for k, (t, one, limits) in enumerate(zip(grid.periods, moves, in_reach, strict=True)):
        clock.check()
        if case.n1_security:
            moving = half[:, k] > 0
            limits = _undominated(limits, reached[:, k], centred[:, moving] * half[moving, k])
        effect, at = limits.loads(factors), np.searchsorted(buses, one.bus)
        by_farm = np.vstack([members[:, farms], np.eye(count), effect[:, farms]])
        delivery = np.arange(count)[:, None] == one.farm
        state = np.r_[surplus[:, k], scheduled[:, t], limits.loads(flows[:, k])]
        state -= by_farm @ scheduled[:, t]
        level = np.zeros(len(islands))
        yield Recourse(
            columns=one,
            moves=np.vstack([members[:, at], delivery, effect[:, at]]) * one.sign,
            farms=by_farm,
            low=np.r_[level, np.zeros(count), np.full(len(effect), -np.inf)] - state,
            high=np.r_[level, np.full(count, np.inf), limits.most] - state,
            islands=len(islands),
        )


def _undominated(limits: Limits, middle: Floats, swings: Floats) -> Limits:
    """Those that can be passed first, where flows are `middle` plus `swings` times -1 to 1 each."""
    over, swing = limits.loads(middle) - limits.most, limits.loads(swings)
    furthest = over + np.abs(swing).sum(axis=1)
    # A line's limits after different losses are nearly parallel, so one of them hides most others.
    sides = 2 * limits.watched + (limits.sign > 0)
    order = np.argsort(-over, kind="stable")
    distinct, first = np.unique(sides[order], return_index=True)
    leader = order[first][np.searchsorted(distinct, sides)]
    lead = over - over[leader] + np.abs(swing - swing[leader]).sum(axis=1)
    lead += _NEAR * (np.abs(limits.share) + np.abs(limits.share[leader]))
    kept = (furthest > -_NEAR) & ((lead > _SAME) | (leader == np.arange(len(leader))))
    return Limits(*(column[kept] for column in limits))


def _moves(dispatch: Dispatch, outcomes: Outcomes, t: int) -> Moves:
    reserves = [moves for device in dispatch.devices for moves in device.moves(t)]
    # No farm can curtail more than the rest can make up for; one MW covers the tolerances.
    rise = outcomes.highest[:, t] - dispatch.plan.scheduled_renewables[:, t]
    spare = (
        sum(one.size[one.sign > 0].sum() for one in reserves) + np.maximum(rise, 0.0).sum() + 1.0
    )
    moves = _joined([*reserves, Renewables(dispatch.case, dispatch.plan).curtailments(t, spare)])
    order = np.argsort(moves.price, kind="stable")
    return moves.take(order[moves.size[order] > _NO_RESERVE])


def _joined(parts: list[Moves]) -> Moves:
    return Moves(*map(np.concatenate, zip(*parts, strict=True)))


def _ranges(
    moves: Moves, t: int, buses: Ints, dispatch: Dispatch, outcomes: Outcomes
) -> tuple[Floats, Floats]:
    """The middle and half the width of the range in which each bus can change."""
    scheduled, curtails = dispatch.plan.scheduled_renewables[:, t], moves.farm >= 0
    cut = np.bincount(moves.farm[curtails], moves.size[curtails], len(scheduled))
    reach = (moves.sign * moves.size)[~curtails]
    least = np.r_[np.maximum(outcomes.lowest[:, t] - cut, 0.0) - scheduled, np.minimum(reach, 0)]
    most = np.r_[outcomes.highest[:, t] - scheduled, np.maximum(reach, 0)]
    at = np.searchsorted(buses, np.r_[dispatch.case.renewables.bus, moves.bus[~curtails]])
    middle, half = (np.bincount(at, mw / 2, len(buses)) for mw in (most + least, most - least))
    return middle.astype(float), half.astype(float)
