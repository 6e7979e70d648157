"""A table as plain data: columns of text or numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Chart, DayAxis, NumberAxis
from rgd_desktop.reporting.element_reference import Element
from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Floats, Ints
from solver.words import period_runs

_MOST_TIMED_RUNS = 2  # More, with their times, would not fit a column.
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    cells: Sequence[str] | Floats
    decimals: int | Ints = 1
    """For all rows, or for each."""
    help: str = ""

    @property
    def numeric(self) -> bool:
        return isinstance(self.cells, np.ndarray)

    @property
    def longest(self) -> str:
        if not isinstance(self.cells, np.ndarray):
            return max(self.cells, key=len, default="")
        sizes, decimals = np.abs(self.cells), np.broadcast_to(self.decimals, len(self.cells))
        widest = (
            words.number(-sizes.max(where=np.isfinite(sizes) & (decimals == each), initial=0), each)
            for each in np.unique(decimals).tolist()
        )
        return max(widest, key=len, default="")

    @property
    def sort_keys(self) -> np.ndarray:
        """Numbers within text are padded, so that G2 comes before G10."""
        if isinstance(self.cells, np.ndarray):
            return self.cells
        return np.array([_DIGITS.sub(lambda run: run[0].zfill(12), text) for text in self.cells])

    def exact(self, row: int) -> str | float:
        return self.cells[row]

    def shown(self, row: int) -> str:
        cell = self.cells[row]
        decimals = self.decimals if isinstance(self.decimals, int) else int(self.decimals[row])
        return cell if isinstance(cell, str) else words.number(cell, decimals)


class Place(NamedTuple):
    """Where on the network, and when, a row of a table can be seen."""

    element: Element | None
    period: int
    lost_line: int | None = None
    worst_day: bool = False


@dataclass(frozen=True, eq=False)
class TableData:
    title: str
    columns: Sequence[Column]
    places: Sequence[Place]
    """One for each row."""
    note: str = ""
    empty: str = "None."
    """Stands in for the table when it has no rows."""


def text_columns(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> list[Column]:
    listed = list(rows)
    return [Column(header, [row[k] for row in listed]) for k, header in enumerate(headers)]


def runs_text(day: Timetable, periods: Iterable[int]) -> str:
    """Such as "9–16 (08:00–16:00), 20 (19:00–20:00)". Many runs are given without their times."""
    ordered = np.unique(list(periods))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    numbers = period_runs(ordered.tolist())
    if not day.by_clock or len(runs) > _MOST_TIMED_RUNS:
        return ", ".join(numbers)
    spans = (day.span(run[0], run[-1]) for run in runs)
    return ", ".join(f"{text} ({span})" for text, span in zip(numbers, spans, strict=True))


def period_columns(day: Timetable, periods: Sequence[int]) -> list[Column]:
    """The periods' numbers and, where there is a clock, their times."""
    spans = [day.span(period) for period in range(day.periods)]
    times = [Column("Time", [spans[period] for period in periods])] if day.by_clock else []
    return [Column("Period", np.array(periods) + 1.0, 0), *times]


def chart_columns(chart: Chart) -> list[Column]:
    """A chart's numbers as a table."""
    axis = chart.x
    if isinstance(axis, NumberAxis):
        columns = [Column(axis.label, axis.centres, 0 if axis.whole else 3)]
    elif isinstance(axis, DayAxis):
        # With the date and the offset, since this table is copied away from its chart.
        stamps = Column("From", [axis.stamp(period) for period in range(axis.periods)])
        columns = [Column("Period", axis.centres + 0.5, 0), *[stamps] * axis.by_clock]
    else:
        columns = [Column(axis.label, axis.names)]
    for series in chart.details or chart.series:
        unit = chart.unit_of(series)
        for name, values in series.columns():
            columns.append(
                Column(f"{name} ({unit})" if unit else name, values, chart.decimals(series))
            )
    return columns
