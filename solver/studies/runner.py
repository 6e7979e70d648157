"""Running a study's jobs side by side. A job that fails, or Stop, loses no finished run."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Protocol

from solver.data.case import Case
from solver.data.result import Iteration, Options, ShouldStop, Status
from solver.errors import UserError
from solver.studies.chains import Chain, run_chains
from solver.studies.pool import Solve, Solved, explain
from solver.studies.runs import FAILED, NOT_RUN, Figures, Job, Run, summarise

_SETTLED = (Status.OPTIMAL, Status.INFEASIBLE)


class Journal(Protocol):
    """Finished work as plain data, kept beyond one study.

    `mark` is whatever else must be unchanged for earlier work to stand for this.
    """

    def recall(self, case: Case, options: Options, mark: str) -> Any: ...

    def keep(self, case: Case, options: Options, mark: str, entry: dict[str, Any]) -> None: ...


@dataclass(frozen=True)
class Progress:
    runs: tuple[Run, ...]
    """One for each job; `NOT_RUN` until it ends."""
    number: int
    """The job that this is news of."""
    iteration: Iteration | None = None
    """Its bounds, or None if it has just started or ended."""

    @property
    def done(self) -> int:
        return sum(run.status != NOT_RUN for run in self.runs)


def run_jobs(
    jobs: Sequence[Job],
    *,
    processes: int | None = None,
    scheduler: str | None = None,
    journal: Journal | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: ShouldStop | None = None,
) -> tuple[Run, ...]:
    """One run for each job, in order. See `run_chains` for where they run."""
    stop = stop or (lambda: False)
    runs = [Run(job.label) for job in jobs]

    def report(number: int, iteration: Iteration | None = None) -> None:
        if progress is not None:
            progress(Progress(tuple(runs), number, iteration))

    def chain(number: int, job: Job) -> Chain:
        try:
            case = job.case()
            run = _recalled(job, journal.recall(case, job.options, job.mark()) if journal else None)
        except Exception as error:
            status = Status.INVALID.value if isinstance(error, UserError) else FAILED
            run = Run(job.label, status, explain(error))
        if run is None:
            answer = yield Solve(case, job.options)
            if isinstance(answer, Solved):
                run = _take(job, case, answer)
            elif stop():
                return
            else:
                run = Run(job.label, FAILED, answer.message)
            # A run that Stop cut short is worth showing, but a later study should do it again.
            if journal and (run.status in _SETTLED or (run.has_schedule and not stop())):
                journal.keep(case, job.options, job.mark(), _entry(run))
        runs[number] = run
        report(number)

    chains = [chain(number, job) for number, job in enumerate(jobs)]
    run_chains(chains, processes=processes, scheduler=scheduler, glimpse=report, stop=stop)
    return tuple(runs)


def _take(job: Job, case: Case, solved: Solved) -> Run:
    run = summarise(job.label, case, solved.result, solved.cpu_seconds)
    try:
        if job.take is not None:
            job.take(case, solved.result)
    except Exception as error:
        return replace(run, status=FAILED, message=explain(error))
    return run


def _entry(run: Run) -> dict[str, Any]:
    figures = {name: x for name, x in asdict(run.figures).items() if math.isfinite(x)}
    return {"label": run.label, "status": run.status, "message": run.message, "figures": figures}


def _recalled(job: Job, entry: Any) -> Run | None:
    try:
        figures = Figures(**{name: float(value) for name, value in entry["figures"].items()})
        return Run(job.label, Status(entry["status"]).value, str(entry["message"]), figures, True)
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
