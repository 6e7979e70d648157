"""How a commitment is asked for, how it is stopped, and how it ends."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from solver.arrays import Bools, FrozenArrays
from solver.commitment.cautions import cautions
from solver.commitment.clock import SearchClock
from solver.commitment.covering_model import CoveringModel
from solver.commitment.objective import OperatingCost
from solver.commitment.proven_search import Search
from solver.control import Interrupted
from solver.data.case import Case
from solver.data.result import Iteration, OnProgress, ShouldStop, Status, relative_gap
from solver.model.devices.units import starts_of
from solver.program import SolverError
from solver.words import counted

GAP_CAVEAT = (
    "The dispatch's proven gap is for this commitment only: another commitment may cost less."
)


_USUAL_GAP = 0.01
_USUAL_ROUNDS = 2
"""On RTS-GMLC, later rounds take five times as long and save less than 0.3%."""
_ROUNDS_FOR_A_TIGHTER_GAP = 4
"""The first round that searches all commitments, and so can raise the lower bound."""


@dataclass(frozen=True, kw_only=True)
class CommitOptions:
    gap: float = _USUAL_GAP
    time_limit: float = 300.0
    """Seconds."""
    rounds: int | None = None
    """Of the search, after which a proven commitment will do, though the gap is not met."""
    patience: float = inf
    """Seconds from the start, in place of that count. The result then depends on the machine."""
    threads: int | None = None
    """None uses every core. The commitment does not depend on it."""

    @property
    def most_rounds(self) -> float:
        if self.rounds is not None or self.patience < inf:
            return self.rounds or inf
        return _USUAL_ROUNDS if self.gap >= _USUAL_GAP else _ROUNDS_FOR_A_TIGHTER_GAP


@dataclass(frozen=True, eq=False, kw_only=True)
class CommitResult(FrozenArrays):
    status: Status
    message: str
    warnings: tuple[str, ...] = ()
    commitment: Bools | None = None
    """[unit, period]. It is here only if it is proven to have a robust dispatch."""
    cost: float | None = None
    """Dollars, by the commitment's own measure: an ordinary day, with starts and no-load."""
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
        self._model = model = CoveringModel(case, self._clock, costs=True, threads=options.threads)
        self._search = Search(
            model, self._clock, options.gap, OperatingCost(model, options.gap), self._report
        )

    def finish(self) -> CommitResult:
        try:
            self._search.run(self._options.most_rounds)
        except Interrupted:
            return self._result(self._interruption())
        except SolverError as error:
            return self._result(f"The solver gave up ({str(error).rstrip('.')})")
        rounds = counted(self._search.rounds, "round")
        return self._result(f"The search ended after {rounds}" if self._search.best else None)

    def _interruption(self) -> str:
        if self._clock.asked_to_stop:
            return "Stopped"
        if self._clock.out_of_patience:
            return f"The search ended after {self._clock.elapsed:.1f} s"
        return f"The time limit ran out after {self._clock.elapsed:.1f} s"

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
            "the least.",
            warnings=tuple(
                cautions(self._case, best.on, best.values[self._model.day.columns("output")])
            ),
            commitment=best.on,
            cost=best.cost,
            lower_bound=self._bound(),
            starts=int(starts_of(self._case, best.on).sum()),
            seconds=seconds,
        )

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
                    scenarios=sum(map(len, self._model.outcomes)),
                )
            )
