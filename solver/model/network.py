"""DC power flow from sparse factorisations. The full PTDF matrix is never formed."""

import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from solver.arrays import Bools, Floats, Ints
from solver.data.case import Case
from solver.model.outages import Outages


class SingularNetworkError(ValueError):
    """Reactances cancel, so the injections do not determine the flows."""


class Topology:
    """The grid with some lines in service. Each island's first bus absorbs its imbalance."""

    def __init__(self, case: Case, in_service: Bools) -> None:
        lines, self._buses = case.lines, len(case.buses)
        self.lines, self.in_service = lines, in_service
        ends = (_placement(bus, self._buses) for bus in (lines.from_bus, lines.to_bus))
        self._incidence = incidence = (next(ends) - next(ends)).T.tocsc()
        live = abs(incidence[in_service])
        count, labels = connected_components(live.T @ live, directed=False)
        self.islands: int = count
        self.island_of_bus: Ints = labels.astype(np.intp)
        references = np.unique(labels, return_index=True)[1]
        self._free = np.setdiff1d(np.arange(self._buses), references)

        susceptance = in_service / (lines.reactance * lines.tap)
        self._angle_to_flow = (sparse.diags_array(susceptance) @ incidence[:, self._free]).tocsr()
        laplacian = (incidence[:, self._free].T @ self._angle_to_flow).tocsc()
        try:
            self._factor = splu(laplacian) if len(self._free) else None
        except RuntimeError as error:
            raise SingularNetworkError("The lines' reactances cancel each other.") from error
        self._factor_lock = threading.Lock()
        self._factors_of_line: dict[int, Floats] = {}
        self._factors_of_bus: dict[int, Floats] = {}
        shifted = -susceptance * np.radians(lines.shift) * case.base_power
        self.loop_flows = shifted - self.transfer(incidence.T @ shifted)
        """The flows that the phase shifters cause."""

    def transfer(self, injection: Floats) -> Floats:
        """The flows [line, n] caused by injections [bus, n]."""
        return np.asarray(self._angle_to_flow @ self._angles(injection[self._free]))

    def transfer_along(self, lines: Ints) -> Floats:
        """The flows [line, n] when one MW is sent from the start to the end of each of these."""
        return self.transfer(self._incidence[lines].T.toarray())

    @cached_property
    def outages(self) -> Outages:
        return Outages(self)

    def imbalance(self, injection: Floats) -> float:
        """The most by which rounding makes the flows of injections [bus] miss a bus's balance."""
        missed = self._incidence.T @ self.transfer(injection) - injection
        return float(np.abs(missed)[self._free].max(initial=0))

    def ptdf(self, lines: Ints) -> Floats:
        """π [line, bus], the shift factors: the flow on these lines for one MW at each bus."""
        # One at a time: the last bits depend on the batch, and must not depend on the threads.
        for line in set(lines.tolist()).difference(list(self._factors_of_line)):
            factors = np.zeros(self._buses)
            factors[self._free] = self._angles(self._angle_to_flow[[line]].toarray()[0])
            self._factors_of_line[line] = factors
        found = [self._factors_of_line[line] for line in lines.tolist()]
        return np.array(found).reshape(len(lines), self._buses)

    def injection_factors(self, buses: Ints) -> Floats:
        """π [bus, line]: the flow on every line for one MW injected at each of these buses."""
        missing = [bus for bus in dict.fromkeys(buses.tolist()) if bus not in self._factors_of_bus]
        if missing:
            injection = _placement(np.array(missing), self._buses).toarray()
            columns = np.ascontiguousarray(self.transfer(injection).T)
            self._factors_of_bus.update(zip(missing, columns, strict=True))
        found = [self._factors_of_bus[bus] for bus in buses.tolist()]
        return np.array(found).reshape(len(buses), len(self.lines))

    def _angles(self, injection: Floats) -> Floats:
        if self._factor is None or not injection.size:
            return np.zeros(injection.shape)
        with self._factor_lock:
            return np.asarray(self._factor.solve(np.asfortranarray(injection)))


class Network:
    """Each period's topology, with its demand. Periods with the same lines out share one."""

    def __init__(self, case: Case, like: "Network | None" = None) -> None:
        self._known: dict[bytes, Topology] = like._known if like else {}
        self.topologies: list[Topology] = []
        for in_service in case.by_period("lines", "in_service").T:
            if in_service.tobytes() not in self._known:
                self._known[in_service.tobytes()] = Topology(case, in_service)
            self.topologies.append(self._known[in_service.tobytes()])
        self.fixed_flows = np.array([grid.loop_flows for grid in self.topologies]).T
        """[line, period]: the flows that demand and phase shifters cause."""
        self.fixed_flows = self.flows(-case.demand, range(case.periods))
        self.island_demand = [
            np.bincount(grid.island_of_bus, demand, grid.islands)
            for grid, demand in zip(self.topologies, case.demand.T, strict=True)
        ]
        members = case.interfaces.members
        self.interfaces = np.zeros((len(case.interfaces), len(case.lines)))
        """Each line's weight in each interface."""
        np.add.at(self.interfaces, (members.interface, members.line), members.weight)

    def flows(self, injection: Floats, periods: Sequence[int]) -> Floats:
        """[line, n], when the devices put in [bus, n] in each of these n periods."""
        flows, grids = self.fixed_flows[:, periods], [self.topologies[t] for t in periods]
        for grid in dict.fromkeys(grids):
            same = [other is grid for other in grids]
            flows[:, same] += grid.transfer(injection[:, same])
        return flows


def _placement(rows: Ints, count: int) -> sparse.csc_array:
    """The matrix [count, element] with a one in each element's row."""
    elements = np.arange(len(rows))
    return sparse.csc_array((np.ones(len(rows)), (rows, elements)), shape=(count, len(rows)))
