"""Keeping the tables that name an element in step when it is added, renamed or removed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from rgd_desktop.errors import UserError
from rgd_desktop.files.cells import label
from rgd_desktop.files.schema import PERIOD
from rgd_desktop.files.tables import CaseTables, Cell, Table, make_table


class EditError(UserError):
    """An edit that is refused, and so changes nothing."""


@dataclass(frozen=True)
class Family:
    noun: str
    prefix: str
    """Begins the name that a new row is given."""
    series: tuple[str, ...] = ()
    """The tables that have a column for each element."""
    mentions: tuple[tuple[str, str], ...] = ()
    """The (table, column) pairs whose cells name an element."""


_BUS_MENTIONS = (
    ("Units", "Bus"),
    ("Renewables", "Bus"),
    ("Lines", "From bus"),
    ("Lines", "To bus"),
)
FAMILIES = {
    "Units": Family("unit", "G", ("Commitment",), (("Cost steps", "Unit"),)),
    "Lines": Family("line", "L"),
    "Renewables": Family("renewable", "W", ("Forecast", "Lower", "Upper")),
    "Buses": Family("bus", "", ("Demand",), _BUS_MENTIONS),
}
_OWNERS = {series: name for name, family in FAMILIES.items() for series in family.series}


def names_in(table: Table) -> list[str]:
    return [label(row[0]) for row in table.rows]


def noun_of(series: str) -> str:
    """What this series has a column for."""
    return FAMILIES[_OWNERS[series]].noun


def columns_for(tables: CaseTables, series: str) -> list[str]:
    """Every element that may have a column in this series."""
    sheet = _OWNERS[series]
    cells: list[Cell] = [*names_in(tables[sheet])]
    if sheet == "Buses":
        cells += [cell for table, column in _BUS_MENTIONS for cell in tables[table].column(column)]
    return [name for name in dict.fromkeys(map(label, cells)) if name]


def fresh_names(table: Table, count: int) -> list[str]:
    taken, prefix = set(names_in(table)), FAMILIES[table.name].prefix
    numbers = range(len(taken) + 1, 2 * len(taken) + count + 1)
    return [name for number in numbers if (name := f"{prefix}{number}") not in taken][:count]


def with_elements(tables: CaseTables, table: Table, *, same_rows: bool) -> CaseTables:
    """Put in an edited table. With `same_rows`, a row that has a new name is the same element."""
    edited = tables.with_table(table)
    if table.name not in FAMILIES:
        return edited
    family = FAMILIES[table.name]
    before, after = names_in(tables[table.name]), names_in(table)
    gone, new = set(before) - {"", *after}, set(after) - {"", *before}
    pairs = list(zip(before, after, strict=False)) if same_rows else []
    _refuse_repeats(family, before, after)
    if any(old in gone and not name for old, name in pairs):
        raise EditError(f"A {family.noun} needs a name. To take one out, remove its row.")
    renamed = {old: name for old, name in pairs if old in gone and name in new}
    edited = _renamed(edited, family, renamed)
    if table.name == "Buses":
        # Buses exist without a row here, so a row's coming and going leaves their load alone.
        return edited
    edited = _without(edited, family, gone - set(renamed))
    added = new - set(renamed.values())
    return _with_columns(edited, family, [name for name in after if name in added])


def with_buses_listed(tables: CaseTables) -> CaseTables:
    """Give Buses a row for each bus that the other tables name."""
    names = dict.fromkeys([*columns_for(tables, "Demand"), *tables["Demand"].columns[1:]])
    return tables.with_table(make_table("Buses", ({"Bus": name} for name in names)))


def with_series_column(tables: CaseTables, series: str, name: str) -> CaseTables:
    """Add a column: blank, to be filled in, except that a unit starts as on."""
    table = tables[series]
    if name in table.columns:
        return tables
    if not table.rows:
        table = table.with_column(PERIOD.title, tables["Demand"].column(PERIOD.title))
    start = 1.0 if series == "Commitment" else None
    return tables.with_table(table.with_column(name, [start] * len(table.rows)))


def without_series_columns(tables: CaseTables, series: str, columns: Sequence[int]) -> CaseTables:
    table = tables[series].without_columns(column for column in columns if column > 0)
    if len(table.columns) == 1 and series != "Demand":
        table = Table(series, table.columns)
    return tables.with_table(table)


def _refuse_repeats(family: Family, before: list[str], after: list[str]) -> None:
    counts = Counter(after)
    for name in counts - Counter(before):
        if name and counts[name] > 1:
            raise EditError(f"There is already a {family.noun} named {name}. Choose another name.")


def _renamed(tables: CaseTables, family: Family, names: Mapping[str, str]) -> CaseTables:
    if not names:
        return tables
    for table in (tables[series] for series in family.series):
        period, *titles = table.columns
        columns = (period, *(names.get(title, title) for title in titles))
        tables = tables.with_table(replace(table, columns=columns))
    for sheet, title in family.mentions:
        table = tables[sheet]
        column = table.columns.index(title)
        mentioned = enumerate(map(label, table.column(title)))
        cells = {(row, column): names[name] for row, name in mentioned if name in names}
        tables = tables.with_table(table.with_cells(cells))
    return tables


def _without(tables: CaseTables, family: Family, names: set[str]) -> CaseTables:
    if not names:
        return tables
    for series in family.series:
        columns = [k for k, title in enumerate(tables[series].columns) if title in names]
        tables = without_series_columns(tables, series, columns)
    for sheet, title in family.mentions:
        rows = [k for k, cell in enumerate(tables[sheet].column(title)) if label(cell) in names]
        tables = tables.with_table(tables[sheet].without_rows(rows))
    return tables


def _with_columns(tables: CaseTables, family: Family, names: list[str]) -> CaseTables:
    for series in family.series:
        if tables[series].rows or series == "Forecast":
            for name in names:
                tables = with_series_column(tables, series, name)
    return tables
