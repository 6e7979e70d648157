"""A sheet's filled rows and columns, and where its table's header is."""

import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.headers import vocabulary
from rgd_desktop.files.importers.roles import ELEMENT, TIME_FIELDS
from rgd_desktop.files.quantities import known_unit
from rgd_desktop.files.schema import PERIOD, Field
from rgd_desktop.files.sheets import Rows

# Room for a long title above a header, while a huge sheet takes no longer than a small one.
_ROWS_SEARCHED = 50
_CELLS_SAMPLED = 80
_VALUE = re.compile(r"\W{0,3}\d.*|#[A-Z].*|(?i:yes|no|y|n|on|off|true|false)|[是否开关]")
_NO_UNIT = re.compile(r"(?i)\W*|\W*(units?|none|text|name|id|int|bool|1/0|0/1|yes/no|单位)\W*")


@dataclass(frozen=True, eq=False)
class Grid:
    cells: NDArray[np.object_]
    places: NDArray[np.int32]
    """[row, column] to the (sheet, row, column) that each cell has in the file."""

    @classmethod
    def of(cls, rows: Rows, sheet: int) -> Self:
        kept = [k for k, row in enumerate(rows) if row.count(None) < len(row)]
        cells = np.empty((len(kept), len(rows[0]) if kept else 0), object)
        used = np.zeros(cells.shape[1], bool)
        for position, k in enumerate(kept):
            cells[position] = rows[k]
            if not used.all():
                used |= [cell is not None for cell in rows[k]]
        columns = np.flatnonzero(used)
        places = np.full((len(kept), len(columns), 3), sheet, np.int32)
        places[..., 1], places[..., 2] = np.array(kept, int)[:, None], columns
        return cls(cells if used.all() else cells[:, columns], places)

    def __len__(self) -> int:
        return len(self.cells)

    def rows(self, picked: Any) -> Self:
        return type(self)(self.cells[picked], self.places[picked])

    def transposed(self) -> Self:
        return type(self)(self.cells.T, self.places.transpose(1, 0, 2))

    def filled(self, row: int) -> list[Any]:
        return [cell for cell in self.cells[row, :_CELLS_SAMPLED] if cell is not None]

    def position_of(self, file_row: int) -> int:
        """The first filled row at or below this one, which counts from 1."""
        return min(int((self.places[:, 0, 1] < file_row - 1).sum()), len(self) - 1)


def is_value(raw: object) -> bool:
    """Whether a cell looks like data and not like a word."""
    return bool(_VALUE.fullmatch(raw.strip())) if isinstance(raw, str) else raw is not None


def is_units_row(grid: Grid, row: int) -> bool:
    if not 0 <= row < len(grid):
        return False
    if _names_time(grid, row) and not (row and _names_time(grid, row - 1)):
        # Hour and MW are units, but here they are the header itself.
        return False
    if re.fullmatch("[A-Z]", label(grid.cells[row, 0])):
        # W and S are units too, but in the first column they are names.
        return False
    texts = [label(cell) for cell in grid.filled(row)]
    units = sum(bool(known_unit(text)) for text in texts)
    others = [text for text in texts if not known_unit(text) and not _NO_UNIT.fullmatch(text)]
    above = {label(cell) for cell in grid.filled(row - 1)} if row else set()
    others = [text for text in others if text not in above]
    if not any(map(str.isalnum, "".join(texts))):
        return True
    return units >= max(len(others), 1) and not any(map(is_value, others))


def _names_time(grid: Grid, row: int) -> bool:
    return any(vocabulary((PERIOD,)).match(label(cell)) for cell in grid.cells[row, :2])


def matched_fields(grid: Grid, row: int, fields: tuple[Field, ...]) -> set[str]:
    match = vocabulary(fields).match
    found = (match(label(cell)) for cell in grid.filled(row) if isinstance(cell, str))
    return {one.field.key for one in found if one}


def element_header(grid: Grid, fields: tuple[Field, ...]) -> int:
    """The row that names the most fields."""
    scores = [len(matched_fields(grid, row, fields)) for row in _top(grid)]
    if max(scores) < 2:
        return _first_full_row(grid, words_only=True)
    row = scores.index(max(scores))
    # Headers merged down over a group row make that row look like the header too.
    is_split = row + 1 < len(scores) and scores[row + 1] > 1 and not is_units_row(grid, row + 1)
    return row + 1 if is_split and not any(map(is_value, grid.filled(row + 1))) else row


def series_header(grid: Grid) -> int:
    """Of the rows that name a time or an element column, the one with most data below it."""
    keywords = (*TIME_FIELDS, ELEMENT)
    full = _first_full_row(grid, words_only=False)
    least = min(max(_usual_width(grid) / 2, 2), _usual_width(grid))
    wide = (row for row in _top(grid) if len(grid.filled(row)) >= least)
    rows = [k for k in wide if matched_fields(grid, k, keywords) and not is_units_row(grid, k)]
    firsts = {tuple(grid.filled(row)): row for row in reversed(rows)}
    rows = sorted(firsts.values())
    if not rows:
        return full
    stops = [*rows[1:], None]
    runs = {row: _data_run(grid, row, stop) for row, stop in zip(rows, stops, strict=True)}
    best = max(rows, key=lambda row: (runs[row] * len(grid.filled(row)), row))
    return best if runs[best] >= _data_run(grid, full, None) / 2 else full


def _top(grid: Grid) -> range:
    return range(min(len(grid), _ROWS_SEARCHED))


def _usual_width(grid: Grid) -> int:
    widths = [len(grid.filled(row)) for row in range(min(len(grid), 2 * _ROWS_SEARCHED))]
    return max(set(widths), key=lambda width: (widths.count(width) * width, width))


def _first_full_row(grid: Grid, words_only: bool) -> int:
    width = _usual_width(grid)
    for row in _top(grid):
        cells = grid.filled(row)
        # A header may lack its corner, but a title that sits in the corner is no header.
        is_full = len(cells) >= width or (len(cells) == width - 1 and grid.cells[row, 0] is None)
        if is_full and not is_units_row(grid, row) and not (words_only and is_value(cells[-1])):
            return row
    return 0


def _data_run(grid: Grid, header: int, stop: int | None) -> int:
    run = 0
    for row in range(header + 1, min(stop or len(grid), len(grid), header + 2 * _ROWS_SEARCHED)):
        cells = grid.filled(row)
        run += len(cells) > 1 and sum(map(is_value, cells)) >= len(cells) / 3
    return run
