"""The flows that have limits in one period, and the one finder of their violations."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.data.case import Case
from solver.model.network import Network

OVERLOAD = 1e-6
"""MW: ten times HiGHS's tolerance on a row, so that watching a flow always changes something."""


class MonitoredFlows:
    """A monitored flow is a weighted sum of line flows, and is known by its number."""

    def __init__(self, case: Case, network: Network, period: int) -> None:
        self._topology, self._fixed = network.topologies[period], network.fixed_flows[:, period]
        self._high = case.by_period("lines", "limit")[:, period]
        self._low = -self._high
        self.allowances: dict[int, float] = {}
        """MW by which some flows may pass their limits."""

    def label(self, flow: int) -> tuple[str, int, int]:
        """The flow's equation, its element, and the line that is lost or -1."""
        return "line_limit", flow, -1

    def bounds(self, flows: Ints) -> tuple[Floats, Floats]:
        more = [self.allowances.get(k, 0.0) for k in flows.tolist()] if self.allowances else 0.0
        return self._low[flows] - more, self._high[flows] + more

    def weigh(self, flows: Ints, line_flows: Floats) -> Floats:
        """These flows [..., flow], from those of the lines [..., line]."""
        return line_flows[..., flows]

    def ptdf(self, flows: Ints) -> Floats:
        """[flow, bus]: MW of each flow for one MW injected at each bus."""
        return self._topology.ptdf(flows)

    def fixed(self, flows: Ints) -> Floats:
        """The part of each flow that demand and phase shifters cause."""
        return self.weigh(flows, self._fixed)

    def violated(self, line_flows: Floats, known: Ints) -> tuple[Ints, Floats]:
        """The flows that pass a limit, but for the known ones, and by how many MW. Worst first."""
        flows = self.in_reach(line_flows, 0.0)
        if not len(flows):
            return flows, np.zeros(0)
        flows = flows[~np.isin(flows, known)]
        (low, high), values = self.bounds(flows), self.weigh(flows, line_flows)
        excess = np.maximum(values - high, low - values)
        order = np.argsort(-excess / np.maximum(np.abs(values), OVERLOAD), kind="stable")
        order = order[excess[order] > OVERLOAD]
        return flows[order], excess[order]

    def in_reach(self, line_flows: Floats, radius: Floats | float) -> Ints:
        """The flows that may pass a limit, if each line's may be this far from its value here."""
        return np.flatnonzero(
            (line_flows + radius > self._high) | (line_flows - radius < self._low)
        )
