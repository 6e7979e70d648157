"""What every file format is read into, and the limits on its size."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rgd_desktop.files.problems import Problem, cell_name, refusal

# They bound the memory that a file can take. A sheet still holds a year of readings by the minute.
MOST_FILE_BYTES = 500_000_000
MOST_ROWS = 600_000
MOST_CELLS = 12_000_000
MOST_SHEETS = 1000

Rows = list[list[Any]]
"""A rectangle anchored at A1, of None, text, numbers, booleans, dates and times."""
Span = tuple[tuple[int, int], tuple[int, int]]


@dataclass
class Marks:
    """How people set part of a sheet aside without deleting it. Places count from 0."""

    struck: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    is_hidden: bool = False

    def __bool__(self) -> bool:
        return bool(self.struck or self.hidden_rows or self.hidden_columns or self.is_hidden)


@dataclass
class Source:
    """The sheets of a workbook, or the CSV files of a folder."""

    sheets: dict[str, Rows] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    marks: dict[str, Marks] = field(default_factory=lambda: defaultdict(Marks))
    midnights: dict[str, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))
    """The dates shown with the time 00:00. As an end, a date alone is a whole day later."""
    has_formulas: bool = False
    is_text: bool = False
    cells: int = 0

    def make_room(self, sheet: str, height: int, width: int) -> None:
        """Count a sheet against the limits, before any memory is spent on it."""
        self.check_room(sheet, height, width)
        self.cells += height * width

    def check_room(self, sheet: str, height: int, width: int) -> None:
        if height > MOST_ROWS or self.cells + height * width > MOST_CELLS:
            raise refusal(
                f"The values reach this far, past the limit of {MOST_ROWS:,} rows a sheet and "
                f"{MOST_CELLS:,} cells a file.",
                "Delete any stray cells far from the table, or use a smaller file.",
                sheet,
                cell_name(height - 1, width - 1),
            )
        if len(self.sheets) >= MOST_SHEETS:
            raise refusal(f"There are over {MOST_SHEETS:,} sheets.", "Keep only the case's own.")

    def add(
        self,
        sheet: str,
        rows: Iterable[list[Any]],
        mended: Mapping[tuple[int, int], str] | None = None,
        merged: Iterable[Span] = (),
    ) -> None:
        """`mended` has the cells whose plain value would mislead, such as errors."""
        grid = [[None if _is_blank(cell) else cell for cell in row] for row in rows]
        mended = mended or {}
        grid += [[] for _ in range(len(grid), max((row + 1 for row, _ in mended), default=0))]
        width = max([0, *map(len, grid), *(column + 1 for _, column in mended)])
        for cells in grid:
            cells += [None] * (width - len(cells))
        for (row, column), text in mended.items():
            grid[row][column] = text
        for row, column in self.midnights.pop(sheet, ()):
            if row < len(grid) and column < width and type(day := grid[row][column]) is dt.date:
                grid[row][column] = dt.datetime.combine(day, dt.time())
        _spread_merged(grid, merged)
        self.sheets[sheet] = grid


def percentage(share: float) -> str:
    """A cell shown as 20% holds 0.2, and only its column can say which of the two is meant."""
    return f"{share * 100:.15g}%"


def _is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell.strip()


def _spread_merged(grid: Rows, merged: Iterable[Span]) -> None:
    """A merged cell speaks for each row that it covers, and a number for each column too."""
    budget = len(grid) * len(grid[0]) if grid else 0
    for (top, left), (bottom, right) in merged:
        if top >= len(grid) or left >= len(grid[top]) or budget < 0:
            continue
        value = grid[top][left]
        right = min(right if isinstance(value, float | int) else left, len(grid[top]) - 1)
        for row in grid[top : bottom + 1]:
            row[left : right + 1] = [value] * (right + 1 - left)
            budget -= max(right + 1 - left, 1)
