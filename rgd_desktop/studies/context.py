"""How a study is run: its options, where it solves, and who hears of its progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from rgd_desktop.reporting import words
from rgd_desktop.studies.report import Report
from solver.data.case import Case
from solver.data.result import Options, Result, ShouldStop
from solver.studies.runner import Journal, Progress, run_jobs
from solver.studies.runs import NOT_RUN, Job, Run

Present = Callable[[Sequence[Run]], Report]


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
    journal: Journal | None = None
    update: Callable[[Update], None] = lambda _: None
    stop: ShouldStop = lambda: False
    solved: dict[tuple[Case, Options], Result] = field(default_factory=dict)
    """Schedules that are at hand, which the out-of-sample test need not solve again."""

    def run(self, jobs: Sequence[Job], present: Present | None = None) -> tuple[Run, ...]:
        return run_jobs(
            jobs,
            processes=self.options.threads,
            scheduler=self.scheduler,
            journal=self.journal,
            progress=lambda news: self.update(_update(news, present)),
            stop=self.stop,
        )

    def report(self, jobs: Sequence[Job], present: Present) -> Report:
        return replace(present(self.run(jobs, present)), stopped=self.stop())

    def afresh(self) -> "Context":
        """For a study that needs more of each run than a journal keeps."""
        return replace(self, journal=None)


def _update(news: Progress, present: Present | None) -> Update:
    run, step, counts = news.runs[news.number], news.iteration, (news.done, len(news.runs))
    if step is not None:
        gap = "no gap yet" if step.gap is None else f"gap {words.percent(step.gap)}"
        return Update(f"{run.label}: iteration {step.number}, {gap}", *counts)
    if run.status == NOT_RUN:
        return Update(f"{run.label}: solving", *counts)
    cost = f", {words.money(run.figures.total_cost, 2)}" if run.has_schedule else ""
    text = f"{run.label}: {run.status.replace('_', ' ')}{cost}{' (resumed)' * run.resumed}"
    return Update(text, *counts, True, None if present is None else lambda: present(news.runs))
