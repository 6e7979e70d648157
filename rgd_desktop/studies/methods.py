"""The default method beside the paper's two algorithms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rgd_desktop.reporting.chart import CategoryAxis, Chart, Mark, NumberAxis, Series
from rgd_desktop.reporting.palette import farm_colour
from rgd_desktop.studies import report as items
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.report import Item, Report, Row, Table, series_of
from solver.data.case import Case
from solver.data.result import Iteration, Result, Status
from solver.studies.jobs import Job

TITLE = "The methods compared"
_EFFORT = (items.ITERATIONS, items.SECONDS, items.CPU_SECONDS)
FIGURES = (items.STATUS, items.TOTAL_COST, items.LOWER_BOUND, items.GAP, *_EFFORT)
_NOTE = (
    "Each method has one core, and its time includes the audit. adaptive is the default method, "
    "printed is the paper's Algorithm 1, and nested is nested C&CG."
)


def compare_methods(case: Case, methods: Sequence[str], context: Context) -> Report:
    histories: dict[str, tuple[Iteration, ...]] = dict.fromkeys(methods, ())
    options = context.options

    def take(_: Case, result: Result) -> None:
        histories[result.options.method] = result.iterations

    jobs = [
        Job(method, lambda: case, replace(options, method=method), {"method": method}, take)
        for method in histories
    ]

    def present(rows: tuple[Row, ...]) -> Report:
        return Report(
            title=TITLE,
            findings=_findings(rows),
            notes=(_NOTE,),
            tables=(Table("Methods", (Item("method", "Method"), *FIGURES), rows),),
            charts=(_convergence(histories), _times(rows)),
        )

    return context.afresh().report(jobs, present)


def _findings(rows: Sequence[Row]) -> tuple[str, ...]:
    """Only runs that met the gap did the same work."""
    seconds = {row["label"]: row["seconds"] for row in rows if row["status"] == Status.OPTIMAL}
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
    bars = series_of(rows, Mark.BARS, seconds="Time")
    return Chart(title="Time", x=CategoryAxis("Method", names), unit="s", series=bars)
