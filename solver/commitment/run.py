"""How a commitment is asked for, how it is stopped, and how it ends."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from math import inf

from solver.arrays import Bools, FrozenArrays
from solver.commitment.cautions import cautions
from solver.commitment.covering_model import CoveringModel
from solver.commitment.objective import OperatingCost
from solver.commitment.proven_search import Search
from solver.commitment.search_clock import SearchClock
from solver.control import Interrupted
from solver.data.case import Case
from solver.data.result import Iteration, OnProgress, ShouldStop, Status, relative_gap
from solver.model.devices.units import starts_of
from solver.program import SolverError
from solver.words import counted

GAP_CAVEAT = (
    "The dispatch's proven gap is for this commitment only: another commitment may cost less."
)
"""A saved result is known by these very words to have chosen its commitment, so they must stay."""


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
    options, reports = options or CommitOptions(), count(1)

    def report(stage: str) -> None:
        result = _result(model, search, "Stopped")
        if so_far is not None:
            so_far(result)
        if progress is not None:
            step = Iteration(
                number=next(reports),
                seconds=result.seconds,
                stage=stage,
                upper_bound=result.cost,
                lower_bound=search.bound if search.best is None else result.lower_bound,
                scenarios=sum(map(len, model.outcomes)),
            )
            progress(step)

    clock = SearchClock(options.time_limit, stop, options.patience)
    model = CoveringModel(case, clock, costs=True, threads=options.threads)
    search = Search(model, clock, options.gap, OperatingCost(model, options.gap), report)
    try:
        search.run(options.most_rounds)
    except Interrupted:
        cause = "The search ended" if clock.out_of_patience else "The time limit ran out"
        ending = "Stopped" if clock.asked_to_stop else f"{cause} after {clock.elapsed:.1f} s"
    except SolverError as error:
        ending = f"The solver gave up ({str(error).rstrip('.')})"
    else:
        if search.best is None:
            message = "No commitment has a robust dispatch."
            return CommitResult(status=Status.INFEASIBLE, message=message, seconds=clock.elapsed)
        ending = f"The search ended after {counted(search.rounds, 'round')}"
    return _result(model, search, ending)


def _result(model: CoveringModel, search: Search, ending: str) -> CommitResult:
    """`ending` says why the search ended, should that be short of the gap."""
    best, seconds = search.best, model.clock.elapsed
    if best is None:
        message = f"{ending} before any commitment was proven to cover the band."
        return CommitResult(status=Status.NO_SCHEDULE, message=message, seconds=seconds)
    subject = "The commitment" if search.finished else f"{ending}. The best commitment so far"
    bound = None if search.bound is None else min(search.bound, best.cost)
    gap = relative_gap(best.cost, bound)
    return CommitResult(
        status=Status.OPTIMAL if search.finished else Status.FEASIBLE,
        message=f"{subject} is proven to cover the band, and its cost is within {gap:.2%} of "
        "the least.",
        warnings=tuple(cautions(model.case, best.on, best.values[model.day.columns("output")])),
        commitment=best.on,
        cost=best.cost,
        lower_bound=bound,
        starts=int(starts_of(model.case, best.on).sum()),
        seconds=seconds,
    )
