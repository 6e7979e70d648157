"""Running a study's jobs side by side. A job that fails, or Stop, loses no finished run."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Iteration, ShouldStop, Status
from solver.studies.cluster import Cluster
from solver.studies.pool import Event, Pool, Solved, explain
from solver.studies.processes import Processes
from solver.studies.runs import FAILED, NOT_RUN, Job, JobError, Run, summarise

_POLL_SECONDS = 0.05
_SECONDS_TO_STOP = 1.2
_SETTLED = (Status.OPTIMAL, Status.INFEASIBLE)


class Journal(Protocol):
    """Finished runs, kept beyond one study."""

    def recall(self, job: Job, case: Case) -> Run | None: ...

    def keep(self, job: Job, case: Case, run: Run) -> None: ...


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
    """One run for each job, in order: on all cores, on `processes` of them, or on a Dask cluster.

    Raises `PoolError` if the cluster cannot be used at all.
    """
    stop = stop or (lambda: False)
    study = _Study(jobs, journal, progress, stop)
    try:
        pool: Pool = Cluster(scheduler, stop) if scheduler else Processes(processes)
    except Interrupted:
        return tuple(study.runs)
    try:
        study.run(pool)
    finally:
        pool.close()
    return tuple(study.runs)


class _Study:
    def __init__(
        self,
        jobs: Sequence[Job],
        journal: Journal | None,
        progress: Callable[[Progress], None] | None,
        stop: ShouldStop,
    ) -> None:
        self._jobs, self._journal, self._progress, self._stop = jobs, journal, progress, stop
        self.runs = [Run(job.label) for job in jobs]
        self._running: dict[int, Case] = {}

    def run(self, pool: Pool) -> None:
        waiting = deque(range(len(self._jobs)))
        while (waiting or self._running) and not self._stop():
            may_start = bool(waiting) and pool.has_room()
            if may_start:
                self._start(waiting.popleft(), pool)
            if self._running:
                self._hear(pool.events(0 if may_start else _POLL_SECONDS))
        if self._running:
            pool.stop()
            grace = Clock(_SECONDS_TO_STOP)
            while self._running and not grace.expired():
                self._hear(pool.events(_POLL_SECONDS))

    def _start(self, number: int, pool: Pool) -> None:
        job = self._jobs[number]
        try:
            case = job.case()
            if self._journal and (earlier := self._journal.recall(job, case)):
                return self._end(number, replace(earlier, label=job.label, resumed=True))
            pool.submit(number, case, job.options)
        except Exception as error:
            status = Status.INVALID.value if isinstance(error, JobError) else FAILED
            return self._end(number, Run(job.label, status, explain(error)))
        self._running[number] = case
        return self._report(number)

    def _hear(self, events: list[Event]) -> None:
        for number, news in events:
            if isinstance(news, Iteration):
                self._report(number, news)
                continue
            job, case = self._jobs[number], self._running.pop(number)
            if isinstance(news, Solved):
                self._end(number, self._take(job, case, news))
            elif not self._stop():
                self._end(number, Run(job.label, FAILED, news.message))

    def _take(self, job: Job, case: Case, solved: Solved) -> Run:
        run = summarise(job.label, case, solved.result, solved.cpu_seconds)
        try:
            if job.take is not None:
                job.take(case, solved.result)
        except Exception as error:
            return replace(run, status=FAILED, message=explain(error))
        # A run that Stop cut short is worth showing, but a later study should do it again.
        is_final = run.status in _SETTLED or (run.has_schedule and not self._stop())
        if self._journal and is_final:
            self._journal.keep(job, case, run)
        return run

    def _end(self, number: int, run: Run) -> None:
        self.runs[number] = run
        self._report(number)

    def _report(self, number: int, iteration: Iteration | None = None) -> None:
        if self._progress is not None:
            self._progress(Progress(tuple(self.runs), number, iteration))
