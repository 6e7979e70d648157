"""Flows after the loss of one line, by line outage distribution factors (LODF).

A large grid has millions of pairs of a line and a lost line. Each line keeps only the few losses
that matter most to it, and one bound on all the others.
"""

from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from solver.model.network import Topology

_NEAREST = 16
"""Losses kept for each line. Beyond its neighbours and its parallels, a loss changes little."""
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
        """A guess at the size of each line's flow. A poor one costs time, never a limit."""
        self._gain, losable = np.zeros(count), topology.in_service & ~splitting(topology)
        nearest, factors = np.zeros((count, 0), np.intp), np.zeros((count, 0))
        for start in range(0, count, _LOSSES_AT_ONCE):
            lost = np.arange(start, min(start + _LOSSES_AT_ONCE, count))
            moved, own = topology.transfer_along(lost), (lost, lost - start)
            np.divide(
                1, 1 - moved[own], out=self._gain[lost[0] : lost[-1] + 1], where=losable[lost]
            )
            moved[own] = 0
            nearest = np.hstack([nearest, np.broadcast_to(lost, moved.shape)])
            factors = np.hstack([factors, moved * self._gain[lost]])
            if nearest.shape[1] > _NEAREST + 1:
                sizes = np.abs(factors) * self._usual[nearest]
                kept = np.argpartition(sizes, -_NEAREST - 1, axis=1)[:, -_NEAREST - 1 :]
                nearest, factors = (np.take_along_axis(x, kept, 1) for x in (nearest, factors))
        self._nearest, self._factors = nearest, factors
        sizes = np.abs(factors) * self._usual[nearest]
        self._others = sizes.min(axis=1, initial=np.inf) if count > _NEAREST + 1 else 0 * self._gain
        """The most MW that any other loss moves onto each line, at the usual flows."""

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
        near = np.abs(flows) + self._others * (most / self._usual).max(initial=0) >= room
        every, found = np.arange(len(flows)), []
        for lines, lost, factors in (
            (every[~near], self._nearest[~near], self._factors[~near]),
            (every[near], every[None], self.factors(every[near, None], every)),
        ):
            reach = (
                np.abs(flows[lines, None] + factors * flows[lost]) + np.abs(factors) * radius[lost]
            )
            row, column = np.nonzero((reach > room[lines, None]) & studied[lost])
            found.append([lines[row], np.broadcast_to(lost, reach.shape)[row, column]])
        lines, lost = np.hstack(found)
        return lines[lines != lost], lost[lines != lost]
