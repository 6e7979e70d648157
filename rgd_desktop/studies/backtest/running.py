"""Running a backtest, and telling of its progress."""

from dataclasses import replace
from functools import partial

from rgd_desktop.reporting import words
from rgd_desktop.studies.backtest.report import backtest_report, day_name
from rgd_desktop.studies.backtest.request import Request
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.report import Report
from solver.commitment import CommitOptions
from solver.data.result import Iteration
from solver.studies.backtest.history import History
from solver.studies.backtest.stretch import Policy, Stretch, policy_name
from solver.studies.chains import run_chains


def backtest(history: History, request: Request, context: Context) -> Report:
    notes, options = list(history.notes), context.options
    policies: list[Policy] = [*request.rules, *request.coverages]
    stretches = [Stretch(each, days) for days in request.tasks(history, notes) for each in policies]
    total = sum(len(stretch.days) for stretch in stretches)
    committing = CommitOptions(
        time_limit=options.time_limit, rounds=request.commit_rounds, threads=1
    )

    def tell(stretch: Stretch, day: int, news: str, ended: bool = False) -> None:
        name = f"{policy_name(stretch.policy)}, {day_name(history, stretch.days[day])}"
        done = sum(len(each.outcomes) for each in stretches)
        # The report is made in another thread, while the stretches go on growing.
        so_far = [replace(each, outcomes=list(each.outcomes)) for each in stretches if ended]
        is_fresh = ended and stretch.resumed < len(stretch.outcomes)
        report = partial(backtest_report, history, so_far, notes) if is_fresh else None
        context.update(Update(f"{name}: {news}", done, total, is_fresh, report))

    def day_ended(stretch: Stretch) -> None:
        figures = stretch.outcomes[-1].figures
        news = f"{words.money(figures.real_cost)}, {words.energy(figures.unserved)} unserved"
        tell(stretch, len(stretch.outcomes) - 1, news, ended=True)

    def glimpse(number: int, step: Iteration | None) -> None:
        stretch = stretches[number]
        tell(stretch, len(stretch.outcomes), "planning" if step is None else step.stage)

    chains = [
        stretch.chain(history, options, committing, context.journal, day_ended, context.stop)
        for stretch in stretches
    ]
    run_chains(
        chains,
        processes=options.threads,
        scheduler=context.scheduler,
        glimpse=glimpse,
        stop=context.stop,
    )
    return replace(backtest_report(history, stretches, notes), stopped=context.stop())
