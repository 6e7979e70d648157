"""How a commitment is asked for, how it is stopped, and how it ends."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, FrozenArrays
from solver.case import Case
from solver.commitment.model import RobustModel
from solver.commitment.objective import OperatingCost
from solver.commitment.search import Search
from solver.control import Clock, Interrupted
from solver.result import Iteration, OnProgress, ShouldStop, Status, relative_gap

GAP_CAVEAT = (
    "The dispatch's proven gap is for this commitment only: another commitment may cost less."
)
_BRANCHING_SHARE = 0.9
"""Of the time limit. The rest is for proving the commitment that the MILP then holds."""
_PROOF_AFTER_STOP = 1.0
"""Seconds, for the same."""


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
    stop: ShouldStop | None = None,
) -> CommitResult:
    """Choose which units are on. The case's own commitment is ignored."""
    return _Run(case, options or CommitOptions(), progress, stop).result()


class _Run:
    def __init__(
        self,
        case: Case,
        options: CommitOptions,
        progress: OnProgress | None,
        stop: ShouldStop | None,
    ) -> None:
        self._case, self._options, self._progress, self._stop = case, options, progress, stop
        self._stopped_at: float | None = None
        self._reports = 0
        self._clock = Clock(options.time_limit, self._should_stop)
        self._model = RobustModel(case, self._clock)
        self._search = Search(self._model, options.gap, OperatingCost(self._model), self._report)

    def result(self) -> CommitResult:
        search, complete = self._search, False
        with suppress(Interrupted):
            search.run()
            complete = True
        if search.best is None:
            return self._without_commitment(complete)
        on = search.best.on
        was_on = np.column_stack([self._case.units.initial_output != 0, on[:, :-1]])
        return CommitResult(
            status=Status.OPTIMAL if search.finished else Status.FEASIBLE,
            message=self._message(search.best.cost, complete),
            commitment=on,
            cost=search.best.cost,
            lower_bound=self._bound(),
            starts=int((on & ~was_on).sum()),
            seconds=self._clock.elapsed,
        )

    def _without_commitment(self, complete: bool) -> CommitResult:
        if complete:
            status, message = Status.INFEASIBLE, "No commitment has a robust dispatch."
        else:
            status = Status.NO_SCHEDULE
            message = f"{self._ending()} before any commitment was proven to cover the band."
        return CommitResult(status=status, message=message, seconds=self._clock.elapsed)

    def _message(self, cost: float, complete: bool) -> str:
        gap = relative_gap(cost, self._bound())
        proof = f"is proven to cover the band, and its cost is within {gap:.2%} of the least."
        if complete or self._search.finished:
            return f"The commitment {proof}"
        return f"{self._ending()}. The best commitment so far {proof}"

    def _ending(self) -> str:
        if self._stopped_at is not None:
            return "Stopped"
        patience = self._options.patience
        if self._search.best is not None and patience < _BRANCHING_SHARE * self._options.time_limit:
            return f"The search for a cheaper one ended after {patience:g} s"
        return f"The time limit of {self._options.time_limit:g} s ran out"

    def _bound(self) -> float | None:
        best, bound = self._search.best, self._search.bound
        return bound if best is None or bound is None else min(bound, best.cost)

    def _should_stop(self) -> bool:
        """Branching ends first, so that the commitment which the MILP holds can still be proven."""
        elapsed, options, search = self._clock.elapsed, self._options, self._search
        if self._stopped_at is None and self._stop is not None and self._stop():
            self._stopped_at = elapsed
        if self._stopped_at is not None:
            return not search.proving or elapsed > self._stopped_at + _PROOF_AFTER_STOP
        impatient = search.best is not None and elapsed > options.patience
        return search.branching and (impatient or elapsed > _BRANCHING_SHARE * options.time_limit)

    def _report(self, stage: str) -> None:
        if self._progress is None:
            return
        best, self._reports = self._search.best, self._reports + 1
        self._progress(
            Iteration(
                number=self._reports,
                seconds=self._clock.elapsed,
                stage=stage,
                upper_bound=None if best is None else best.cost,
                lower_bound=self._bound(),
                scenarios=len(self._model.dispatches) - self._case.periods,
            )
        )
