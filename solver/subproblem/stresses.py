"""A period's re-dispatch as a function of its stresses, which need not be those of any outcome."""

from collections import defaultdict

import numpy as np

from solver.arrays import Floats
from solver.control import Clock
from solver.model.redispatch import TOLERANCE, Redispatch
from solver.model.uncertainty import PeriodSet
from solver.program import FEASIBILITY, Program

# Wider than the re-dispatch's own tolerance, so that a covered outcome is never refused here.
_GIVE = 5 * TOLERANCE


class Stresses:
    surpluses: Floats
    """[island, farm], to multiply by outputs, for the islands with uncertain renewables."""
    loads: Floats
    """[limit, farm], likewise, for each side of each flow and for each farm's curtailment."""

    def __init__(self, model: Redispatch, outcomes: PeriodSet, clock: Clock) -> None:
        farms = model.farm_sources
        balance = (model.source_island == np.unique(model.source_island)[:, None]).astype(float)
        loads = np.vstack([model.factors.T, -model.factors.T, -np.eye(balance.shape[1])[farms]])
        limits = np.concatenate([model.most_flow, -model.least_flow, model.scheduled])
        weights = balance[:, farms] * outcomes.widths
        self._uncertain = uncertain = weights.sum(axis=1) > 0
        # Balance holds, so any multiple of it may be taken off a load. This one narrows its range.
        weights = weights[uncertain] / weights[uncertain].sum(axis=1, keepdims=True)
        loads -= loads[:, farms] @ weights.T @ balance[uncertain]

        self.surpluses, self.loads = balance[uncertain][:, farms], loads[:, farms]
        self._scheduled = balance[:, farms] @ model.scheduled
        self._at_rest = balance[:, farms] @ outcomes.rest
        self._limits = limits + self.loads @ model.scheduled + _GIVE
        self._move_loads = loads[:, model.move_source] * model.move_sign
        self._watched = np.zeros(0, np.intp)
        self._known: dict[bytes, list[tuple[float, Floats]]] = defaultdict(list)
        """For each set of surpluses: the cost of each re-dispatch so far, and its own loads."""
        self._lp = lp = Program(clock, presolve="off")
        self._moves = lp.add_columns(
            len(model.move_size), model.move_least, model.move_size, model.move_cost
        )
        lp.add_rows([(balance[:, model.move_source] * model.move_sign, self._moves)])

    def cost_at_most(self, surpluses: Floats, loads: Floats) -> float:
        """That of an earlier re-dispatch which serves here too, so that no LP is needed."""
        room, known = self._limits - loads + FEASIBILITY, self._known[surpluses.tobytes()]
        return min((cost for cost, own in known if (own <= room).all()), default=np.inf)

    def redispatch(self, surpluses: Floats, loads: Floats) -> tuple[float, Floats, Floats]:
        """The cost and its slopes. With no re-dispatch: infinity, and a ray that shows it."""
        lp, supply, room = self._lp, self._at_rest.copy(), self._limits - loads
        supply[self._uncertain] = surpluses
        needs = self._scheduled - supply
        lower = np.concatenate([needs - _GIVE, np.full(len(self._watched), -np.inf)])
        upper = np.concatenate([needs + _GIVE, room[self._watched]])
        lp.set_row_bounds(np.arange(lp.rows), lower, upper)
        while solution := lp.solve():
            excess = (own := self._move_loads @ solution.values) - room
            excess[self._watched] = 0
            if excess.max(initial=0) <= 0:
                break
            load = excess.argmax(keepdims=True)
            lp.add_rows([(self._move_loads[load], self._moves)], upper=room[load])
            self._watched = np.concatenate([self._watched, load])
        slopes = -(lp.infeasibility_ray() if solution is None else solution.row_duals)
        sizes = np.abs(slopes)
        slopes[sizes < 1e-9 * sizes.max()] = 0
        load_slopes = np.zeros(len(loads))
        load_slopes[self._watched] = np.maximum(slopes[len(needs) :], 0)
        cost = np.inf if solution is None else solution.objective + _GIVE * sizes.sum()
        if solution is not None:
            self._known[surpluses.tobytes()].append((float(cost), own))
        return float(cost), slopes[: len(needs)][self._uncertain], load_slopes
