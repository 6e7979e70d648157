"""A table as plain data: columns of text or numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Chart, DayAxis, NumberAxis
from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Floats

_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    cells: Sequence[str] | Floats
    decimals: int = 1
    help: str = ""

    @property
    def numeric(self) -> bool:
        return isinstance(self.cells, np.ndarray)

    @property
    def longest(self) -> str:
        if not isinstance(self.cells, np.ndarray):
            return max(self.cells, key=len, default="")
        largest = np.abs(self.cells).max(where=np.isfinite(self.cells), initial=0)
        return words.number(-largest, self.decimals)

    @property
    def sort_keys(self) -> np.ndarray:
        """Numbers within text are padded, so that G2 comes before G10."""
        if isinstance(self.cells, np.ndarray):
            return self.cells
        return np.array([_DIGITS.sub(lambda run: run[0].zfill(12), text) for text in self.cells])

    def shown(self, row: int) -> str:
        cell = self.cells[row]
        return cell if isinstance(cell, str) else words.number(cell, self.decimals)


def period_columns(day: Timetable, periods: Sequence[int]) -> list[Column]:
    """The periods' numbers and, where there is a clock, the times at which they begin."""
    times = [Column("From", [day.stamp(period) for period in periods])] if day.by_clock else []
    return [Column("Period", np.array(periods) + 1.0, 0), *times]


def chart_columns(chart: Chart) -> list[Column]:
    """A chart's numbers as a table."""
    axis = chart.x
    if isinstance(axis, NumberAxis):
        columns = [Column(axis.label, axis.centres, 0 if axis.whole else 3)]
    elif isinstance(axis, DayAxis):
        columns = period_columns(axis, range(axis.periods))
    else:
        columns = [Column(axis.label, axis.names)]
    for series in chart.details or chart.series:
        unit = chart.unit_of(series)
        for name, values in series.columns():
            columns.append(
                Column(f"{name} ({unit})" if unit else name, values, chart.decimals(series))
            )
    return columns
