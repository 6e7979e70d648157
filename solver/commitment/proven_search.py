"""The search for the best commitment of a model, in which only proven ones are kept."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.commitment.clock import SearchClock
from solver.commitment.covering_model import RobustModel
from solver.commitment.objective import OperatingCost
from solver.commitment.rounding import WHOLE, dive, round_up
from solver.control import Interrupted
from solver.data.result import relative_gap
from solver.program import Solution

_MOST_DIVES = 5
_NO_SUBPROBLEMS = {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")
}
"""HiGHS is deaf to a stop while it is in one of these heuristics."""
_COST_ACCURACY = 0.05
"""The share of the gap that the tangents may use up."""


@dataclass(frozen=True)
class Candidate:
    """A commitment with a plan that is proven to cover the band."""

    on: Bools
    cost: float
    values: Floats


class Search:
    """`best` and `bound` stay valid if `run` is interrupted."""

    def __init__(
        self,
        model: RobustModel,
        clock: SearchClock,
        gap: float,
        cost: OperatingCost | None = None,
        report: Callable[[str], None] = lambda stage: None,
    ) -> None:
        self._model, self._gap, self._cost, self._report = model, gap, cost, report
        self._clock = clock
        """The model's own."""
        self._tried: set[bytes] = set()
        self.best: Candidate | None = None
        self.bound: float | None = None

    @property
    def finished(self) -> bool:
        gap = relative_gap(None if self.best is None else self.best.cost, self.bound)
        return gap is not None and gap <= self._gap

    def run(self, *, any_will_do: bool = False) -> None:
        """Ends with no `best` only if no commitment covers the band."""
        self._report("Finding the lines and outcomes that matter")
        relaxed = self._dispatch()
        if relaxed is None:
            return
        self.bound, share = relaxed.objective, relaxed.values[self._model.units.on]
        self._report("Looking for a first commitment")
        self._judge(round_up(self._model, share))
        self._dive(relaxed)
        if self.best is not None and any_will_do:
            return
        if self.best is not None and not self.finished:
            self._report("Improving the commitment")
            self._branch(self.best.on & (share > 1 - WHOLE), self.best.on | (share > WHOLE))
        if not self.finished:
            self._report("Searching all commitments")
            self._branch(np.zeros(share.shape, bool), np.ones(share.shape, bool))

    def _dive(self, relaxed: Solution) -> None:
        """A dive that ends uncovered teaches the model outcomes, for which the next adds units."""
        on = np.zeros(self._model.units.on.shape, bool)
        for _ in range(_MOST_DIVES):
            if self.finished:
                return
            found = dive(self._model, self._cost, on, relaxed, self._tolerance(relaxed))
            if found is None or found.tobytes() in self._tried or self._judge(found):
                return
            on = found
            self._model.hold(on, np.ones_like(on))
            if (with_more := self._dispatch()) is None:
                return
            relaxed = with_more

    def _branch(self, lowest: Bools, highest: Bools) -> None:
        """Find the best commitment between two, to within the gap."""
        everything = bool(highest.all() and not lowest.any())
        while not self.finished:
            found = self._solve_milp(lowest, highest, everything)
            if found is None:
                return
            if everything:
                self.bound = found.bound if self.bound is None else max(found.bound, self.bound)
            on = found.values[self._model.units.on] > 0.5
            is_new = on.tobytes() not in self._tried
            covers = is_new and self._judge(on)
            if not found.optimal:
                raise Interrupted
            if not is_new or (covers and not everything):
                return

    def _solve_milp(self, lowest: Bools, highest: Bools, everything: bool) -> Solution | None:
        model, program = self._model, self._model.program
        model.hold(lowest, highest)
        program.set_integrality(model.units.on, True)
        # What is left of the gap is for the tangents and for limits that the MILP has not met yet.
        program.set_options(**_NO_SUBPROBLEMS, mip_rel_gap=self._gap * (0.9 if everything else 0.5))
        if self.best is not None:
            # These are the program's first columns, and HiGHS completes the rest.
            program.suggest(self.best.on.ravel().astype(float))
        try:
            with self._clock.branching(improving=self.best is not None):
                return program.solve()
        finally:
            program.set_integrality(model.units.on, False)

    def _judge(self, on: Bools) -> bool:
        """Whether a commitment covers the band. The model keeps whatever shows that it does not."""
        self._tried.add(on.tobytes())
        self._model.hold(on, on)
        with self._clock.proving():
            solution = self._dispatch()
        if solution is None:
            # The MILP's tolerances could let it propose the same commitment for ever.
            flips = (np.where(on, -1.0, 1.0).reshape(1, -1), self._model.units.on.reshape(1, -1))
            self._model.program.add_rows([flips], lower=1 - on.sum())
            return False
        cost = solution.objective + (self._cost.shortfall(solution.values) if self._cost else 0.0)
        if self.best is None or cost < self.best.cost:
            self.best = Candidate(on, cost, solution.values)
            self._report("Found a commitment that covers the band")
        return True

    def _dispatch(self) -> Solution | None:
        model = self._model
        while (solution := model.solve(outcomes=False)) is not None:
            tolerance = self._tolerance(solution)
            refined = self._cost is not None and self._cost.refine(solution.values, tolerance)
            if not (refined or model.add_outcomes(solution.values)):
                break
        return solution

    def _tolerance(self, solution: Solution) -> float:
        return _COST_ACCURACY * self._gap * max(abs(solution.objective), 1.0)
