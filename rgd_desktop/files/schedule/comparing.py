"""Comparing the figures that a workbook shows with the tables that its schedule gives."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import takewhile
from typing import Any

from rgd_desktop.files import cells
from rgd_desktop.files.cells import folded
from rgd_desktop.files.problems import cell_name
from rgd_desktop.files.sheets import Rows
from rgd_desktop.files.tabular import Shown, Table, part_names
from solver.words import listing

_ITEM = "Item"
# A share of the figure: what is lost by keeping fewer digits, or by summing in another order.
_ROUNDING = 1e-7
# Enough wrong cells of one sheet to show a pattern.
_MOST_NAMED = 5


class Comparison:
    """After `compare`, each number in the workbook is right, or is in `wrong` or `unchecked`."""

    def __init__(self, sheets: Mapping[str, Rows], tolerance: float) -> None:
        self._left = {folded(name): (name, rows) for name, rows in sheets.items()}
        self._tolerance = tolerance
        self._wrong: dict[str, list[str]] = defaultdict(list)
        self._unchecked: dict[str, dict[str, None]] = defaultdict(dict)

    def compare(self, table: Table, settled: Collection[str] = ()) -> None:
        """A blank in `table` is not known. The rows named in `settled` are dealt with elsewhere."""
        parts = map(folded, part_names(table.name))
        for part in list(takewhile(self._left.__contains__, parts)):
            self._compare(table, *self._left.pop(part), set(map(folded, settled)))

    def accept(self, prefix: str) -> None:
        """The sheets whose names begin so are known to be right."""
        self._left = {k: own for k, own in self._left.items() if not own[0].startswith(prefix)}

    def wrong(self) -> list[str]:
        found = [fault for faults in self._wrong.values() for fault in faults[:_MOST_NAMED]]
        return found + [
            f"{len(faults) - _MOST_NAMED:,} more cells of {sheet} are wrong."
            for sheet, faults in self._wrong.items()
            if len(faults) > _MOST_NAMED
        ]

    def unchecked(self, with_the_wrong: bool = False) -> list[str]:
        """Whole sheets by name, and parts of a sheet as "Totals: Notes"."""
        whole = [name for name, rows in self._left.values() if any(map(_has_number, rows))]
        whole += list(self._wrong) if with_the_wrong else []
        parts = {name: list(parts) for name, parts in self._unchecked.items() if name not in whole}
        return [f"{name}: {listing(some)}" for name, some in parts.items()] + whole

    def _compare(self, table: Table, sheet: str, rows: Rows, settled: set[str]) -> None:
        first = folded(table.header[0])
        top = next((k for k, row in enumerate(rows) if first in map(folded, row)), None)
        if top is None:
            self._left[folded(sheet)] = sheet, rows
            return
        titles = [cells.label(title) for title in rows[top]]
        columns = _matching_columns(titles, table.header)
        # A row is known by its first cell. In a list, the cells that hold words are needed too.
        key, *others = columns
        is_list = table.header[0] != _ITEM and len(table.rows)
        keys = [key, *(k for k in others if is_list and isinstance(table.rows[0][columns[k]], str))]
        due = defaultdict(list)
        for row in table.rows:
            due[tuple(folded(row[columns[k]]) for k in keys)].append(row)
        for line, shown in enumerate(rows):
            name = tuple(folded(shown[k]) for k in keys)
            if line == top or name[0] in settled:
                continue
            if line < top or name not in due:
                if _has_number(shown):
                    self._unchecked[sheet][f"row {line + 1}"] = None
                continue
            # Of rows that are alike in their words, the one that fits best is meant.
            tried = [self._differences(shown, one, columns, keys) for one in due[name]]
            for k, value in min(tried, key=len):
                title = titles[k] or cell_name(line, k)
                if table.header[0] == _ITEM and k in columns:
                    title = cells.label(shown[key])
                if value is None:
                    self._unchecked[sheet][title] = None
                else:
                    place = f"{sheet}!{cell_name(line, k)} ({title})"
                    said = f"shows {_worded(shown[k])}, but the schedule gives {_worded(value)}"
                    self._wrong[sheet].append(f"{place} {said}.")

    def _differences(
        self, shown: list[Any], due: Sequence[Any], columns: dict[int, int], keys: list[int]
    ) -> list[tuple[int, Any]]:
        """Each cell that is not right, with what is due there; None if that is not known."""
        found: list[tuple[int, Any]] = []
        for k, cell in enumerate(shown):
            value, tolerance = due[columns[k]] if k in columns else None, self._tolerance
            if isinstance(value, Shown):
                tolerance = _ROUNDING if "%" in value.number_format else tolerance
                value = value.value
            if cell is None or cell == value or k in keys:
                continue
            if isinstance(value, str):
                found += [(k, value)] if value in ("yes", "no") and folded(cell) != value else []
            elif value is None or math.isnan(value):
                found += [(k, None)] if _has_number([cell]) else []
            elif not abs(_number(cell) - value) <= tolerance + _ROUNDING * min(abs(value), 1e15):
                found.append((k, value))
        return found


def _matching_columns(titles: list[str], header: Sequence[Any]) -> dict[int, int]:
    """For each of the sheet's columns that the table has, its place there. The key comes first."""
    key = [folded(title) for title in titles].index(folded(header[0]))
    places = {cells.label(title): k for k, title in enumerate(header) if k}
    return {key: 0} | {k: places[t] for k, t in enumerate(titles) if t in places and k != key}


def _number(cell: Any) -> float:
    return float(cell) if isinstance(cell, int | float) else cells.number_or_nan(cell, whole=1.0)


def _has_number(row: Sequence[Any]) -> bool:
    return any(cell is not None and not math.isnan(_number(cell)) for cell in row)


def _worded(value: Any) -> str:
    return f"{value:,.10g}" if isinstance(value, int | float) else str(value)
