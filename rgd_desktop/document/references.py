"""Keeping the tables that name an element in step when it is added, renamed or removed."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from rgd_desktop.files.cells import label
from rgd_desktop.files.schema import (
    BUSES,
    DEMAND,
    LISTS,
    PERIOD,
    SHEETS,
    Kind,
    Sheet,
    referred_sheet,
)
from rgd_desktop.files.tables import CaseTables, Position, Table, make_table
from solver.errors import UserError


class EditError(UserError):
    """An edit that is refused, and so changes nothing."""


def columns_for(tables: CaseTables, series: str) -> list[str]:
    """Every element that may have a column in this series."""
    owner = SHEETS[series].owner
    assert owner is not None
    names = tables[owner].names()
    if owner is BUSES:
        names += [name for _, cells in _mentions(tables, owner) for name in cells.values()]
    return [name for name in dict.fromkeys(names) if name]


def fresh_names(table: Table, count: int) -> list[str]:
    taken, prefix = set(table.names()), SHEETS[table.name].prefix
    numbers = range(len(taken) + 1, 2 * len(taken) + count + 1)
    return [name for number in numbers if (name := f"{prefix}{number}") not in taken][:count]


def with_elements(tables: CaseTables, table: Table, *, same_rows: bool) -> CaseTables:
    """Put in an edited table. With `same_rows`, a row that has a new name is the same element."""
    edited, sheet = tables.with_table(table), SHEETS[table.name]
    if not sheet.record:
        return edited
    before, after = tables[table.name].names(), table.names()
    gone, new = set(before) - {"", *after}, set(after) - {"", *before}
    pairs = list(zip(before, after, strict=False)) if same_rows else []
    _refuse_repeats(sheet, before, after)
    if any(old in gone and not name for old, name in pairs):
        raise EditError(f"A {sheet.noun} needs a name. To take one out, remove its row.")
    renamed = {old: name for old, name in pairs if old in gone and name in new}
    edited = _renamed(edited, sheet, renamed)
    if sheet is BUSES:
        # Buses exist without a row here, so a row's coming and going leaves their load alone.
        return edited
    edited = _without(edited, sheet, gone - set(renamed))
    added = new - set(renamed.values())
    return _with_columns(edited, sheet, [name for name in after if name in added])


def with_buses_listed(tables: CaseTables) -> CaseTables:
    """Give Buses a row for each bus that the other tables name."""
    names = dict.fromkeys([*columns_for(tables, "Demand"), *tables["Demand"].columns[1:]])
    return tables.with_table(make_table(BUSES.name, ({"Bus": name} for name in names)))


def with_series_column(tables: CaseTables, series: str, name: str) -> CaseTables:
    """Add a column: blank, to be filled in, except that a unit starts as on."""
    table = tables[series]
    if name in table.columns[1:]:
        return tables
    if not table.rows:
        table = table.with_column(PERIOD.title, tables["Demand"].column(PERIOD.title))
    start = 1.0 if SHEETS[series].kind is Kind.FLAG else None
    return tables.with_table(table.with_column(name, [start] * len(table.rows), start=1))


def without_series_columns(tables: CaseTables, series: str, columns: Sequence[int]) -> CaseTables:
    table = tables[series].without_columns(column for column in columns if column > 0)
    if len(table.columns) == 1 and series != DEMAND.name:
        table = Table(series, table.columns)
    return tables.with_table(table)


def _series_of(sheet: Sheet) -> list[str]:
    return [name for name, series in SHEETS.items() if series.owner is sheet]


def _mentions(tables: CaseTables, sheet: Sheet) -> Iterator[tuple[Sheet, dict[Position, str]]]:
    """Each list, with the cells in which it names an element of this sheet."""
    for other in LISTS:
        rows, cells = tables[other].rows, dict[Position, str]()
        # In Changes and Pins, each row says for itself which sheet it is about.
        kinds = {label(row[0]) for row in rows} if other.fields[0].choices else {""}
        for (column, field), kind in product(enumerate(other.fields), kinds):
            if referred_sheet(other, field, kind) is sheet:
                chosen = (k for k, row in enumerate(rows) if not kind or label(row[0]) == kind)
                cells |= {(k, column): label(rows[k][column]) for k in chosen}
        yield other, cells


def _refuse_repeats(sheet: Sheet, before: list[str], after: list[str]) -> None:
    counts = Counter(after)
    for name in counts - Counter(before):
        if name and counts[name] > 1:
            raise EditError(f"There is already a {sheet.noun} named {name}. Choose another name.")


def _renamed(tables: CaseTables, sheet: Sheet, names: Mapping[str, str]) -> CaseTables:
    if not names:
        return tables
    for table in (tables[series] for series in _series_of(sheet)):
        period, *titles = table.columns
        columns = (period, *(names.get(title, title) for title in titles))
        tables = tables.with_table(replace(table, columns=columns))
    for other, cells in _mentions(tables, sheet):
        changed = {place: names[name] for place, name in cells.items() if name in names}
        tables = tables.with_table(tables[other].with_cells(changed))
    return tables


def _without(tables: CaseTables, sheet: Sheet, names: set[str]) -> CaseTables:
    if not names:
        return tables
    for series in _series_of(sheet):
        columns = [k for k, title in enumerate(tables[series].columns) if title in names]
        tables = without_series_columns(tables, series, columns)
    for other, cells in _mentions(tables, sheet):
        rows = [row for (row, _), name in cells.items() if name in names]
        tables = tables.with_table(tables[other].without_rows(rows))
    return tables


def _with_columns(tables: CaseTables, sheet: Sheet, names: list[str]) -> CaseTables:
    for series in _series_of(sheet):
        if tables[series].rows or SHEETS[series].required:
            for name in names:
                tables = with_series_column(tables, series, name)
    return tables
