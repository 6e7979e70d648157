"""A proof of a period's worst case whose work does not explode with the number of farms.

The re-dispatch sees an outcome only through its *stresses*: each island's surplus, and the load
that it puts on each limit. Cost is convex in these and never falls as a load rises. So enclose the
stresses of all outcomes in a polyhedron, and re-dispatch its corners. A corner that is worse than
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
        self._varies = (stresses.loads[:, outcomes.uncertain] != 0).any(axis=1)
        self._loads = np.zeros(0, np.intp)
        surpluses, at_rest = stresses.surpluses, stresses.surpluses @ self._rest
        least, most = -outcomes.most_gain(-surpluses), outcomes.most_gain(surpluses)
        self._shape = Polyhedron(at_rest + least, at_rest + most)
        self._shape.add_coordinate(0.0)
        self.proven = -np.inf
        """The greatest value of any corner that was let stand."""
        self.blame = np.zeros(len(prices))
        """How much each farm has had to do with the cuts."""

    def settle(self, allowed: float, try_use: Callable[[Floats], float], most_corners: int) -> bool:
        """Cut until no corner's value is above what is allowed. False if there get to be too many.

        `try_use` is told of each use that may be bad, and returns what is allowed from then on.
        """
        shape, islands = self._shape, len(self._stresses.surpluses)
        while np.isfinite(allowed) and not shape.settled.all():
            if len(shape.corners) > most_corners:
                return False
            position = int(np.flatnonzero(~shape.settled)[-1])
            corner, loads = shape.corners[position], self._most_loads.copy()
            loads[self._loads] = corner[islands + 1 :]
            cost, surplus_slopes, load_slopes = self._stresses.redispatch(corner[:islands], loads)
            value = cost + corner[islands]
            if value > allowed:
                covered = bool(np.isfinite(cost))
                use, normal, most = self._facet(surplus_slopes, load_slopes * self._varies, covered)
                allowed = try_use(use)
                if shape.corners[position] @ normal > most + TOLERANCE / 10 * np.abs(normal).max():
                    shape.cut(normal, most)
                    continue
                if not covered and np.isfinite(allowed):
                    raise SolverError("An outcome is too near a limit to tell if it is covered.")
            self.proven = max(self.proven, value)
            shape.settled[position] = True
        return True

    def _facet(
        self, surplus_slopes: Floats, load_slopes: Floats, priced: bool
    ) -> tuple[Floats, Floats, float]:
        """The use that goes furthest along these slopes, and the half-space that it touches."""
        for load in np.setdiff1d(np.flatnonzero(load_slopes), self._loads):
            self._loads = np.append(self._loads, load)
            self._shape.add_coordinate(self._most_loads[load])
        prices = self._prices * priced
        from_loads = load_slopes @ self._stresses.loads
        gradient = surplus_slopes @ self._stresses.surpluses + from_loads
        self.blame += np.abs(from_loads) / max(np.abs(gradient).max(), 1e-9)
        use = self._set.worst_use(gradient, prices)
        normal = np.concatenate([surplus_slopes, [prices.any()], load_slopes[self._loads]])
        return use, normal, float(gradient @ self._rest) + self._set.gain(use, gradient, prices)
