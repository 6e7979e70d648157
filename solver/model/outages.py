"""Flows after the loss of one line, by line outage distribution factors (LODF).

A large grid has millions of pairs of a line and a lost line. Those are kept in which the loss can
move much onto the line. The others are weighed only for a line that is already near its limit.
"""

from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from solver.model.network import Topology

_MUCH = 0.1
"""Of a line's limit. On 2,000 buses this keeps one pair in a hundred, and few lines are so near."""
_LOSSES_AT_ONCE = 256
"""Keeps the factors that are being sifted to a few megabytes."""


def splitting(topology: "Topology") -> Bools:
    """The lines in service whose loss would split the grid. N-1 security skips them."""
    import networkx  # Slow to import, and most cases never come here.

    ends = np.sort([topology.lines.from_bus, topology.lines.to_bus], axis=0).T
    graph = networkx.MultiGraph()
    graph.add_edges_from(ends[topology.in_service].tolist())
    bridges = {tuple(sorted(bridge)) for bridge in networkx.bridges(graph)}
    return topology.in_service & np.array([tuple(pair) in bridges for pair in ends.tolist()], bool)


class Outages:
    def __init__(self, topology: "Topology") -> None:
        self._topology, self._lines = topology, topology.lines
        limit, count = self._lines.limit, len(self._lines)
        self._usual = limit.clip(1, limit[np.isfinite(limit)].max(initial=1))
        """A guess at the most that each line carries. A poor one costs time, never a limit."""
        self._others = _MUCH * np.fmin(limit, self._lines.emergency_limit)
        """The most MW that a loss which is not kept moves onto each line, at those flows."""
        self._gain, losable = np.zeros(count), topology.in_service & ~splitting(topology)
        pairs, factors = [np.zeros((2, 0), np.intp)], [np.zeros(0)]
        for start in range(0, losable.sum(), _LOSSES_AT_ONCE):
            lost = np.flatnonzero(losable)[start : start + _LOSSES_AT_ONCE]
            moved, own = topology.transfer_along(lost), (lost, np.arange(len(lost)))
            self._gain[lost], moved[own] = 1 / (1 - moved[own]), 0
            moved *= self._gain[lost]
            lines, column = np.nonzero(np.abs(moved) * self._usual[lost] > self._others[:, None])
            pairs.append(np.array([lines, lost[column]]))
            factors.append(moved[lines, column])
        self._pairs, self._factors = np.hstack(pairs), np.concatenate(factors)

    def factors(self, lines: Ints, lost: Ints) -> Floats:
        """The share of each lost line's flow that moves to its line. The two broadcast."""
        distinct, place = np.unique(lines, return_inverse=True)
        ptdf, place = self._topology.ptdf(distinct), place.reshape(lines.shape)
        moved = ptdf[place, self._lines.from_bus[lost]] - ptdf[place, self._lines.to_bus[lost]]
        return np.where(lines == lost, -1.0, moved * self._gain[lost])

    def in_reach(
        self, flows: Floats, radius: Floats, limits: Floats, studied: Bools
    ) -> tuple[Ints, Ints]:
        """The lines, and the losses after which flows within `radius` of these pass `limits`."""
        studied = studied & (self._gain != 0)
        room, most = limits - radius, (np.abs(flows) + radius) * studied
        others = self._others * (most / self._usual).max(initial=1)
        near = (np.abs(flows) + others >= room) & np.isfinite(limits)
        every = np.arange(len(flows))

        def passing(lines: Ints, lost: Ints, factors: Floats, counted: Bools) -> Ints:
            reach = np.abs(flows[lines] + factors * flows[lost]) + np.abs(factors) * radius[lost]
            found = (reach > room[lines]) & counted
            return np.array([numbers[found] for numbers in np.broadcast_arrays(lines, lost)])

        (lines, lost), close = self._pairs, every[near, None]
        kept = passing(lines, lost, self._factors, studied[lost] & ~near[lines])
        rest = passing(close, every, self.factors(close, every), studied & (close != every))
        lines, lost = np.hstack([kept, rest])
        return lines, lost
