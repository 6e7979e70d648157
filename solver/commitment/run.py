"""How a commitment is asked for, how it is stopped, and how it ends."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, FrozenArrays
from solver.commitment.clock import SearchClock
from solver.commitment.covering_model import RobustModel
from solver.commitment.objective import OperatingCost
from solver.commitment.proven_search import Search
from solver.commitment.units import starts_of
from solver.control import Interrupted
from solver.data.case import Case
from solver.data.result import Iteration, OnProgress, ShouldStop, Status, relative_gap
from solver.program import SolverError

GAP_CAVEAT = (
    "The dispatch's proven gap is for this commitment only: another commitment may cost less."
)


@dataclass(frozen=True, kw_only=True)
class CommitOptions:
    gap: float = 0.01
    time_limit: float = 300.0
    """Seconds."""
    patience: float = 25.0
    """Seconds from the start after which a proven commitment will do, though the gap is not met."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CommitResult(FrozenArrays):
    status: Status
    message: str
    commitment: Bools | None = None
    """[unit, period]. It is here only if it is proven to have a robust dispatch."""
    cost: float | None = None
    """Dollars, by the commitment's own measure: with starts and no-load, without re-dispatch."""
    lower_bound: float | None = None
    starts: int = 0
    seconds: float = 0.0

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)


def commit(
    case: Case,
    options: CommitOptions | None = None,
    *,
    progress: OnProgress | None = None,
    so_far: Callable[[CommitResult], None] | None = None,
    stop: ShouldStop | None = None,
) -> CommitResult:
    """Choose which units are on. The case's own commitment is ignored.

    HiGHS can take seconds to notice a stop. For a caller that cannot wait, `so_far` gets, at each
    step, the result that a stop would then give.
    """
    return _Run(case, options or CommitOptions(), progress, so_far, stop).finish()


class _Run:
    def __init__(
        self,
        case: Case,
        options: CommitOptions,
        progress: OnProgress | None,
        so_far: Callable[[CommitResult], None] | None,
        stop: ShouldStop | None,
    ) -> None:
        self._case, self._options, self._progress, self._so_far = case, options, progress, so_far
        self._reports = 0
        self._clock = SearchClock(options.time_limit, stop, options.patience)
        self._model = model = RobustModel(case, self._clock)
        self._search = Search(model, self._clock, options.gap, OperatingCost(model), self._report)

    def finish(self) -> CommitResult:
        try:
            self._search.run()
        except Interrupted:
            return self._result(self._interruption())
        except SolverError as error:
            return self._result(f"The solver gave up ({str(error).rstrip('.')})")
        return self._result(None)

    def _interruption(self) -> str:
        if self._clock.asked_to_stop:
            return "Stopped"
        if self._clock.out_of_patience:
            return f"The search for a cheaper one ended after {self._options.patience:g} s"
        return f"The time limit of {self._options.time_limit:g} s ran out"

    def _result(self, early_end: str | None) -> CommitResult:
        best, finished, seconds = self._search.best, self._search.finished, self._clock.elapsed
        if best is None and early_end is None:
            message = "No commitment has a robust dispatch."
            return CommitResult(status=Status.INFEASIBLE, message=message, seconds=seconds)
        if best is None:
            message = f"{early_end} before any commitment was proven to cover the band."
            return CommitResult(status=Status.NO_SCHEDULE, message=message, seconds=seconds)
        subject = "The commitment"
        if early_end and not finished:
            subject = f"{early_end}. The best commitment so far"
        gap = relative_gap(best.cost, self._bound())
        return CommitResult(
            status=Status.OPTIMAL if finished else Status.FEASIBLE,
            message=f"{subject} is proven to cover the band, and its cost is within {gap:.2%} of "
            f"the least.{self._warning()}",
            commitment=best.on,
            cost=best.cost,
            lower_bound=self._bound(),
            starts=int(starts_of(self._case, best.on).sum()),
            seconds=seconds,
        )

    def _warning(self) -> str:
        timed = np.maximum(self._model.min_up, self._model.min_down) > 1
        if timed.any() or self._case.units.start_cost.any() or self._case.periods == 1:
            return ""
        return " No unit has a Start cost, Min up or Min down, so they switch on and off freely."

    def _bound(self) -> float | None:
        best, bound = self._search.best, self._search.bound
        return bound if best is None or bound is None else min(bound, best.cost)

    def _report(self, stage: str) -> None:
        result, self._reports = self._result("Stopped"), self._reports + 1
        if self._so_far is not None:
            self._so_far(result)
        if self._progress is not None:
            self._progress(
                Iteration(
                    number=self._reports,
                    seconds=result.seconds,
                    stage=stage,
                    upper_bound=result.cost,
                    lower_bound=self._bound(),
                    scenarios=len(self._model.dispatches) - self._case.periods,
                )
            )
