"""Columns of raw cells, turned into the case's own units and gathered into tables."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgd_desktop.files.cells import (
    DOUBTED,
    CellError,
    decimal_marks,
    flag,
    label,
    name_cell,
    number,
)
from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.periods import period_text
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.quantities import PER_UNIT, RELATIVE, WHOLE_OF, factors
from rgd_desktop.files.schema import Field, Kind
from rgd_desktop.files.tables import NOWHERE, Cell, Origins, Table
from solver.words import listing


@dataclass(frozen=True, eq=False)
class Column:
    cells: list[Cell]
    places: NDArray[np.int32]
    """[1 + row] to (sheet, row, column). The first is the header's."""

    @classmethod
    def made(cls, cells: Iterable[Cell], place: ArrayLike = NOWHERE) -> Self:
        """Cells that stand nowhere in the file, or that all come from one place in it."""
        cells = list(cells)
        return cls(cells, np.full((len(cells) + 1, 3), place, np.int32))

    @classmethod
    def of(cls, block: Block, column: int, cells: Iterable[Cell]) -> Self:
        places = [block.head.places[:, column], block.body.places[:, column]]
        return cls(list(cells), np.concatenate(places))

    def take(self, rows: Sequence[int | None]) -> Self:
        """These rows, where None stands for a blank."""
        padded = np.concatenate([self.places, np.full((1, 3), NOWHERE, np.int32)])
        places = padded[[0, *(-1 if row is None else row + 1 for row in rows)]]
        return type(self)([None if row is None else self.cells[row] for row in rows], places)

    def holding(self, cells: Iterable[Cell]) -> Self:
        return type(self)(list(cells), self.places)

    def over(self, other: Self | None) -> Self:
        """With the other's cells where this one's are blank."""
        if other is None:
            return self
        blank = np.array([False, *(cell is None for cell in self.cells)])
        cells = [b if a is None else a for a, b in zip(self.cells, other.cells, strict=True)]
        return type(self)(cells, np.where(blank[:, None], other.places, self.places))

    def above(self, other: Self) -> Self:
        head = self.places if self.places[0, 0] != NOWHERE else [other.places[0], *self.places[1:]]
        return type(self)(self.cells + other.cells, np.concatenate([head, other.places[1:]]))

    def times(self, scales: Iterable[Cell]) -> Self:
        """A cell that is no number stays as it is, to be reported where it stands."""
        pairs = zip(self.cells, scales, strict=False)
        return self.holding(_product(cell, scale) for cell, scale in pairs)


def _product(cell: Cell, scale: Cell) -> Cell:
    if not isinstance(cell, float):
        return cell
    # To 15 digits, so that 0.07 pu is 7 MW and not 7.000000000000001.
    return float(f"{cell * scale:.15g}") if isinstance(scale, float) else scale


class Converter:
    """Reads cells as values, and keeps the account of what it had to do."""

    def __init__(self, sheets: Sequence[str]) -> None:
        self.sheets = tuple(sheets)
        self.base_power = 100.0
        self.blocks: list[Block] = []
        """Those whose numbers may show which decimal mark the file uses."""
        self._problems: list[Problem] = []
        self._done: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._marks: dict[Block, set[str]] = {}

    @property
    def problems(self) -> list[Problem]:
        done = (
            Problem(Severity.NOTE, f"{what}: {listing(headers, 25)}.", sheet=sheet)
            for (sheet, what), headers in self._done.items()
        )
        return [*self._problems, *done]

    def tell(self, *problems: Problem) -> None:
        self._problems += problems

    def warn(self, block: Block, cause: str, remedy: str, column: int = 0) -> None:
        self.tell(block.problem(Severity.WARNING, cause, remedy, column))

    def refuse(self, block: Block, cause: str, remedy: str, column: int = 0) -> None:
        self.tell(block.problem(Severity.ERROR, cause, remedy, column))

    def record(self, block: Block, what: str, item: str) -> None:
        self._done[block.sheet, what].append(item)

    def column(self, block: Block, position: int, field: Field, unit: str = "") -> Column:
        """A unit that is relative to another column is left for the caller to multiply out."""
        raws = block.body.cells[:, position].tolist()
        if field.kind is not Kind.NUMBER:
            return Column.of(block, position, (plain(raw, field.kind) for raw in raws))
        column = Column.of(block, position, self.numbers(block, position, raws, field, unit))
        factor = RELATIVE.get(unit) or factors(field.unit, self.base_power).get(unit, 1.0)
        if factor == 1 and unit not in RELATIVE:
            return column
        base = f" on {self.base_power:g} MVA" if PER_UNIT in unit else ""
        what = f"Converted from {unit}{base} to {field.unit or 'a ratio'}"
        self.record(block, what, block.headers[position])
        return column.times([factor] * len(raws))

    def numbers(
        self, block: Block, position: int, raws: list[Any], field: Field, unit: str
    ) -> list[Cell]:
        if all(type(raw) is float for raw in raws):
            return raws
        whole = 100.0 if "%" in unit else WHOLE_OF.get(unit or field.unit or field.key)
        marks = decimal_marks(raws)
        if not marks and any(isinstance(raw, str) and ("," in raw or "." in raw) for raw in raws):
            marks = self._sheet_marks(block) or self._file_marks
        if "," in marks:
            self.record(block, "Read with a decimal comma", block.headers[position])
        grouped = marks == {","} and any("." in str(raw) and "," in str(raw) for raw in raws)
        # A long series repeats its values, so each text is read once.
        read = {raw: _number(raw, marks, whole, grouped) for raw in set(raws) if type(raw) is str}
        return [read[r] if type(r) is str else _number(r, marks, whole, grouped) for r in raws]

    def table(self, name: str, columns: Sequence[tuple[str, Column]]) -> Table:
        places = np.stack([column.places for _, column in columns], axis=1)
        homes = places[0, :, 0][places[0, :, 0] != NOWHERE]
        home = self.sheets[homes[0]] if len(homes) else name
        rows = tuple(zip(*(column.cells for _, column in columns), strict=True))
        titles = tuple(title for title, _ in columns)
        return Table(name, titles, rows, Origins(home, self.sheets, places))

    def _sheet_marks(self, block: Block) -> set[str]:
        if block not in self._marks:
            self._marks[block] = decimal_marks(block.body.cells[:2000].flat)
        return self._marks[block]

    @cached_property
    def _file_marks(self) -> set[str]:
        return {mark for block in self.blocks for mark in self._sheet_marks(block)}


def plain(raw: object, kind: Kind = Kind.TEXT) -> Cell:
    """A name, a word or a flag, as a table keeps it."""
    if raw is None or (isinstance(raw, float) and (raw.is_integer() or kind is Kind.TEXT)):
        return raw
    if kind is Kind.MOMENT and type(raw) is dt.date and raw.year > 1904:
        return raw.isoformat()
    if kind is Kind.FLAG and isinstance(raw, bool):
        return float(raw)
    text = str(raw).upper() if isinstance(raw, bool) else period_text(raw)
    return name_cell(text) if text else None


def switch(raw: object) -> Cell:
    """1 or 0, or else the cell as it is."""
    try:
        return float(flag(raw))
    except CellError:
        return plain(raw)


def _number(raw: object, marks: set[str], whole: float | None, grouped: bool) -> Cell:
    if raw is None:
        return None
    try:
        if "," in marks and not grouped and isinstance(raw, str) and "." in raw:
            # Among decimal commas, the point in 1.234 may mark thousands.
            return _doubted(raw, whole) if len(marks) == 1 else number(raw, whole=whole)
        return number(raw, min(marks) if len(marks) == 1 else None, whole=whole)
    except CellError:
        return plain(raw)


def _doubted(text: str, whole: float | None) -> Cell:
    is_clear = number(text, ".", whole=whole) == number(text, ",", whole=whole)
    return number(text, whole=whole) if is_clear else label(text) + DOUBTED
