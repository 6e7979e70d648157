"""Runs as tables and charts: a list of many, and what differs between two."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan

import numpy as np

from rgd_desktop.document.differences import option_changes, table_changes
from rgd_desktop.document.runs import Entry, Run, entry_of
from rgd_desktop.files.schedule.sheet_schema import ALL_SERIES
from rgd_desktop.files.schedule.sheet_schema import Series as SheetSeries
from rgd_desktop.files.schedule.summary import COST_ITEMS, FULL_COST, curtailed_energy
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.columns import Column
from rgd_desktop.reporting.figures import full_cost
from rgd_desktop.reporting.grouping import folded
from rgd_desktop.reporting.palette import farm_colour
from rgd_desktop.reporting.words import percent
from solver.words import counted

_TOTAL, _EXPECTED = "Total cost ($)", "Expected curtailment (MWh)"
# More colours than this cannot be told apart in a stack.
_MOST_STACKED = 10
_DECISIONS = [each for each in ALL_SERIES if str(each.source).startswith("plan.")]


@dataclass(frozen=True)
class Comparison:
    inputs: list[Column]
    costs: list[Column]
    charts: dict[str, Chart]
    """The change in each kind of decision that either run has, the caps first."""


def compare(before: Run, after: Run) -> Comparison:
    kinds = (each for each in _DECISIONS if each.is_in(before.case) or each.is_in(after.case))
    charts = {each.sheet: _change(each, before, after) for each in kinds}
    return Comparison(_inputs(before, after), _costs(before, after), charts)


def entry_columns(entries: Sequence[Entry]) -> list[Column]:
    def numbers(field: str) -> np.ndarray:
        return np.array([getattr(entry, field) for entry in entries], float)

    statuses = [e.status.replace("_", " ") + ", after a remedy" * bool(e.remedies) for e in entries]
    return [
        Column("Run", [entry.name for entry in entries]),
        Column("Day", [entry.day for entry in entries], help="The delivery date."),
        Column("Name", [entry.label for entry in entries]),
        Column("Issued as", [entry.issued for entry in entries]),
        Column("Status", statuses),
        Column(_TOTAL, numbers("total_cost"), 2),
        Column("Gap", [percent(gap) for gap in numbers("gap").tolist()]),
        Column(_EXPECTED, numbers("expected_curtailment")),
        Column("Solved", [entry.time[:16] for entry in entries]),
        Column("Case", [entry.case_name or entry.case_title for entry in entries]),
    ]


def _figures(run: Run) -> dict[str, float | None]:
    result, schedule = run.result, run.result.schedule
    figures = {_TOTAL: result.total_cost}
    if schedule is not None:
        figures[f"{FULL_COST} ($)"] = full_cost(schedule.costs)
        figures[_EXPECTED] = entry_of(run).expected_curtailment
        figures |= curtailed_energy(run.case, schedule)
        figures |= {f"{item} ($)": getattr(schedule.costs, k) for k, item in COST_ITEMS.items()}
    return figures | {"Lower bound ($)": result.lower_bound}


def _inputs(before: Run, after: Run) -> list[Column]:
    changes = option_changes(before.result.options, after.result.options)
    changes += table_changes(before.tables, after.tables)
    return [
        Column("Table", [change.table for change in changes]),
        Column("Input", [change.what for change in changes]),
        Column(before.name, [change.before for change in changes]),
        Column(after.name, [change.after for change in changes]),
    ]


def _costs(before: Run, after: Run) -> list[Column]:
    """What is nil in both runs is left out."""
    sides = _figures(before), _figures(after)
    names = list(sides[0] if len(sides[0]) > len(sides[1]) else sides[1])
    was, now = (np.array([side.get(name, nan) for name in names], float) for side in sides)
    shown = ~(np.fmax(abs(was), abs(now)) < 0.005)
    return [
        Column("Result", [name for name, is_shown in zip(names, shown, strict=True) if is_shown]),
        Column(before.name, was[shown], 2),
        Column(after.name, now[shown], 2),
        Column("Change", (now - was)[shown], 2),
    ]


def _change(kind: SheetSeries, before: Run, after: Run) -> Chart:
    """An element that one run lacks counts as 0 there."""
    title, axis = f"{kind.sheet}: change from {before.name} to {after.name}", DayAxis.of(after.case)
    sides = []
    for run in (before, after):
        if run.result.schedule is None:
            return Chart(title=title, x=axis, empty=f"{run.name} has no schedule.")
        values = kind.values(run.case, run.result.schedule).astype(float)
        sides.append(dict(zip(kind.names(run.case), values, strict=True)))
    other = DayAxis.of(before.case)
    if len({(day.periods, day.period_hours, day.clock(0)) for day in (axis, other)}) > 1:
        return Chart(title=title, x=axis, empty="The two runs have different periods.")
    names, series, details = sides[1] | sides[0], [], []
    for place, name in enumerate(names):
        was, now = (side.get(name, np.zeros(axis.periods)) for side in sides)
        if (change := (now - was).round(4)).any():
            series.append(Series(name, change, Mark.STACK, farm_colour(place)))
            columns = {before.name: was, after.name: now, "change": now - was}
            details += [Series(f"{name}, {part}", values) for part, values in columns.items()]
    noun = getattr(after.case, kind.elements).noun
    return Chart(
        title=title,
        x=axis,
        unit="MW" if "MW" in kind.meaning else "",
        series=tuple(folded(series, _MOST_STACKED, noun)),
        details=tuple(details),
        note=f"{kind.sheet}: changed for {len(series)} of {counted(len(names), noun)}.",
        empty="This is the same in both runs.",
    )
