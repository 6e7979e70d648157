"""A proof of a period's worst case whose work does not explode with the number of farms.

The re-dispatch sees an outcome only through its *stresses*: each island's surplus, and the load
that it puts on each limit. Cost is convex in these and never falls as a load rises. So enclose the
stresses of all outcomes in a polyhedron, and re-dispatch its corners. A corner that is worse than
the worst real outcome has duals, and these give a half-space that cuts it off.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats
from solver.control import Clock
from solver.program import Program, SolverError
from solver.redispatch import TOLERANCE, Redispatch
from solver.uncertainty import PeriodSet
from solver.worstcase.polyhedron import Polyhedron

# Wider than the re-dispatch's own tolerance, so that a covered outcome is never refused here.
_GIVE = 5 * TOLERANCE


class Enclosure:
    """Its coordinates are the islands' surpluses, the budget's refund, then the watched loads."""

    def __init__(
        self, model: Redispatch, outcomes: PeriodSet, prices: Floats, clock: Clock
    ) -> None:
        self._model, self._set, self._prices = model, outcomes, prices
        farms = model.farm_sources
        islands = np.unique(model.source_island)
        balance = (model.source_island == islands[:, None]).astype(float)
        loads = np.vstack([model.factors.T, -model.factors.T, -np.eye(balance.shape[1])[farms]])
        limits = np.r_[model.most_flow, -model.least_flow, model.scheduled]
        # Balance holds, so any multiple of it may be taken off a load. This one narrows its range.
        widths = outcomes.most_up * outcomes.rise + outcomes.most_down * outcomes.fall
        weights = balance[:, farms] * widths
        uncertain = weights.sum(axis=1) > 0
        weights = weights[uncertain] / weights[uncertain].sum(axis=1, keepdims=True)
        loads -= loads[:, farms] @ weights.T @ balance[uncertain]

        self._loads, self._surpluses = loads[:, farms], balance[uncertain][:, farms]
        at_rest = outcomes.rest - model.scheduled
        self._limits = limits - self._loads @ at_rest
        self._move_loads = loads[:, model.move_source] * model.move_sign
        self._most_load = outcomes.most_gain(self._loads)
        self._watched = np.zeros(0, np.intp)
        self._coordinates = np.zeros(0, np.intp)
        """The load that each coordinate after the refund stands for."""

        self._lp = Program(clock, presolve="off")
        self._moves = self._lp.add_columns(
            len(model.move_size), 0, model.move_size, model.move_cost
        )
        order = np.argsort(~uncertain, kind="stable")
        self._needs = -balance[order][:, farms] @ at_rest
        moved = balance[order][:, model.move_source] * model.move_sign
        self._balance_rows = self._lp.add_rows([(moved, self._moves)])
        self._shape = Polyhedron(
            -outcomes.most_gain(-self._surpluses), outcomes.most_gain(self._surpluses)
        )
        self._shape.add_coordinate(0.0)

    def bound(self, slack: float, value_of: Callable[[Floats], float]) -> float:
        """A bound on every outcome's value, within `slack` of the worst; infinite if not covered.

        `value_of` is told each use that may be bad, and returns the worst value so far.
        """
        shape, proven, worst = self._shape, 0.0, value_of(np.zeros(len(self._prices)))
        if np.isinf(worst):
            return worst
        while not shape.settled.all():
            position = int(np.flatnonzero(~shape.settled)[-1])
            value, balance_duals, load_duals = self._redispatch(shape.corners[position])
            if np.isinf(value) or value > worst + slack:
                refund = float(np.isfinite(value))
                for load in np.setdiff1d(np.flatnonzero(load_duals), self._coordinates):
                    self._coordinates = np.append(self._coordinates, load)
                    shape.add_coordinate(self._most_load[load])
                normal = np.r_[
                    balance_duals, refund * self._prices.any(), load_duals[self._coordinates]
                ]
                gradient = balance_duals @ self._surpluses + load_duals @ self._loads
                use = self._set.worst_use(gradient, refund * self._prices)
                most = self._set.gain(use, gradient, refund * self._prices)
                worst = value_of(use)
                if np.isinf(worst):
                    return worst
                if shape.corners[position] @ normal > most + TOLERANCE / 10 * np.abs(normal).max():
                    shape.cut(normal, most)
                    continue
                if np.isinf(value):
                    raise SolverError("An outcome is too near a limit to tell if it is covered.")
            proven = max(proven, value)
            shape.settled[position] = True
        return max(proven, worst)

    def _redispatch(self, corner: Floats) -> tuple[float, Floats, Floats]:
        """A corner's value and slopes; if it has no re-dispatch, the direction that shows it."""
        lp, islands = self._lp, len(self._surpluses)
        needs, loads = self._needs.copy(), self._most_load.copy()
        needs[:islands] -= corner[:islands]
        loads[self._coordinates] = corner[islands + 1 :]
        room = self._limits - loads + _GIVE
        lp.set_row_bounds(self._balance_rows, needs - _GIVE, needs + _GIVE)
        load_rows = len(needs) + np.arange(len(self._watched))
        lp.set_row_bounds(load_rows, -np.inf, room[self._watched])
        while solution := lp.solve():
            excess = self._move_loads @ solution.values - room
            excess[self._watched] = 0
            if excess.max(initial=0) <= 0:
                break
            load = excess.argmax(keepdims=True)
            lp.add_rows([(self._move_loads[load], self._moves)], upper=room[load])
            self._watched = np.r_[self._watched, load]
        duals = -(lp.infeasibility_ray() if solution is None else solution.row_duals)
        duals[np.abs(duals) < 1e-9 * np.abs(duals).max()] = 0
        load_duals = np.zeros(len(loads))
        load_duals[self._watched] = np.maximum(duals[len(needs) :], 0)
        if solution is None:
            return np.inf, duals[:islands], load_duals
        value = solution.objective + _GIVE * np.abs(duals).sum() + corner[islands]
        return float(value), duals[:islands], load_duals
