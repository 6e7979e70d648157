"""The search for the best commitment of a model, in which only proven ones are kept."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from solver.arrays import Bools, Floats
from solver.commitment.covering_model import CoveringModel, Undecided
from solver.commitment.neighbourhoods import MOST_NODES, Neighbourhood, neighbourhood
from solver.commitment.objective import OperatingCost
from solver.commitment.search_clock import SearchClock
from solver.control import Interrupted
from solver.data.result import relative_gap
from solver.program import Solution, SolverError

_BRANCHING = {
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
    "mip_allow_restart": False,
}
"""HiGHS is deaf to a stop in these heuristics, and the neighbourhoods do their job."""
_TRIES = 3
"""Of one neighbourhood: each commitment that fails teaches the model a line or an outcome."""
_GAP_OF_NEIGHBOURHOOD, _GAP_OF_ALL = 0.2, 0.9
"""Shares of the gap. The rest is for the tangents, and for what lies outside a neighbourhood."""
_COST_ACCURACY = 0.05
"""The share of the gap that the tangents may use up."""
_WHOLE_ACCURACY = 0.2
"""Likewise, for making calls and the stores' sides whole."""


@dataclass(frozen=True)
class Candidate:
    """A commitment with a plan that is proven to cover the band."""

    on: Bools
    cost: float
    values: Floats
    rows: int
    """How many rows the program had, to tell whether `values` still solve it."""


class Search:
    """`best` and `bound` stay valid if `run` is interrupted."""

    def __init__(
        self,
        model: CoveringModel,
        clock: SearchClock,
        gap: float,
        cost: OperatingCost | None = None,
        report: Callable[[str], None] = lambda stage: None,
    ) -> None:
        self._model, self._gap, self._cost, self._report = model, gap, cost, report
        self._clock = clock
        """The model's own."""
        model.accuracy = _WHOLE_ACCURACY * gap
        self._tried: set[bytes] = set()
        self._doubt: Undecided | None = None
        """Set once a commitment is passed over with no verdict: branching then proves nothing."""
        self.best: Candidate | None = None
        self.bound: float | None = None
        self.rounds = 0
        """How many have ended."""

    @property
    def finished(self) -> bool:
        gap = relative_gap(None if self.best is None else self.best.cost, self.bound)
        return gap is not None and gap <= self._gap

    def run(self, rounds: float) -> None:
        """Search in widening rounds, and past `rounds` only while there is no commitment.

        Ends with no `best` only if no commitment covers the band.
        """
        self._report("Finding the lines and outcomes that matter")
        relaxed = self._dispatch(whole=False)
        if relaxed is None:
            return
        self.bound, share = relaxed.objective, relaxed.values[self._model.on]
        try:
            self._widen(share, rounds)
        except Interrupted:
            if self.best is None:
                # Branching ends a little early, which leaves time for this dear but likely one.
                self._judge(self._model.switching.rounded_up(share))
            raise
        if self.best is None and self._doubt:
            raise self._doubt

    def _widen(self, share: Floats, rounds: float) -> None:
        for number in count():
            self._report("Improving the commitment" if self.best else "Looking for a commitment")
            centre = self.best.on if self.best else share > 0.5
            exhausted = self._branch(centre, neighbourhood(number, share, centre))
            self.rounds += 1
            if exhausted or self.finished or (self.best and self.rounds >= rounds):
                return

    def _branch(self, centre: Bools, near: Neighbourhood) -> bool:
        """Find the best commitment nearby. True if no further round could find a better one."""
        everything = bool(near.free.all())
        for tries in count(1):
            try:
                found = self._solve_milp(centre, near)
            except SolverError:
                # This is also how the nodes run out with no solution. A wider round may find one.
                if near.nodes >= MOST_NODES:
                    raise
                return False
            if found is None:
                return everything
            if everything and not self._doubt:
                self.bound = found.bound if self.bound is None else max(found.bound, self.bound)
            on = found.values[self._model.on] > 0.5
            is_new = on.tobytes() not in self._tried
            covers = is_new and self._judge(on)
            if self._clock.cut_short and not found.optimal:
                raise Interrupted
            if not is_new or self.finished:
                return everything and found.optimal
            if not (everything and found.optimal) and (covers or tries >= _TRIES):
                break
        return False

    def _solve_milp(self, centre: Bools, near: Neighbourhood) -> Solution | None:
        model, program = self._model, self._model.program
        start = self._start()
        model.switching.hold(centre & ~near.free, centre | near.free)
        gap = self._gap * (_GAP_OF_ALL if near.free.all() else _GAP_OF_NEIGHBOURHOOD)
        program.set_options(**_BRANCHING, mip_rel_gap=gap, mip_max_nodes=near.nodes)
        whole = np.append(model.on, model.calls)
        if near.free.all():
            whole = np.append(whole, model.day.switches)
        with model.branching(whole), self._clock.branching(improving=self.best is not None):
            if start is not None:
                program.suggest(start)
            return program.solve()

    def _start(self) -> Floats | None:
        """The best so far, in every column: HiGHS drops a late start that lacks any."""
        if self.best is None or self.best.rows == self._model.program.rows:
            return self.best.values if self.best else None
        self._model.switching.hold(self.best.on, self.best.on)
        solution = self._model.optimum()
        return solution.values if solution else None

    def _judge(self, on: Bools) -> bool:
        """Whether a commitment covers the band. The model keeps whatever shows that it does not."""
        self._tried.add(on.tobytes())
        self._model.switching.hold(on, on)
        try:
            with self._clock.proving():
                solution = self._dispatch()
        except Undecided as doubt:
            self._doubt, solution = doubt, None
        if solution is None:
            # The MILP's tolerances could let it propose the same commitment for ever.
            flips = (np.where(on, -1.0, 1.0).reshape(1, -1), self._model.on.reshape(1, -1))
            self._model.program.add_rows([flips], lower=1 - on.sum())
            return False
        cost = solution.objective + (self._cost.understated(solution.values) if self._cost else 0.0)
        if self.best is None or cost < self.best.cost:
            self.best = Candidate(on, cost, solution.values, self._model.program.rows)
            self._report("Found a commitment that covers the band")
        return True

    def _dispatch(self, whole: bool = True) -> Solution | None:
        model = self._model
        while (solution := model.solve(outcomes=False, whole=whole)) is not None:
            refined = self._cost and self._cost.refine(solution, self._tolerance(solution))
            if not (refined or model.add_outcomes(solution.values, whole)):
                break
        return solution

    def _tolerance(self, solution: Solution) -> float:
        return _COST_ACCURACY * self._gap * max(abs(solution.objective), 1.0)
