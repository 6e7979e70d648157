"""What a study returns: tables, charts and a few sentences, as plain data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Chart, Mark, Series
from solver.arrays import Floats
from solver.data.result import Options, Status
from solver.studies.jobs import FAILED, NOT_RUN, Run
from solver.words import counted

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Item:
    """A column of a table. `key` names it in each row, and in JSON."""

    key: str
    title: str
    decimals: int | None = None
    """None for text."""
    percent: bool = False

    def cell(self, row: Row) -> "Cell":
        return Cell(row.get(self.key, "" if self.decimals is None else math.nan), self)


class Cell(NamedTuple):
    value: Any
    item: Item

    @property
    def text(self) -> str:
        if self.item.decimals is None:
            return str(self.value).replace("_", " ") if self.item is STATUS else str(self.value)
        if self.item.percent and math.isfinite(self.value):
            return f"{words.number(100 * self.value, self.item.decimals)}%"
        return words.number(self.value, self.item.decimals)


@dataclass(frozen=True)
class Table:
    name: str
    """Short enough for a worksheet."""
    items: tuple[Item, ...]
    rows: tuple[Row, ...]
    side_by_side: bool = False
    """Whether each row is shown as a column, headed by its first item."""
    detail: bool = False
    """Whether it is too long for a terminal."""

    def grid(self) -> tuple[list[str], list[list[Cell]]]:
        """The header and the cells, as they are shown."""
        if not self.side_by_side:
            cells = [[item.cell(row) for item in self.items] for row in self.rows]
            return [item.title for item in self.items], cells
        first, *others = self.items
        header = [first.title, *(first.cell(row).text for row in self.rows)]
        return header, [[Cell(each.title, first), *map(each.cell, self.rows)] for each in others]


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    findings: tuple[str, ...] = ()
    """What the study shows, in sentences."""
    notes: tuple[str, ...] = ()
    """How to read it."""
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    runs: tuple[Run, ...] = ()
    stopped: bool = False
    settings: tuple[tuple[str, str], ...] = ()
    """What was studied, and with which options, for whoever reads an export later."""

    def of(self, subject: str, options: Options) -> "Report":
        asked = {
            "Case": subject,
            "Method": options.method,
            "Gap asked": words.percent(options.gap),
            "Time limit of each run": f"{options.time_limit:g} s",
        }
        return replace(self, settings=tuple(item for item in asked.items() if item[1]))

    @property
    def status(self) -> str:
        """`complete`, or the gravest thing that happened. A run may well end infeasible."""
        statuses = {run.status for run in self.runs}
        if statuses == {Status.INVALID}:
            return Status.INVALID.value
        if self.stopped or NOT_RUN in statuses:
            return "stopped"
        if statuses & {FAILED, Status.INVALID}:
            return FAILED
        if statuses and not any(run.has_schedule for run in self.runs):
            return "no_schedule" if Status.NO_SCHEDULE in statuses else "infeasible"
        return "complete"

    @property
    def short_runs(self) -> list[Run]:
        """Those that ended without meeting their gap."""
        return [run for run in self.runs if run.status not in (Status.OPTIMAL, NOT_RUN)]

    @property
    def warnings(self) -> tuple[str, ...]:
        lines = [f"{run.label}: {run.message}" for run in self.short_runs]
        if resumed := sum(run.resumed for run in self.runs):
            lines.append(f"Resumed {counted(resumed, 'run')} that had finished earlier.")
        return tuple(lines)


STATUS = Item("status", "Status")
TOTAL_COST = Item("total_cost", "Total cost ($)", 2)
LOWER_BOUND = Item("lower_bound", "Lower bound ($)", 2)
GAP = Item("gap", "Gap", 4, percent=True)
RESERVE_COST = Item("reserve_cost", "Reserve cost ($)", 2)
EXPECTED = Item("expected_curtailment", "Expected curtailment (MWh)", 1)
PLANNED = Item("planned_curtailment", "Planned curtailment (MWh)", 1)
REALTIME = Item("realtime_curtailment", "Real-time curtailment (MWh)", 1)
ITERATIONS = Item("iterations", "Iterations", 0)
SECONDS = Item("seconds", "Time (s)", 1)
CPU_SECONDS = Item("cpu_seconds", "CPU time (s)", 1)

WORST_DAY_NOTE = (
    "Real-time figures are those of each schedule's worst day. A calm day and a windy one often "
    "tie as the worst, so their split can differ between schedules of the same total cost."
)


def column(rows: Sequence[Row], key: str) -> Floats:
    return np.array([row.get(key, math.nan) for row in rows], float)


def series_of(rows: Sequence[Row], mark: Mark, **names: str) -> tuple[Series, ...]:
    """One for each key of the rows, under its name."""
    return tuple(Series(name, column(rows, key), mark) for key, name in names.items())


def model_name(use_caps: bool) -> str:
    return "With caps" if use_caps else "No caps"
