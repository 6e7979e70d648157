"""The default method beside the paper's two algorithms."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rgd_desktop.reporting.chart import CategoryAxis, Chart, Mark, NumberAxis, Series
from rgd_desktop.reporting.palette import farm_colour
from rgd_desktop.studies import report as items
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.report import Item, Report, Row, Table, column, row_of
from solver.data.case import Case
from solver.data.result import Iteration, Result, Status
from solver.studies.runs import Job, Run

TITLE = "The methods compared"
_EFFORT = (items.ITERATIONS, items.SECONDS, items.CPU_SECONDS)
FIGURES = (items.STATUS, items.TOTAL_COST, items.LOWER_BOUND, items.GAP, *_EFFORT)
_NOTE = (
    "Each method has one core, and its time includes the audit. adaptive is the default method, "
    "printed is the paper's Algorithm 1, and nested is nested C&CG."
)


def compare_methods(case: Case, methods: Sequence[str], context: Context) -> Report:
    histories: dict[str, tuple[Iteration, ...]] = dict.fromkeys(methods, ())

    def take(method: str, _: Case, result: Result) -> None:
        histories[method] = result.iterations

    jobs = [
        Job.of(method, case, replace(context.options, method=method), partial(take, method))
        for method in histories
    ]

    def present(runs: Sequence[Run]) -> Report:
        rows = tuple(row_of(run, method=run.label) for run in runs)
        return Report(
            title=TITLE,
            findings=_findings(runs),
            notes=(_NOTE,),
            tables=(Table("Methods", (Item("method", "Method"), *FIGURES), rows),),
            charts=(_convergence(histories), _times(rows)),
            runs=tuple(runs),
        )

    return context.afresh().report(jobs, present)


def _findings(runs: Sequence[Run]) -> tuple[str, ...]:
    """Only runs that met the gap did the same work."""
    seconds = {run.label: run.figures.seconds for run in runs if run.status == Status.OPTIMAL}
    if len(seconds) < 2:
        return ()
    slowest = max(seconds, key=seconds.__getitem__)
    return tuple(
        f"{method} met the gap in {1 - taken / seconds[slowest]:.1%} less time than {slowest}."
        for method, taken in seconds.items()
        if method != slowest
    )


def _convergence(histories: dict[str, tuple[Iteration, ...]]) -> Chart:
    longest = max(map(len, histories.values()), default=0)
    series = []
    for index, (method, steps) in enumerate(histories.items()):
        bounds = np.full((longest, 2), np.nan)
        for place, step in enumerate(steps):
            bounds[place] = np.array([step.upper_bound, step.lower_bound], float)
        colour = farm_colour(index)
        series.append(Series(f"{method}, cost", bounds[:, 0], colour=colour))
        series.append(Series(f"{method}, lower bound", bounds[:, 1], colour=colour, dashed=True))
    x = NumberAxis("Iteration", np.arange(1.0, longest + 1))
    return Chart(title="Convergence", x=x, unit="$", series=tuple(series))


def _times(rows: Sequence[Row]) -> Chart:
    names = tuple(f"{row['label']} ({items.STATUS.cell(row).text})" for row in rows)
    bars = Series("Time", column(rows, "seconds"), Mark.BARS)
    return Chart(title="Time", x=CategoryAxis("Method", names), unit="s", series=(bars,))
