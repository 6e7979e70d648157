"""The audit's own DC power flow."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from solver.arrays import Bools, Floats, Ints
from solver.audit.findings import MW_TOLERANCE, Undecided
from solver.control import Clock
from solver.data.case import Case

_BATCH = 64


class Grid:
    """Each island's first bus is tied to earth, and takes whatever the island does not balance."""

    def __init__(self, case: Case) -> None:
        self._case = case
        lines, buses = case.lines, len(case.buses)
        ends = np.r_[lines.from_bus, lines.to_bus].astype(np.intp)
        links = (np.ones(len(lines)), (ends[: len(lines)], ends[len(lines) :]))
        self.islands, self.island = connected_components(
            sparse.coo_array(links, shape=(buses, buses)), directed=False
        )
        self.first_bus = np.unique(self.island, return_index=True)[1]
        signs = (np.repeat([1.0, -1.0], len(lines)), (np.tile(np.arange(len(lines)), 2), ends))
        across = sparse.csr_array(signs, shape=(len(lines), buses))
        admittance = 1 / lines.reactance / lines.tap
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

    def injection(self, output: Floats, renewables: Floats) -> Floats:
        """[bus, period]: what units and farms put in, less demand."""
        return self.at_buses(output, renewables) - self._case.demand

    def at_buses(self, of_units: Floats, of_farms: Floats) -> Floats:
        total = np.zeros(self._case.demand.shape)
        np.add.at(total, self._case.units.bus, of_units)
        np.add.at(total, self._case.renewables.bus, of_farms)
        return total

    def by_island(self, of_buses: Floats) -> Floats:
        total = np.zeros((self.islands, *of_buses.shape[1:]))
        np.add.at(total, self.island, of_buses)
        return total

    def flows(self, injection: Floats) -> Floats:
        return self._response(injection) + self._loop_flows

    def can_overload(self, flows: Floats, least: Floats, most: Floats, clock: Clock) -> Bools:
        """[line, period]: False where no balanced change within these ranges reaches the limit."""
        middle, half = (least + most) / 2, (most - least) / 2
        # A balanced change gives the same flows wherever it is taken out. Taking it out at the
        # buses that move gives the narrowest intervals.
        weight = half.sum(axis=1) + 1e-12
        share = weight / self.by_island(weight)[self.island]
        centred = middle - share[:, None] * self.by_island(middle)[self.island]
        reach = np.abs(flows + self._response(centred))
        for buses in _batches(np.flatnonzero(half.any(axis=1)), clock):
            transfer = -share[:, None] * (self.island[:, None] == self.island[buses])
            transfer[buses, np.arange(len(buses))] += 1
            reach += np.abs(self._response(transfer)) @ half[buses]
        return np.asarray(reach + 10 * MW_TOLERANCE > self._case.lines.limit[:, None])

    def sensitivities(self, lines: Ints, buses: Ints, clock: Clock) -> Floats:
        """[line, bus]: the flow for one more MW at each of these buses."""
        parts = [
            self._angles(self._carried[batch].toarray().T)[buses].T
            for batch in _batches(lines, clock)
        ]
        return np.vstack([np.zeros((0, len(buses))), *parts])

    def _response(self, injection: Floats) -> Floats:
        return np.asarray(self._carried @ self._angles(injection))


def _batches(values: Ints, clock: Clock) -> Iterator[Ints]:
    for start in range(0, len(values), _BATCH):
        clock.check()
        yield values[start : start + _BATCH]
