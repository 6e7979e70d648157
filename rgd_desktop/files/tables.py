"""A case as editable cells: the standard sheets, with blanks, idle rows and mistakes kept."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import groupby
from math import isinf, isnan
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgd_desktop.files.cells import Cell, is_no, label, name_cell
from rgd_desktop.files.problems import Problem, Severity, cell_name
from rgd_desktop.files.schema import (
    CHANGES,
    FORMAT_VERSION,
    PARTS,
    PERIOD,
    PINS,
    REMEDIES,
    SERIES,
    SETTINGS,
    SHEETS,
    Field,
    Kind,
    Sheet,
    choice,
)
from solver.data.case import Change, Pin

Position = tuple[int, int]
"""A row and a column."""
NOWHERE = -1


@dataclass(frozen=True, eq=False)
class Origins:
    """Where in the user's file each cell of a table came from."""

    home: str
    """The sheet that holds most of it."""
    sheets: tuple[str, ...]
    places: NDArray[np.int32]
    """[1 + row, column] to (sheet, row, column), or NOWHERE. Row 0 is the header."""


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...] = ()
    origins: Origins | None = field(default=None, compare=False, repr=False)

    def column(self, title: str) -> tuple[Cell, ...]:
        position = self.columns.index(title)
        return tuple(row[position] for row in self.rows)

    def names(self) -> list[str]:
        return [label(row[0]) for row in self.rows]

    def cells_of(self, key: str) -> tuple[Cell, ...]:
        return self.column(SHEETS[self.name].field(key).title)

    def records(self) -> list[dict[str, Cell]]:
        """Each row that is not empty, by field key."""
        keys = [column.key for column in SHEETS[self.name].fields]
        return [dict(zip(keys, self.rows[k], strict=True)) for k in self.filled_rows()]

    def numbered(self) -> Self:
        """A series with its periods counted from 1."""
        return self.with_column(PERIOD.title, (k + 1.0 for k in range(len(self.rows))))

    def by_element(self) -> dict[str, tuple[Cell, ...]]:
        """A series' columns after the first, which an element named Period does not stand for."""
        names = enumerate(self.columns[1:], 1)
        return {name: tuple(row[k] for row in self.rows) for k, name in names}

    def filled_rows(self) -> list[int]:
        """An empty row is no element and no period."""
        return [k for k, row in enumerate(self.rows) if any(cell is not None for cell in row)]

    def with_cells(self, cells: Mapping[Position, Cell]) -> Self:
        """Set cells by (row, column), adding rows at the foot where needed."""
        missing = max((row + 1 - len(self.rows) for row, _ in cells), default=0)
        table = self.with_rows_inserted(len(self.rows), missing) if missing > 0 else self
        changed = {row: list(table.rows[row]) for row in {row for row, _ in cells}}
        for (row, column), cell in cells.items():
            changed[row][column] = cell
        rows = (tuple(changed[k]) if k in changed else row for k, row in enumerate(table.rows))
        return replace(table, rows=tuple(rows))

    def with_rows(self, rows: Iterable[Sequence[Cell]]) -> Self:
        """Add rows at the foot."""
        added = tuple(tuple(map(_cell, row)) for row in rows)
        longer = self.with_rows_inserted(len(self.rows), len(added))
        return replace(longer, rows=self.rows + added)

    def with_records(self, records: Iterable[Mapping[str, Cell]]) -> Self:
        """Add rows at the foot, by field key."""
        keys = [column.key for column in SHEETS[self.name].fields]
        return self.with_rows([*map(record.get, keys)] for record in records)

    def with_rows_inserted(self, at: int, count: int = 1) -> Self:
        rows = range(len(self.rows))
        return self.picked([*rows[:at], *[None] * count, *rows[at:]], range(len(self.columns)))

    def without_rows(self, rows: Iterable[int]) -> Self:
        kept = sorted(set(range(len(self.rows))) - set(rows))
        return self.picked(kept, range(len(self.columns)))

    def without_empty_rows(self) -> Self:
        return self.picked(self.filled_rows(), range(len(self.columns)))

    def with_column(self, title: str, cells: Iterable[Cell] = (), *, start: int = 0) -> Self:
        """Set the column with this title, adding it if it is new. A series' elements start at 1."""
        table = self
        if title not in self.columns[start:]:
            table = self.picked(range(len(self.rows)), [*range(len(self.columns)), None])
            table = table.with_title(len(self.columns), title)
        position = table.columns.index(title, start)
        return table.with_cells({(row, position): cell for row, cell in enumerate(cells)})

    def without_columns(self, columns: Iterable[int]) -> Self:
        kept = sorted(set(range(len(self.columns))) - set(columns))
        return self.picked(range(len(self.rows)), kept)

    def with_title(self, column: int, title: str) -> Self:
        return replace(self, columns=(*self.columns[:column], title, *self.columns[column + 1 :]))

    def problem(
        self,
        severity: Severity,
        cause: str,
        remedy: str = "",
        row: int | None = None,
        column: int | None = None,
    ) -> Problem:
        """A problem at a cell; with no row, at a column's header; with neither, at the sheet."""
        sheet, cell = self._origin(0 if row is None else row + 1, column)
        return Problem(severity, cause, remedy, sheet, cell, self.name, row, column)

    def _origin(self, line: int, column: int | None) -> tuple[str, str]:
        if self.origins is None:
            return self.name, "" if column is None else cell_name(line, column)
        if column is not None:
            sheet, source_row, source_column = self.origins.places[line, column].tolist()
            if sheet != NOWHERE:
                return self.origins.sheets[sheet], cell_name(source_row, source_column)
        return self.origins.home, ""

    def picked(self, rows: Sequence[int | None], columns: Sequence[int | None]) -> Self:
        """These rows and columns, where None stands for a new blank one."""
        blank = (None,) * len(self.columns)
        cells = [blank if row is None else self.rows[row] for row in rows]
        if columns != range(len(self.columns)):
            cells = [tuple([None if k is None else row[k] for k in columns]) for row in cells]
        origins = self.origins
        if origins is not None:
            padded = np.pad(origins.places, ((0, 1), (0, 1), (0, 0)), constant_values=NOWHERE)
            lines = [0, *(-1 if row is None else row + 1 for row in rows)]
            picked = padded[lines][:, [-1 if k is None else k for k in columns]]
            origins = replace(origins, places=picked)
        titles = tuple("" if k is None else self.columns[k] for k in columns)
        return replace(self, columns=titles, rows=tuple(cells), origins=origins)


def make_table(sheet: str, records: Iterable[Mapping[str, Cell]] = ()) -> Table:
    """A table from rows given by column title. Columns that a row leaves out are blank."""
    records = list(records)
    titles = [column.title for column in SHEETS[sheet].fields]
    given = [title for record in records for title in record]
    columns = tuple(dict.fromkeys(titles + given))
    if len(columns) > len(titles) and not SHEETS[sheet].is_series:
        raise KeyError(f"{sheet} has no column {columns[len(titles)]}")
    rows = tuple(tuple([_cell(record.get(title)) for title in columns]) for record in records)
    return Table(sheet, columns, rows)


def _cell(value: Cell) -> Cell:
    return value if value is None or isinstance(value, str) else float(value)


def cell_of(column: Field, value: float) -> Cell:
    """The cell that stands for a value of the case."""
    if column.kind is Kind.FLAG:
        return "yes" if value else "no"
    return None if isnan(value) or (isinf(value) and value == column.default) else float(value)


def runs(values: Sequence[Any]) -> Iterator[tuple[int, int, Any]]:
    """The first and last position of each run of equal values, with that value."""
    for value, run in groupby(range(len(values)), values.__getitem__):
        positions = list(run)
        yield positions[0], positions[-1], value


def _note_after(note: Problem, old: Table, new: Table) -> Problem | None:
    """A note on a cell follows its row, and ends with its value. One on a series ends with it."""
    if new.name not in (note.table, *note.about) or new == old:
        return note
    if new.name in (*note.about, *SERIES):
        return None
    if note.row is None or note.row >= len(old.rows):
        return note
    row = old.rows[note.row]
    if len(new.rows) != len(old.rows):
        return replace(note, row=new.rows.index(row)) if row in new.rows else None
    cells = slice(None) if note.column is None else slice(note.column, note.column + 1)
    return note if new.rows[note.row][cells] == row[cells] else None


def _empty_tables() -> tuple[Table, ...]:
    settings = make_table("Settings", ({"Setting": setting.title} for setting in SETTINGS))
    settings = settings.with_cells({(0, 1): float(FORMAT_VERSION)})
    return tuple(settings if name == "Settings" else make_table(name) for name in SHEETS)


@dataclass(frozen=True)
class CaseTables:
    """Every standard sheet. One that the case leaves out is a table with no rows."""

    tables: tuple[Table, ...] = field(default_factory=_empty_tables)
    notes: tuple[Problem, ...] = field(default=(), compare=False)
    """What was ignored, converted or doubted on the way in."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those that go with a result, such as a forecast that is still yesterday's."""
        return tuple(note.cause for note in self.notes if note.severity is Severity.WARNING)

    @classmethod
    def of(cls, given: Iterable[Table]) -> Self:
        """Saved tables, with the sheets, columns and settings that an older release lacked."""
        tables = cls()
        for table in given:
            if not SHEETS[table.name].is_series:
                places = {title: k for k, title in enumerate(table.columns)}
                titles = tables[table.name].columns
                picked = table.picked(range(len(table.rows)), [places.get(t) for t in titles])
                table = replace(picked, columns=titles)
            tables = tables.with_table(table)
        for setting in SETTINGS:
            tables = tables.with_setting(setting.title, tables.setting(setting.title))
        return tables

    def __getitem__(self, sheet: Sheet | str) -> Table:
        name = sheet if isinstance(sheet, str) else sheet.name
        return {table.name: table for table in self.tables}[name]

    def __iter__(self) -> Iterator[Table]:
        return iter(self.tables)

    def with_table(self, table: Table) -> Self:
        """The notes whose cause this ends are dropped. A table that is no sheet changes nothing."""
        old = next((t for t in self if t.name == table.name), table)
        notes = (_note_after(note, old, table) for note in self.notes)
        tables = tuple(table if t is old else t for t in self)
        return replace(self, tables=tables, notes=tuple(filter(None, notes)))

    def with_tables(self, tables: Iterable[Table]) -> Self:
        return reduce(lambda so_far, table: so_far.with_table(table), tables, self)

    def without(self, *sheets: Sheet | str) -> Self:
        return self.with_tables(make_table(self[sheet].name) for sheet in sheets)

    def without_file_notes(self) -> Self:
        """Once the case is saved, what was said of the file that it came from no longer holds."""
        return replace(self, notes=tuple(n for n in self.notes if n.table in SERIES or n.about))

    def with_notes(self, notes: Iterable[Problem]) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def setting(self, title: str) -> Cell:
        return next((value for name, value in self["Settings"].rows if name == title), None)

    def with_setting(self, title: str, value: Cell) -> Self:
        table = self["Settings"]
        titles = table.column("Setting")
        row = titles.index(title) if title in titles else len(titles)
        return self.with_table(table.with_cells({(row, 0): title, (row, 1): _cell(value)}))

    def with_value(self, sheet: Sheet, name: str, key: str, value: Cell) -> Self:
        return self.with_values(sheet, key, {name: value})

    def with_values(self, sheet: Sheet, key: str, values: Mapping[str, Cell]) -> Self:
        """Set a column by name. A row out of service may share the name of the one that counts."""
        table, column = self[sheet], sheet.fields.index(sheet.field(key))
        names, statuses = table.names(), table.cells_of("in_service")
        order = sorted(range(len(names)), key=lambda k: not is_no(statuses[k]))
        rows = {names[k]: k for k in order}
        cells = {(rows[name], column): _cell(value) for name, value in values.items()}
        return self.with_table(table.with_cells(cells))

    def with_changes(self, changes: Iterable[Change]) -> Self:
        rows = []
        for change in changes:
            sheet, ends = PARTS[change.part], (change.first + 1, change.last + 1)
            column = sheet.field(change.attribute)
            value = cell_of(column, change.value)
            rows.append((sheet.name, name_cell(change.name), column.title, *ends, value))
        return self.with_table(self[CHANGES].with_rows(rows))

    def with_pins(self, pins: Iterable[Pin]) -> Self:
        rows = (
            (choice(PINS.fields[0], p.series), name_cell(p.name), p.first + 1, p.last + 1, p.value)
            for p in pins
        )
        return self.with_table(self[PINS].with_rows(rows))

    def with_remedy(self, sentence: str, before: "CaseTables | None" = None) -> Self:
        """Put a remedy on record. `before` tells which sheets it changed."""
        changed = ", ".join(t.name for t in self if before and t != before[t.name])
        return self.with_table(self[REMEDIES].with_rows([[sentence, changed or None]]))

    def with_series(self, sheet: str, names: Sequence[str], values: ArrayLike) -> Self:
        """Set these elements' columns from [element, period], keeping the others if they fit."""
        series = np.asarray(values, float)
        periods = series.shape[1]
        old, demand = (self[name].without_empty_rows() for name in (sheet, "Demand"))
        labels = demand.column(PERIOD.title)
        if len(labels) != periods:
            labels = tuple(float(period + 1) for period in range(periods))
        columns: dict[str, Iterable[Cell]] = {}
        if len(old.rows) == periods:
            labels, columns = old.column(PERIOD.title), {**old.by_element()}
        columns |= zip(names, series.tolist(), strict=True)
        rows = tuple(zip(labels, *columns.values(), strict=True))
        # Even the same values, once they are set on purpose, answer a warning that they were old.
        notes = tuple(note for note in self.notes if sheet not in (note.table, *note.about))
        return replace(self, notes=notes).with_table(Table(sheet, (PERIOD.title, *columns), rows))
