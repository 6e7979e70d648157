"""DC power flow from one sparse factorisation. The full PTDF matrix is never formed."""

import threading

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from solver.arrays import Floats, Ints
from solver.data.case import Case


class SingularNetworkError(ValueError):
    """Reactances cancel, so the injections do not determine the flows."""


class Network:
    """Flows for a case's grid. The first bus of each island absorbs that island's imbalance."""

    def __init__(self, case: Case) -> None:
        lines, buses = case.lines, len(case.buses)
        self._case = case
        self._unit_buses = _placement(case.units.bus, buses)
        self._farm_buses = _placement(case.renewables.bus, buses)
        incidence = (_placement(lines.from_bus, buses) - _placement(lines.to_bus, buses)).T.tocsc()
        count, labels = connected_components(abs(incidence.T) @ abs(incidence), directed=False)
        self.islands: int = count
        self.island_of_bus: Ints = labels.astype(np.intp)
        references = np.unique(labels, return_index=True)[1]
        self._free = np.setdiff1d(np.arange(buses), references)

        susceptance = 1 / (lines.reactance * lines.tap)
        self._angle_to_flow = (sparse.diags_array(susceptance) @ incidence[:, self._free]).tocsr()
        laplacian = (incidence[:, self._free].T @ self._angle_to_flow).tocsc()
        try:
            self._factor = splu(laplacian) if len(self._free) else None
        except RuntimeError as error:
            raise SingularNetworkError("The lines' reactances cancel each other.") from error
        self._factor_lock = threading.Lock()
        self._factors_of_line: dict[int, Floats] = {}
        self._factors_of_bus: dict[int, Floats] = {}

        shifted = (-susceptance * np.radians(lines.shift) * case.base_power)[:, None]
        self.fixed_flows: Floats = shifted - self.transfer(incidence.T @ shifted + case.demand)
        """[line, period]: the flows that demand and phase shifters cause."""
        self.island_demand: Floats = _placement(self.island_of_bus, count) @ case.demand
        """[island, period]."""

    def transfer(self, injection: Floats) -> Floats:
        """The flows [line, n] caused by injections [bus, n]."""
        return np.asarray(self._angle_to_flow @ self._angles(injection[self._free]))

    def imbalance(self, injection: Floats) -> float:
        """The most by which rounding makes the flows of injections [bus] miss a bus's balance."""
        lines, flows = self._case.lines, self.transfer(injection)
        leaving, arriving = (
            np.bincount(end, flows, len(injection)) for end in (lines.from_bus, lines.to_bus)
        )
        return float(np.abs(leaving - arriving - injection)[self._free].max(initial=0))

    def flows(
        self, output: Floats, renewables: Floats, period: int | range | None = None
    ) -> Floats:
        """The flows when units and farms deliver these powers, all day or in some periods."""
        injection = self._unit_buses @ output + self._farm_buses @ renewables
        fixed = self.fixed_flows if period is None else self.fixed_flows[:, period]
        return fixed + self.transfer(injection)

    def shift_factors(self, lines: Ints) -> Floats:
        """π [line, bus]: the flow on each of these lines for one MW injected at each bus."""
        # One at a time: the last bits depend on the batch, and must not depend on the threads.
        for line in set(lines.tolist()).difference(list(self._factors_of_line)):
            factors = np.zeros(len(self._case.buses))
            factors[self._free] = self._angles(self._angle_to_flow[[line]].toarray()[0])
            self._factors_of_line[line] = factors
        found = [self._factors_of_line[int(line)] for line in lines]
        return np.array(found).reshape(len(lines), len(self._case.buses))

    def injection_factors(self, buses: Ints) -> Floats:
        """π [bus, line]: the flow on every line for one MW injected at each of these buses."""
        missing = [bus for bus in dict.fromkeys(buses.tolist()) if bus not in self._factors_of_bus]
        if missing:
            injection = _placement(np.array(missing), len(self._case.buses)).toarray()
            columns = np.ascontiguousarray(self.transfer(injection).T)
            self._factors_of_bus.update(zip(missing, columns, strict=True))
        found = [self._factors_of_bus[bus] for bus in buses.tolist()]
        return np.array(found).reshape(len(buses), len(self._case.lines))

    def _angles(self, injection: Floats) -> Floats:
        if self._factor is None or not injection.size:
            return np.zeros(injection.shape)
        with self._factor_lock:
            return np.asarray(self._factor.solve(np.asfortranarray(injection)))


def _placement(rows: Ints, count: int) -> sparse.csc_array:
    """The matrix [count, element] with a one in each element's row."""
    elements = np.arange(len(rows))
    return sparse.csc_array((np.ones(len(rows)), (rows, elements)), shape=(count, len(rows)))
