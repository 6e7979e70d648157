"""Turning one table's cells into arrays, and reporting those that will not go."""

from collections import Counter
from collections.abc import Collection
from math import inf, nan
from typing import SupportsIndex

import numpy as np

from rgd_desktop.files.cells import CellError, flag, label, number, refuse_fault
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.quantities import WHOLE_OF
from rgd_desktop.files.schema import IN_SERVICE, SHEETS, Field, Kind, Sheet
from rgd_desktop.files.tables import Cell, Table
from solver.arrays import Bools, Floats, Ints
from solver.words import listing

# A column in the wrong format is wrong in every row, and would bury the other problems.
_MOST_PROBLEMS_A_COLUMN = 50

Report = list[Problem]
Place = tuple[int | None, int | None]
"""A row and a column. With no row it is the column's header, and with neither the whole sheet."""


class Reader:
    """Reads one table. A cell gets one error, as its others follow from the first."""

    def __init__(self, table: Table, report: Report) -> None:
        """The readers of one case all add to the same report."""
        self.table, self.sheet, self._report = table, SHEETS[table.name], report
        self._faulty: set[Place] = set()
        self._counts: Counter[tuple[int, Severity]] = Counter()

    def error(self, cause: str, remedy: str, place: Place = (None, None)) -> None:
        self.tell(Severity.ERROR, cause, remedy, place)

    def warn(self, cause: str, remedy: str, place: Place = (None, None)) -> None:
        self.tell(Severity.WARNING, cause, remedy, place)

    def note(self, cause: str, place: Place = (None, None)) -> None:
        self.tell(Severity.NOTE, cause, "", place)

    def tell(
        self, severity: Severity, cause: str, remedy: str, place: Place = (None, None)
    ) -> None:
        row, column = place
        if column is not None:
            if self.is_faulty(row, column):
                return
            if severity is Severity.ERROR:
                self._faulty.add(place)
            count = self._counts[column, severity]
            self._counts[column, severity] += 1
            if count > _MOST_PROBLEMS_A_COLUMN:
                return
            if count == _MOST_PROBLEMS_A_COLUMN:
                title = self.table.columns[column]
                cause, remedy = f"{title} has more {severity}s from here on.", ""
        self._report.append(self.table.problem(severity, cause, remedy, row, column))

    def is_faulty(self, row: int | None, column: int) -> bool:
        return not self._faulty.isdisjoint([(row, column), (None, column)])


def parse(field: Field, cell: Cell) -> float:
    if is_blank(cell) and not field.required:
        return field.default
    if field.kind is Kind.FLAG:
        return flag(cell)
    value = number(cell, whole=WHOLE_OF.get(field.unit or field.key))
    return -inf if value == inf == -field.default else value


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not label(cell))


def unknown(sheet: Sheet, name: str) -> tuple[str, str]:
    return f"Unknown {sheet.noun}: {name} is not on the {sheet.name} sheet.", "Correct the name."


class Elements(Reader):
    """The rows of a table that are in service, for some of the day at least."""

    def __init__(self, table: Table, report: Report, switched: Collection[str] = ()) -> None:
        """`switched` has the names that Changes puts in service."""
        super().__init__(table, report)
        self.fields = {field.key: field for field in self.sheet.fields}
        self.rows = table.filled_rows()
        self.idle_rows: list[int] = []
        if IN_SERVICE.key in self.fields:
            self._set_aside_idle_rows(switched)

    def position(self, key: str) -> int:
        return self.table.columns.index(self.fields[key].title)

    def place(self, element: SupportsIndex, key: str) -> Place:
        return self.rows[element], self.position(key)

    def idle_labels(self, key: str = "names") -> list[str]:
        return [label(self.table.rows[row][self.position(key)]) for row in self.idle_rows]

    def labels(self, key: str) -> tuple[str, ...]:
        field, column = self.fields[key], self.position(key)
        texts = tuple(label(cell) for cell in self._cells(key))
        for row, text in zip(self.rows, texts, strict=True) if field.required else ():
            try:
                refuse_fault(text)
                if not text:
                    raise CellError("is blank", "Enter a name or a number.")
            except CellError as error:
                self._report_cell(field, error, row, column)
        return texts

    def numbers(self, key: str) -> Floats:
        """NaN where a cell is wrong, and the field's default where it is blank."""
        field, column = self.fields[key], self.position(key)
        values = []
        for row, cell in zip(self.rows, self._cells(key), strict=True):
            try:
                values.append(parse(field, cell))
            except CellError as error:
                self._report_cell(field, error, row, column)
                values.append(nan)
        return np.array(values, float)

    def blanks(self, key: str) -> Bools:
        return np.array([is_blank(cell) for cell in self._cells(key)], bool)

    def positions(self, key: str, among: "Elements") -> Ints:
        """Where the elements that a column names stand: -1 for one left out, or unknown."""
        places = dict.fromkeys(among.idle_labels(), -1)
        places |= {name: k for k, name in enumerate(among.labels("names"))}
        names = self.labels(key)
        for element, name in enumerate(names):
            if name not in places:
                self.error(*unknown(among.sheet, name), self.place(element, key))
        return np.array([places.get(name, -1) for name in names], np.intp)

    def note_defaults(self) -> None:
        """One note for the blanks whose meaning needs no more than the field's own words."""
        meanings = []
        for key, field in self.fields.items():
            blanks = sum(cell is None for cell in self._cells(key))
            is_unused = field.since > 1 and blanks == len(self.rows)
            if blanks and not is_unused and not field.required and not np.isnan(field.default):
                rows = f" (in {blanks:,} of {len(self.rows):,})" if blanks < len(self.rows) else ""
                meanings.append(f"{field.name}: {field.blank}{rows}")
        if meanings:
            self.note(f"Defaults used. {'; '.join(meanings)}.")

    def _cells(self, key: str) -> list[Cell]:
        field, column = self.fields[key], self.position(key)
        cells = [self.table.rows[row][column] for row in self.rows]
        if field.required and len(cells) > 1 and all(cell is None for cell in cells):
            cause = f"The column {field.title} is missing or empty."
            self.error(cause, "Add it, with a value in each row.", (None, column))
        return cells

    def _report_cell(self, field: Field, error: CellError, row: int, column: int) -> None:
        name = label(self.table.rows[row][0]) if column else ""
        self.error(*error.about(f"{field.title}{name and f' of {name}'}"), (row, column))

    def _set_aside_idle_rows(self, switched: Collection[str]) -> None:
        idle = self.numbers(IN_SERVICE.key) == 0
        if switched:
            names = np.array(self.labels("names"))
            idle &= ~np.isin(names, list(set(switched) - set(names[~idle])))
        self.idle_rows = [row for row, out in zip(self.rows, idle, strict=True) if out]
        self.rows = [row for row, out in zip(self.rows, idle, strict=True) if not out]
        if self.idle_rows:
            cause = f"Out of service, and left out: {listing(self.idle_labels('names'))}."
            self.note(cause, (self.idle_rows[0], self.position(IN_SERVICE.key)))


Parts = dict[str, Elements]
