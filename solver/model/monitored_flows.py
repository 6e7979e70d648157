"""The flows that have limits in one period, and the one finder of their violations."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.data.case import Case
from solver.model.network import Network
from solver.program import NOISE


class MonitoredFlows:
    """A monitored flow is a weighted sum of line flows, and is known by its number.

    The lines come first, then the interfaces, then all the lines again for each line that is lost.
    """

    def __init__(self, case: Case, network: Network, period: int) -> None:
        def now(part: str, attribute: str) -> Floats:
            return case.by_period(part, attribute)[:, period]

        self._topology, self._fixed = network.topologies[period], network.fixed_flows[:, period]
        self._interfaces, self._lines = network.interfaces, len(case.lines)
        limit, self._emergency = now("lines", "limit"), now("lines", "emergency_limit")
        self._low = np.concatenate([-limit, now("interfaces", "minimum"), -self._emergency])
        self._high = np.concatenate([limit, now("interfaces", "maximum"), self._emergency])
        self._intact = self._lines + len(case.interfaces)
        self._studied = (now("lines", "contingency") > 0) & case.n1_security
        self._secure = bool(self._studied.any())
        self.allowances: dict[int, float] = {}
        """MW by which some flows may pass their limits."""

    def label(self, flow: int) -> tuple[str, int, int]:
        """The flow's equation, its element, and the line that is lost or -1."""
        if flow < self._lines:
            return "line_limit", flow, -1
        if flow < self._intact:
            return "interface_limit", flow - self._lines, -1
        lost, line = divmod(flow - self._intact, self._lines)
        return "emergency_limit", line, lost

    def number(self, equation: str, element: int, lost: int) -> int:
        """The flow that has this label."""
        if lost >= 0:
            return self._intact + lost * self._lines + element
        return element + self._lines * (equation == "interface_limit")

    def after_loss(self, lost: int, line_flows: Floats) -> Floats:
        """Every line's flow once this one has tripped. Its loss must not split the grid."""
        moved = self._topology.transfer_along(np.array([lost]))[:, 0]
        flows = line_flows + moved * line_flows[lost] / (1 - moved[lost])
        return np.where(np.arange(self._lines) == lost, 0.0, flows)

    def bounds(self, flows: Ints) -> tuple[Floats, Floats]:
        more = [self.allowances.get(k, 0.0) for k in flows.tolist()] if self.allowances else 0.0
        limit = self._limit_of(flows)
        return self._low[limit] - more, self._high[limit] + more

    def weigh(self, flows: Ints, line_flows: Floats) -> Floats:
        """These flows [..., flow], from those of the lines [..., line]."""
        intact, after = self._intact_flows(line_flows), flows >= self._intact
        if not after.any():
            return intact[..., flows]
        lost, lines = np.divmod(flows[after] - self._intact, self._lines)
        values = intact[..., flows * ~after]
        moved = self._topology.outages.factors(lines, lost) * line_flows[..., lost]
        values[..., after] = line_flows[..., lines] + moved
        return values

    def ptdf(self, flows: Ints) -> Floats:
        """[flow, bus]: MW of each flow for one MW injected at each bus."""
        if flows.max(initial=0) < self._lines:
            return self._topology.ptdf(flows)
        weights = np.zeros((len(flows), self._lines))
        for row, (equation, element, lost) in zip(weights, map(self.label, flows), strict=True):
            if equation == "interface_limit":
                row[:] = self._interfaces[element]
            else:
                row[element] = 1
            if lost >= 0:
                row[lost] += self._topology.outages.factors(np.array(element), np.array(lost))
        lines = np.flatnonzero(weights.any(axis=0))
        return weights[:, lines] @ self._topology.ptdf(lines)

    def fixed(self, flows: Ints) -> Floats:
        """The part of each flow that demand and phase shifters cause."""
        return self.weigh(flows, self._fixed)

    def violated(self, line_flows: Floats, known: Ints) -> tuple[Ints, Floats]:
        """Flows that pass a limit, but for the known ones, and by how many MW. Worst first.

        A line comes once, with its worst loss. So ask again until there are none.
        """
        flows = self._intact_in_reach(self._intact_flows(line_flows), -NOISE)
        flows, excess = self._passed(flows, line_flows, known)
        if self._secure:
            limits = self._emergency.copy()
            limits[flows[flows < self._lines]] = np.inf
            pairs = self._outages_in_reach(line_flows, 0 * line_flows, limits)
            pairs, more = self._passed(pairs, line_flows, known)
            worst = np.unique(self._limit_of(pairs), return_index=True)[1]
            flows, excess = np.append(flows, pairs[worst]), np.append(excess, more[worst])
        if not len(flows):
            return flows, excess
        share = excess / np.maximum(np.abs(self.weigh(flows, line_flows)), NOISE)
        order = np.argsort(-share, kind="stable")
        return flows[order], excess[order]

    def in_reach(self, line_flows: Floats, radius: Floats) -> Ints:
        """The flows to watch, if each line's may be this far from its value here."""
        spread = np.append(radius, np.abs(self._interfaces) @ radius)
        flows = self._intact_in_reach(self._intact_flows(line_flows), spread)
        if not self._secure:
            return flows
        # With those watched, the lines keep their own limits, and that rules out most losses.
        low, high = self.bounds(np.arange(self._lines))
        low, high = (np.clip(line_flows + way * radius, low, high) for way in (-1, 1))
        pairs = self._outages_in_reach((low + high) / 2, (high - low) / 2, self._emergency)
        return np.append(flows, pairs)

    def _passed(self, flows: Ints, line_flows: Floats, known: Ints) -> tuple[Ints, Floats]:
        if not len(flows):
            return flows, np.zeros(0)
        (low, high), values = self.bounds(flows), self.weigh(flows, line_flows)
        excess = np.maximum(values - high, low - values)
        new = np.flatnonzero((excess > NOISE) & ~np.isin(flows, known))
        new = new[np.argsort(-excess[new], kind="stable")]
        return flows[new], excess[new]

    def _intact_flows(self, line_flows: Floats) -> Floats:
        if self._intact == self._lines:
            return line_flows
        return np.concatenate([line_flows, line_flows @ self._interfaces.T], axis=-1)

    def _intact_in_reach(self, flows: Floats, radius: Floats | float) -> Ints:
        low, high = self._low[: self._intact], self._high[: self._intact]
        return np.flatnonzero((flows + radius > high) | (flows - radius < low))

    def _outages_in_reach(self, line_flows: Floats, radius: Floats, limits: Floats) -> Ints:
        lines, lost = self._topology.outages.in_reach(line_flows, radius, limits, self._studied)
        return self._intact + lost * self._lines + lines

    def _limit_of(self, flows: Ints) -> Ints:
        after = flows - self._intact
        return np.where(after < 0, flows, self._intact + after % max(self._lines, 1))
