"""Finding items and series in a schedule workbook, whoever wrote or edited it."""

import math
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from rgd_desktop.files import cells
from rgd_desktop.files.cells import folded
from rgd_desktop.files.problems import CaseError, Problem, Severity, cell_name, refusal
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.sheets import Rows, read_sheets
from rgd_desktop.files.tabular import part_names
from solver.arrays import Floats
from solver.data.case import Case
from solver.words import counted, listing

# A schedule of another case may be wrong in every cell.
_MOST_PROBLEMS = 50
_TOTALS = ("total", "totals", "sum")
_OTHER_CASE = "Check that the schedule belongs to this case."

Place = tuple[int, int] | None


class ScheduleSheets:
    """What cannot be read is noted, so that `require_readable` reports it all at once."""

    def __init__(self, path: Path) -> None:
        self.raw = read_sheets(path)
        self._sheets = {folded(name): rows for name, rows in self.raw.items()}
        self._problems: list[Problem] = []
        self.partial = False
        """Once it is set, a sheet or an item that is not there is read as NaN."""
        if not self.has_sheet(layout.SUMMARY):
            raise refusal(
                f"{path.name} has no Summary sheet, so it is not a schedule.",
                "Give a workbook that Export or rgd solve -o wrote.",
            )
        self._items = _find_items(self._sheets[folded(layout.SUMMARY)])
        version = self.optional_number(layout.VERSION_ITEM)
        if version is not None and version > layout.FORMAT_VERSION:
            raise refusal(
                f"{path.name} is a schedule of format {version:g}, and this release reads up to "
                f"format {layout.FORMAT_VERSION}.",
                "Open it with a newer release.",
            )

    def has_sheet(self, name: str) -> bool:
        return folded(name) in self._sheets

    def text(self, item: str) -> str:
        return cells.label(self._items.get(folded(item), (None, None))[0])

    def number(self, item: str) -> float:
        value, place = self._items.get(folded(item), (None, None))
        return self._read(value, item, layout.SUMMARY, place, blanks=self.partial)

    def optional_number(self, item: str) -> float | None:
        return self.number(item) if self.text(item) else None

    def records(self, sheet: str, titles: Sequence[str]) -> list[list[Any]]:
        """These columns of each row, from a sheet whose header is its first row."""
        header, *rows = self._sheets.get(folded(sheet)) or [[]]
        return [[*map(dict(zip(header, row, strict=True)).get, titles)] for row in rows if any(row)]

    def series(self, series: layout.Series, case: Case, *, blanks: bool = False) -> Floats:
        """[element, period], in the case's order. With `blanks`, an empty cell is NaN."""
        names = series.names(case)
        values = np.full((len(names), case.periods), np.nan)
        position = {cells.label(name): k for k, name in enumerate(names)}
        parts = list(takewhile(self.has_sheet, part_names(series.sheet)))
        if names and not parts and not self.partial:
            self.note("The sheet is missing.", "Export the schedule again.", series.sheet)
        if not names or not parts:
            return values
        found: dict[str, list[float]] = {}
        for sheet in parts:
            self._read_columns(sheet, case.periods, position, found, blanks)
        if missing := [name for name in position if name not in found]:
            self.note(f"There is no column for {listing(missing)}.", _OTHER_CASE, series.sheet)
        for name, column in found.items():
            values[position[name]] = column
        return values

    def require_readable(self) -> None:
        if self._problems:
            raise CaseError(self._problems)

    def _read_columns(
        self,
        sheet: str,
        periods: int,
        wanted: dict[str, int],
        found: dict[str, list[float]],
        blanks: bool,
    ) -> None:
        rows = self._sheets[folded(sheet)]
        top, left = _locate(rows, "Period") or (0, 0)
        lines = _period_lines(rows, top, left)
        if len(lines) != periods:
            cause = f"The sheet has {counted(len(lines), 'period')}, and the case has {periods}."
            self.note(cause, _OTHER_CASE, sheet)
            self.require_readable()
        for column, title in list(enumerate(map(cells.label, rows[top])))[left + 1 :]:
            raw = [rows[line][column] for line in lines]
            if title in found:
                self.note(f"{title} has two columns.", "Delete one.", sheet, (top, column))
            elif title in wanted:
                found[title] = [
                    self._read(value, title, sheet, (line, column), blanks)
                    for line, value in zip(lines, raw, strict=True)
                ]
            elif title and folded(title) not in _TOTALS and any(map(_is_power, raw)):
                cause = f"The case has no element in service named {title}."
                self.note(cause, _OTHER_CASE, sheet, (top, column))

    def _read(self, value: Any, name: str, sheet: str, place: Place, blanks: bool) -> float:
        if value is None and blanks:
            return math.nan
        try:
            whole = 1.0 if sheet == layout.SUMMARY else None
            return float(value) if isinstance(value, bool) else cells.number(value, whole=whole)
        except cells.CellError as error:
            self.note(*error.about(f"The value for {name}"), sheet, place)
            return math.nan

    def note(self, cause: str, remedy: str, sheet: str, place: Place = None) -> None:
        if len(self._problems) < _MOST_PROBLEMS:
            cell = cell_name(*place) if place else ""
            self._problems.append(Problem(Severity.ERROR, cause, remedy, sheet, cell))


def _is_power(value: Any) -> bool:
    return isinstance(value, int | float) and value != 0


def _locate(rows: Rows, title: str) -> Place:
    places = ((line, k, cell) for line, row in enumerate(rows) for k, cell in enumerate(row))
    return next(((line, k) for line, k, cell in places if folded(cell) == folded(title)), None)


def _find_items(rows: Rows) -> dict[str, tuple[Any, Place]]:
    """Each item's value and its cell."""
    top, names = _locate(rows, "Item") or (-1, 0)
    _, values = _locate(rows, "Value") or (top, names + 1)
    return {
        folded(row[names]): (row[values] if values < len(row) else None, (line, values))
        for line, row in enumerate(rows[top + 1 :], top + 1)
    }


def _period_lines(rows: Rows, top: int, left: int) -> list[int]:
    """The rows that hold periods, in the order of the day even if the user has sorted them."""
    labels = {line: folded(rows[line][left]) for line in range(top + 1, len(rows))}
    lines = [line for line, label in labels.items() if label and label not in _TOTALS]
    if all(labels[line].isdecimal() for line in lines):
        lines.sort(key=lambda line: int(labels[line]))
    return lines
