"""Turning one table's cells into arrays, and reporting those that will not go."""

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

_MOST_PROBLEMS_A_COLUMN = 50


class Report:
    """The problems of one build. A cell gets one error, as its others follow from the first."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._faulty: set[tuple[str, int | None, int | None]] = set()
        self._counts: dict[tuple[str, int | None, Severity], int] = {}

    def error(self, table: Table, cause: str, remedy: str, *place: int | None) -> None:
        self.add(Severity.ERROR, table, cause, remedy, *place)

    def add(
        self,
        severity: Severity,
        table: Table,
        cause: str,
        remedy: str = "",
        row: int | None = None,
        column: int | None = None,
    ) -> None:
        if column is not None and self.is_faulty(table, row, column):
            return
        if severity is Severity.ERROR and column is not None:
            self._faulty.add((table.name, row, column))
        key = (table.name, column, severity)
        count = self._counts[key] = self._counts.get(key, 0) + 1
        if column is None or count <= _MOST_PROBLEMS_A_COLUMN:
            self.problems.append(table.problem(severity, cause, remedy, row, column))
        elif count == _MOST_PROBLEMS_A_COLUMN + 1:
            cause = f"{table.columns[column]} has more {severity}s from here on."
            self.problems.append(table.problem(severity, cause, "", row, column))

    def is_faulty(self, table: Table, row: int | None, column: int) -> bool:
        return not self._faulty.isdisjoint([(table.name, row, column), (table.name, None, column)])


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


class Elements:
    """The rows of a table that are in service, for some of the day at least."""

    def __init__(self, table: Table, report: Report, switched: Collection[str] = ()) -> None:
        """`switched` has the names that Changes puts in service."""
        self.table, self._report = table, report
        self.fields = {field.key: field for field in SHEETS[table.name].fields}
        self.rows = table.filled_rows()
        self.idle_rows: list[int] = []
        if IN_SERVICE.key in self.fields:
            self._set_aside_idle_rows(switched)

    def position(self, key: str) -> int:
        return self.table.columns.index(self.fields[key].title)

    def idle_labels(self, key: str) -> list[str]:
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
        places = dict.fromkeys(among.idle_labels("names"), -1)
        places |= {name: k for k, name in enumerate(among.labels("names"))}
        names = self.labels(key)
        for row, name in zip(self.rows, names, strict=True):
            if name not in places:
                words = unknown(SHEETS[among.table.name], name)
                self._report.error(self.table, *words, row, self.position(key))
        return np.array([places.get(name, -1) for name in names], np.intp)

    def tell(
        self, severity: Severity, element: SupportsIndex, key: str, cause: str, remedy: str
    ) -> None:
        place = self.rows[element], self.position(key)
        self._report.add(severity, self.table, cause, remedy, *place)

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
            self._report.add(Severity.NOTE, self.table, f"Defaults used. {'; '.join(meanings)}.")

    def _cells(self, key: str) -> list[Cell]:
        field, column = self.fields[key], self.position(key)
        cells = [self.table.rows[row][column] for row in self.rows]
        if field.required and len(cells) > 1 and all(cell is None for cell in cells):
            cause = f"The column {field.title} is missing or empty."
            self._report.error(self.table, cause, "Add it, with a value in each row.", None, column)
        return cells

    def _report_cell(self, field: Field, error: CellError, row: int, column: int) -> None:
        name = label(self.table.rows[row][0]) if column else ""
        cause = f"{field.title}{name and f' of {name}'} {error.cause}."
        self._report.error(self.table, cause, error.remedy, row, column)

    def _set_aside_idle_rows(self, switched: Collection[str]) -> None:
        idle = self.numbers(IN_SERVICE.key) == 0
        if switched:
            names = np.array(self.labels("names"))
            idle &= ~np.isin(names, list(set(switched) - set(names[~idle])))
        self.idle_rows = [row for row, out in zip(self.rows, idle, strict=True) if out]
        self.rows = [row for row, out in zip(self.rows, idle, strict=True) if not out]
        if self.idle_rows:
            cause = f"Out of service, and left out: {listing(self.idle_labels('names'))}."
            place = self.idle_rows[0], self.position(IN_SERVICE.key)
            self._report.add(Severity.NOTE, self.table, cause, "", *place)
