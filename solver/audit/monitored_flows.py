"""The limits on flows, each a weighted sum of line flows with a bound for each period."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.audit.findings import Rule
from solver.audit.network import Grid, grids_of
from solver.control import Clock
from solver.data.case import Case


class Limits(NamedTuple):
    """Some limits of one period: `sign * flows[watched] <= most`."""

    watched: Ints
    sign: Floats
    most: Floats

    def loads(self, flows: Floats) -> Floats:
        """[limit, ...] for flows [watched, ...]."""
        return (self.sign * flows[self.watched].T).T


class MonitoredFlows:
    def __init__(self, case: Case) -> None:
        self._case, self.grids = case, grids_of(case)
        self._most = case.by_period("lines", "limit")

    def in_reach(self, grid: Grid, flows: Floats, radius: Floats, clock: Clock) -> Iterator[Limits]:
        """For each of the grid's periods, the limits that `flows` ± `radius` could pass."""
        for flow, spread, most in zip(flows.T, radius.T, self._most.T[grid.periods], strict=True):
            side, watched = np.nonzero(np.array([flow, -flow]) + spread > most)
            yield Limits(watched, 1.0 - 2 * side, most[watched])

    def rules(
        self, injection: Floats, shown: Floats | None, when: str, clock: Clock
    ) -> Iterator[Rule]:
        """Balance and flow limits, and whether the flows shown are the true ones."""
        case, lines = self._case, self._case.lines.names
        surplus, flows = np.zeros(injection.shape), np.zeros(self._most.shape)
        for grid in self.grids:
            surplus[np.ix_(grid.first_bus, grid.periods)] = grid.by_island(
                injection[:, grid.periods]
            )
            flows[:, grid.periods] = grid.flows(injection[:, grid.periods])
        whole = all(len(grid.first_bus) == 1 for grid in self.grids)
        areas = ["the grid"] if whole else [f"the island of bus {bus}" for bus in case.buses.names]
        yield Rule("balance", "{} has {} more supply than demand " + when, areas, surplus)
        yield Rule("balance", "{} has {} less supply than demand " + when, areas, -surplus)
        overload = np.abs(flows) - self._most
        yield Rule("line_limit", "line {} is {} over its limit " + when, lines, overload)
        if shown is not None:
            sentence = "the flow shown for line {} is wrong by {} " + when
            yield Rule("power_flow", sentence, lines, np.abs(shown - flows))
