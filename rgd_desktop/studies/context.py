"""How a study's jobs are run: side by side, and so that a failure or Stop loses no finished run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from rgd_desktop.reporting import words
from rgd_desktop.studies.journal import FolderJournal
from rgd_desktop.studies.report import Report, Row
from solver.data.case import Case
from solver.data.result import Iteration, Options, Result, ShouldStop, Status
from solver.errors import UserError
from solver.studies.chains import Chain, run_chains
from solver.studies.jobs import FAILED, NOT_RUN, Job, Run, resumed_run, summarise
from solver.studies.pool import Lost, Solve, Solved, explain

Present = Callable[[tuple[Row, ...]], Report]
"""Makes a report from one row for each job."""


@dataclass(frozen=True)
class Update:
    text: str
    done: int
    total: int
    finished: bool = False
    """Whether this is the end of a run, and not a glimpse of one."""
    report: Callable[[], Report] | None = None
    """Makes the report as it stands."""


@dataclass(frozen=True, kw_only=True)
class Context:
    options: Options = field(default_factory=Options)
    """Its `threads` is how many runs go side by side."""
    scheduler: str | None = None
    journal: FolderJournal | None = None
    update: Callable[[Update], None] = lambda _: None
    stop: ShouldStop = lambda: False
    solved: dict[tuple[Case, Options], Result] = field(default_factory=dict)
    """Schedules that are at hand, which the out-of-sample test need not solve again."""

    def run(self, jobs: Sequence[Job], present: Present | None = None) -> tuple[Run, ...]:
        """One run for each job, in order. With `present`, each that ends brings a new report."""
        runs = [Run(job.label) for job in jobs]

        def tell(number: int, step: Iteration | None = None) -> None:
            run, done = runs[number], sum(each.status != NOT_RUN for each in runs)
            ended = run.status != NOT_RUN
            report = partial(_report, jobs, tuple(runs), present) if ended and present else None
            self.update(Update(f"{run.label}: {_news(run, step)}", done, len(runs), ended, report))

        def chain(number: int, job: Job) -> Chain:
            journal, read = self.journal, partial(resumed_run, job.label)
            try:
                case = job.case()
                run = journal.recall(case, job.options, job.mark(), read) if journal else None
            except Exception as error:
                status = Status.INVALID.value if isinstance(error, UserError) else FAILED
                run = Run(job.label, status, explain(error))
            if run is None:
                answer = yield Solve(case, job.options)
                if isinstance(answer, Lost) and self.stop():
                    return
                run = _taken(job, case, answer)
                # A run that Stop cut short is worth showing, but a later study should do it again.
                settled = run.status in (Status.OPTIMAL, Status.INFEASIBLE)
                if journal and (settled or (run.has_schedule and not self.stop())):
                    journal.keep(case, job.options, job.mark(), run)
            runs[number] = run
            tell(number)

        chains = [chain(number, job) for number, job in enumerate(jobs)]
        run_chains(chains, self.options.threads, self.scheduler, tell, self.stop)
        return tuple(runs)

    def report(self, jobs: Sequence[Job], present: Present) -> Report:
        return replace(_report(jobs, self.run(jobs, present), present), stopped=self.stop())

    def afresh(self) -> "Context":
        """For a study that needs more of each run than a journal keeps."""
        return replace(self, journal=None)


def _taken(job: Job, case: Case, answer: Solved | Lost) -> Run:
    if isinstance(answer, Lost):
        return Run(job.label, FAILED, answer.message)
    run = summarise(job.label, case, answer.result, answer.cpu_seconds)
    try:
        job.take(case, answer.result)
    except Exception as error:
        return replace(run, status=FAILED, message=explain(error))
    return run


def _report(jobs: Sequence[Job], runs: tuple[Run, ...], present: Present) -> Report:
    rows = tuple(
        {"label": run.label, "status": run.status, "message": run.message}
        | {**run.figures, "resumed": run.resumed, **job.setting}
        for job, run in zip(jobs, runs, strict=True)
    )
    return replace(present(rows), runs=runs)


def _news(run: Run, step: Iteration | None) -> str:
    if step is not None:
        gap = "no gap yet" if step.gap is None else f"gap {words.percent(step.gap)}"
        return f"iteration {step.number}, {gap}"
    if run.status == NOT_RUN:
        return "solving"
    cost = f", {words.money(run.figures['total_cost'], 2)}" if run.has_schedule else ""
    return f"{run.status.replace('_', ' ')}{cost}{' (resumed)' * run.resumed}"
