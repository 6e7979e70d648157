"""Running a backtest: its days are kept in the journal one by one, and told of as they end."""

import hashlib
from dataclasses import replace
from functools import partial

from rgd_desktop.reporting import words
from rgd_desktop.studies.backtest.report import backtest_report, day_name
from rgd_desktop.studies.backtest.request import Request
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.report import Report
from solver.commitment import CommitOptions
from solver.data.result import Iteration
from solver.errors import UserError
from solver.studies.backtest.history import History
from solver.studies.backtest.stretch import Policy, Stretch
from solver.studies.chains import Chain, run_chains
from solver.studies.pool import Lost


def backtest(history: History, request: Request, context: Context) -> Report:
    notes, options, journal = list(history.notes), context.options, context.journal
    policies: list[Policy] = [*request.rules, *request.coverages]
    stretches = [Stretch(each, days) for days in request.tasks(history, notes) for each in policies]
    total = sum(len(stretch.days) for stretch in stretches)
    committing = CommitOptions(
        time_limit=options.time_limit, rounds=request.commit_rounds, threads=1
    )

    def tell(stretch: Stretch, day: int, news: str, ended: bool = False) -> None:
        name = f"{stretch.name}, {day_name(history, stretch.days[day])}"
        done = sum(len(each.outcomes) for each in stretches)
        # The report is made in another thread, while the stretches go on growing.
        so_far = [replace(each, outcomes=list(each.outcomes)) for each in stretches if ended]
        is_fresh = ended and stretch.resumed < len(stretch.outcomes)
        report = partial(backtest_report, history, so_far, notes) if is_fresh else None
        context.update(Update(f"{name}: {news}", done, total, is_fresh, report))

    def glimpse(number: int, step: Iteration | None) -> None:
        stretch = stretches[number]
        tell(stretch, len(stretch.outcomes), "planning" if step is None else step.stage)

    def chain(stretch: Stretch) -> Chain:
        while len(stretch.outcomes) < len(stretch.days) and not context.stop():
            try:
                day = stretch.next_day(history, options, committing)
            except UserError as error:
                stretch.failure = str(error)
                return
            actuals = hashlib.sha256(day.actual.tobytes()).hexdigest()
            identity = day.case, options, f"backtest {day.rule} {committing} {actuals}"
            if outcome := journal and journal.recall(*identity, day.resumed):
                stretch.resumed += 1
            elif isinstance(outcome := (yield day), Lost):
                stretch.failure = "" if context.stop() else outcome.message
                return
            elif journal:
                journal.keep(*identity, outcome)
            stretch.outcomes.append(outcome)
            figures = outcome.figures
            news = f"{words.money(figures.real_cost)}, {words.energy(figures.unserved)} unserved"
            tell(stretch, len(stretch.outcomes) - 1, news, ended=True)

    chains = [chain(stretch) for stretch in stretches]
    run_chains(chains, options.threads, context.scheduler, glimpse, context.stop)
    return replace(backtest_report(history, stretches, notes), stopped=context.stop())
