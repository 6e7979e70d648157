"""The limits on flows: of lines, of interfaces, and of each line after the loss of another."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sparse

from solver.arrays import Floats, Ints
from solver.audit.findings import Rule
from solver.audit.network import Grid, grids_of
from solver.control import Clock
from solver.data.case import Case

# Outage factors worked on at once: they fit the processor's cache, and the clock is seen often.
_FACTORS_AT_ONCE = 250_000
# Those kept for the next audit: 400 MB. Any more are worked out again each time.
_MOST_FACTORS_KEPT = 50_000_000


class Limits(NamedTuple):
    """Some limits of one period: `sign * (flows[watched] + share * flows[lost]) <= most`."""

    watched: Ints
    lost: Ints
    """-1 for the intact grid."""
    share: Floats
    sign: Floats
    most: Floats

    def loads(self, flows: Floats) -> Floats:
        """[limit, ...] for flows [watched, ...]."""
        return (self.sign * (flows[self.watched].T + self.share * flows[self.lost].T)).T


class MonitoredFlows:
    """The watched flows are the lines', then the interfaces'."""

    def __init__(self, case: Case) -> None:
        self._case, self.grids = case, grids_of(case)
        members, limit = case.interfaces.members, case.by_period("lines", "limit")
        entries = members.weight, (members.interface, members.line)
        self._weights = sparse.csr_array(entries, shape=(len(case.interfaces), len(case.lines)))
        self._most = np.vstack([limit, case.by_period("interfaces", "maximum")])
        self._least = np.vstack([-limit, case.by_period("interfaces", "minimum")])
        self._studied = case.by_period("lines", "contingency") & case.n1_security
        self._losses = {
            grid: np.flatnonzero(grid.losable() & self._studied[:, grid.periods].any(axis=1))
            for grid in (self.grids if case.n1_security else ())
        }
        self._kept: dict[tuple[Grid, int], Floats] = {}

    def skipped(self) -> list[str]:
        """The lines whose loss is to be studied, but would split the grid in some period."""
        skipped = np.zeros(len(self._case.lines), bool)
        for grid, losses in self._losses.items():
            wanted = grid.live & self._studied[:, grid.periods].any(axis=1)
            skipped[np.setdiff1d(np.flatnonzero(wanted), losses)] = True
        return [self._case.lines.names[line] for line in np.flatnonzero(skipped)]

    def watch(self, of_lines: Floats) -> Floats:
        return np.vstack([of_lines, self._weights @ of_lines])

    def in_reach(self, grid: Grid, flows: Floats, radius: Floats, clock: Clock) -> Iterator[Limits]:
        """For each of the grid's periods, the limits that `flows` ± `radius` could pass."""
        emergency = self._case.by_period("lines", "emergency_limit")
        line, lost, share = self._pairs(grid, np.abs(flows) + radius, clock)
        for t, flow, spread in zip(grid.periods, flows.T, radius.T, strict=True):
            clock.check()
            most = np.array([self._most[:, t], -self._least[:, t]])
            side, watched = np.nonzero(np.array([flow, -flow]) + spread > most)
            intact = (
                watched,
                np.full(len(side), -1),
                0.0 * side,
                1.0 - 2 * side,
                most[side, watched],
            )
            after = flow[line] + share * flow[lost]
            room = emergency[line, t] - spread[line] - np.abs(share) * spread[lost]
            side, pair = np.nonzero((np.array([after, -after]) > room) & self._studied[lost, t])
            losses = line[pair], lost[pair], share[pair], 1.0 - 2 * side, emergency[line[pair], t]
            yield Limits._make(map(np.concatenate, zip(intact, losses, strict=True)))

    def _pairs(self, grid: Grid, reach: Floats, clock: Clock) -> tuple[Ints, Ints, Floats]:
        """One pass for all periods: each line and loss that may matter, and its outage factor."""
        lines, losses = len(self._case.lines), self._losses.get(grid, np.zeros(0, np.intp))
        room = self._case.by_period("lines", "emergency_limit")[:, grid.periods] - reach[:lines]
        least_room, largest = room.min(axis=1), reach.max(axis=1)
        found, batch = [(losses[:0], losses[:0], np.zeros(0))], _FACTORS_AT_ONCE // (lines + 1) + 1
        for start in range(0, len(losses), batch):
            clock.check()
            lost = losses[start : start + batch]
            if (factors := self._kept.get((grid, start))) is None:
                factors = grid.outage_factors(lost)
                if (len(self._kept) + 1) * factors.size <= _MOST_FACTORS_KEPT:
                    self._kept[grid, start] = factors
            near = np.flatnonzero(np.abs(factors) * largest[lost, None] > least_room)
            found.append((near % lines, lost[near // lines], factors.ravel()[near]))
        line, lost, share = map(np.concatenate, zip(*found, strict=True))
        return line, lost, share

    def rules(
        self, injection: Floats, shown: Floats | None, when: str, clock: Clock
    ) -> Iterator[Rule]:
        """Balance and flow limits, and whether the flows shown are the true ones."""
        case, lines = self._case, self._case.lines.names
        surplus, flows = np.zeros(injection.shape), np.zeros((len(lines), case.periods))
        for grid in self.grids:
            own = injection[:, grid.periods]
            surplus[np.ix_(grid.first_bus, grid.periods)] = grid.by_island(own)
            flows[:, grid.periods] = grid.flows(own)
        whole = all(len(grid.first_bus) == 1 for grid in self.grids)
        areas = ["the grid"] if whole else [f"the island of bus {bus}" for bus in case.buses.names]
        yield Rule("balance", "{} has {} more supply than demand " + when, areas, surplus)
        yield Rule("balance", "{} has {} less supply than demand " + when, areas, -surplus)
        watched = self.watch(flows)
        over = np.split(np.maximum(watched - self._most, self._least - watched), [len(lines)])
        yield Rule("line_limit", "line {} is {} over its limit " + when, lines, over[0])
        sentence = "interface {} is {} outside its limits " + when
        yield Rule("interface_limit", sentence, case.interfaces.names, over[1])
        if case.n1_security:
            sentence = "{} is {} over its emergency limit " + when
            yield Rule("emergency_limit", sentence, *self._worst_losses(watched, clock))
        if shown is not None:
            sentence = "the flow shown for line {} is wrong by {} " + when
            yield Rule("power_flow", sentence, lines, np.abs(shown - flows))

    def _worst_losses(self, flows: Floats, clock: Clock) -> tuple[np.ndarray, Floats]:
        """[line, period]: the loss that overloads each line most, in words, and by how much."""
        names, excess = self._case.lines.names, np.zeros(self._studied.shape)
        words = np.empty(excess.shape, object)
        for grid in self.grids:
            own = flows[:, grid.periods]
            for t, limits in zip(
                grid.periods, self.in_reach(grid, own, 0 * own, clock), strict=True
            ):
                over = np.where(limits.lost < 0, 0.0, limits.loads(flows[:, t]) - limits.most)
                order = np.argsort(-over)[: np.count_nonzero(over > 0)]
                for k in order[np.unique(limits.watched[order], return_index=True)[1]]:
                    line, lost = limits.watched[k], names[limits.lost[k]]
                    excess[line, t] = over[k]
                    words[line, t] = f"after the loss of {lost}, line {names[line]}"
        return words, excess
