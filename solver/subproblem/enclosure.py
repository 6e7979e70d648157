"""A proof of a period's worst case whose work does not explode with the number of farms.

The re-dispatch sees an outcome only through its *stresses*: each island's surplus, and the load
that it puts on each limit. Cost is convex in these and never falls as a load rises. So enclose the
stresses of all outcomes in a polyhedron, and re-dispatch its vertices. A vertex that is worse than
the worst real outcome has duals, and these give a half-space that cuts it off.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats
from solver.model.redispatch import TOLERANCE
from solver.model.uncertainty import PeriodSet
from solver.program import SolverError
from solver.subproblem.polyhedron import Polyhedron
from solver.subproblem.stresses import Stresses


class Enclosure:
    """Its coordinates are the surpluses, the budget's refund, then the loads that have mattered."""

    def __init__(self, stresses: Stresses, outcomes: PeriodSet, prices: Floats) -> None:
        self._stresses, self._set, self._prices = stresses, outcomes, prices
        self._rest = outcomes.rest
        self._most_loads = stresses.loads @ self._rest + outcomes.most_gain(stresses.loads)
        self._ranges = np.abs(stresses.loads) @ outcomes.widths
        self._varies = (stresses.loads[:, outcomes.uncertain] != 0).any(axis=1)
        self._loads = np.zeros(0, np.intp)
        surpluses, at_rest = stresses.surpluses, stresses.surpluses @ self._rest
        least, most = -outcomes.most_gain(-surpluses), outcomes.most_gain(surpluses)
        self._shape = Polyhedron(at_rest + least, at_rest + most)
        self._shape.add_coordinate(0.0)
        self.proven = -np.inf
        """The greatest value of any vertex that was let stand."""
        self.blame = np.zeros(len(prices))
        """How much each farm has had to do with the cuts."""

    def settle(
        self, allowed: float, try_use: Callable[[Floats], float], most_vertices: int
    ) -> bool:
        """Cut until no vertex's value is above what is allowed. False if there get to be too many.

        `try_use` is told of each use that may be bad, and returns what is allowed from then on.
        """
        shape, islands = self._shape, len(self._stresses.surpluses)
        while np.isfinite(allowed) and not shape.settled.all():
            if len(shape.vertices) > most_vertices:
                return False
            position = int(np.flatnonzero(~shape.settled)[-1])
            vertex, loads = shape.vertices[position], self._most_loads.copy()
            loads[self._loads] = vertex[islands + 1 :]
            known = self._stresses.cost_at_most(vertex[:islands], loads)
            if known + vertex[islands] <= self.proven:
                shape.settled[position] = True
                continue
            cost, surplus_slopes, load_slopes = self._stresses.redispatch(vertex[:islands], loads)
            value = cost + vertex[islands]
            if value > allowed:
                covered, load_slopes = bool(np.isfinite(cost)), load_slopes * self._varies
                use, normal, most = self._facet(surplus_slopes, load_slopes, covered)
                allowed = try_use(use)
                point = np.concatenate([vertex[: islands + 1], loads])
                depth = float(point @ normal) - most
                if depth > TOLERANCE / 10 * np.abs(normal).max():
                    wanted = min(depth, value - allowed if value > allowed else depth) / 2
                    self._cut(point, surplus_slopes, load_slopes, covered, wanted)
                    continue
                if np.isinf(allowed):
                    break
                if not covered:
                    raise SolverError("An outcome is too near a limit to tell if it is covered.")
            self.proven = max(self.proven, value)
            shape.settled[position] = True
        return True

    def _cut(
        self, point: Floats, surplus_slopes: Floats, load_slopes: Floats, priced: bool, depth: float
    ) -> None:
        """Cut a vertex off by this depth, with as few new coordinates as will do.

        Each coordinate multiplies the vertices. A load that has none stands at its most, which
        overstates the cost only a little where its range is narrow, as a small farm's is.
        """
        sloping = load_slopes != 0
        sloping[self._loads] = False
        new = np.flatnonzero(sloping)
        new = new[np.argsort(-load_slopes[new] * self._ranges[new], kind="stable")]
        for count in range(len(new) + 1):
            slopes = load_slopes.copy()
            slopes[new[count:]] = 0
            _, normal, most = self._facet(surplus_slopes, slopes, priced)
            if point @ normal - most > max(depth, TOLERANCE / 10 * np.abs(normal).max()):
                break
        for load in new[:count]:
            self._loads = np.append(self._loads, load)
            self._shape.add_coordinate(self._most_loads[load])
        from_loads = np.abs(slopes @ self._stresses.loads)
        self.blame += from_loads / max(np.abs(normal).max(), 1e-9)
        self._shape.cut(np.append(normal[: len(surplus_slopes) + 1], slopes[self._loads]), most)

    def _facet(
        self, surplus_slopes: Floats, load_slopes: Floats, priced: bool
    ) -> tuple[Floats, Floats, float]:
        """The use that goes furthest along these slopes, and the half-space that it touches."""
        prices = self._prices * priced
        gradient = surplus_slopes @ self._stresses.surpluses + load_slopes @ self._stresses.loads
        use = self._set.worst_use(gradient, prices)
        normal = np.concatenate([surplus_slopes, [prices.any()], load_slopes])
        return use, normal, float(gradient @ self._rest) + self._set.gain(use, gradient, prices)
