"""The audit's own DC power flow."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from solver.arrays import Bools, Floats, Ints
from solver.audit.findings import Undecided
from solver.control import Clock
from solver.data.case import Case

# Power flows solved between two looks at the clock: a few milliseconds on a large grid.
_BATCH = 64


class Grid:
    """The network in `periods`, which all have the same lines in service.

    Each island's first bus is tied to earth, and takes whatever the island does not balance.
    """

    def __init__(self, case: Case, periods: Ints) -> None:
        lines, buses = case.lines, len(case.buses)
        self.periods, self.live = periods, case.by_period("lines", "in_service")[:, periods[0]]
        self._lines = lines
        ends = np.r_[lines.from_bus, lines.to_bus].astype(np.intp)
        signs = (np.repeat([1.0, -1.0], len(lines)), (np.tile(np.arange(len(lines)), 2), ends))
        self._across = across = sparse.csr_array(signs, shape=(len(lines), buses))
        joined = across[self.live].T @ across[self.live]
        self.island = connected_components(joined, directed=False)[1]
        self.first_bus = np.unique(self.island, return_index=True)[1]
        admittance = self.live / lines.reactance / lines.tap
        self._carried = sparse.csr_array(across.multiply(admittance[:, None]))
        earth = np.zeros(buses)
        earth[self.first_bus] = np.abs(admittance).max(initial=1.0)
        try:
            matrix = sparse.csc_array(across.T @ self._carried + sparse.diags_array(earth))
            self._angles = splu(matrix).solve
        except RuntimeError as error:
            raise Undecided("the lines' reactances do not determine the flows") from error
        pushed = (admittance * np.deg2rad(lines.shift) * case.base_power)[:, None]
        self._loop_flows = self._response(across.T @ pushed) - pushed

    def by_island(self, of_buses: Floats) -> Floats:
        total = np.zeros((len(self.first_bus), *of_buses.shape[1:]))
        np.add.at(total, self.island, of_buses)
        return total

    def flows(self, injection: Floats) -> Floats:
        return self._response(injection) + self._loop_flows

    def shift_factors(self, buses: Ints, clock: Clock) -> Floats:
        """PTDF [line, bus]: the flow for one more MW at each of these buses."""
        every = np.arange(len(self.island))[:, None]
        parts = [self._response(1.0 * (every == batch)) for batch in _batches(buses, clock)]
        return np.hstack([np.zeros((len(self.live), 0)), *parts])

    def outage_factors(self, lost: Ints) -> Floats:
        """LODF [lost line, line]: the share of the lost line's flow that each other takes on."""
        moved = self._response(self._across[lost].toarray().T).T
        own = np.arange(len(lost)), lost
        factors = np.ascontiguousarray(moved / (1 - moved[own])[:, None])
        factors[own] = -1.0
        return factors

    def losable(self) -> Bools:
        """The lines in service whose loss leaves their two ends joined."""
        # It takes a while to import, and few cases need it.
        import networkx

        ends = list(zip(self._lines.from_bus.tolist(), self._lines.to_bus.tolist(), strict=True))
        graph = networkx.MultiGraph(list(compress(ends, self.live)))
        bridges = set(map(frozenset, networkx.bridges(graph)))
        return self.live & np.array([frozenset(pair) not in bridges for pair in ends], bool)

    def _response(self, injection: Floats) -> Floats:
        return np.asarray(self._carried @ self._angles(injection))


def grids_of(case: Case) -> list[Grid]:
    keys = np.array([live.tobytes().hex() for live in case.by_period("lines", "in_service").T])
    return [Grid(case, np.flatnonzero(keys == key)) for key in dict.fromkeys(keys)]


def _batches(values: Ints, clock: Clock) -> Iterator[Ints]:
    for start in range(0, len(values), _BATCH):
        clock.check()
        yield values[start : start + _BATCH]
