"""What the editor does to a case. Each function gives new tables, or raises `EditError`."""

from collections.abc import Collection, Mapping

from rgd_desktop.document import periods
from rgd_desktop.document.references import (
    EditError,
    fresh_names,
    with_elements,
    with_series_column,
)
from rgd_desktop.files.cells import label, tidy, typed
from rgd_desktop.files.schema import CHANGES, SHEETS, Field, Kind, find_field, referred_sheet
from rgd_desktop.files.tables import CaseTables, Cell, Position, Table


def field_at(table: Table, row: int, column: int) -> Field | None:
    """What a cell is for. The numbers of a series have no field."""
    if table.name == "Settings" and row < len(table.rows):
        return find_field(table.name, label(table.rows[row][0]))
    if table.name == CHANGES.name and table.columns[column] == "Value" and row < len(table.rows):
        kind, _, title, *_ = map(label, table.rows[row])
        owner = referred_sheet(CHANGES, CHANGES.field("name"), kind)
        return (owner and owner.changeable_named(title)) or CHANGES.field("value")
    return None if SHEETS[table.name].is_series else find_field(table.name, table.columns[column])


def is_editable(table: Table, row: int, column: int) -> bool:
    """Everything is, but the settings' names and the format version."""
    if table.name == "Settings":
        field = field_at(table, row, column)
        return column == 1 and field is not None and field.key != "format_version"
    return True


def exact_text(cell: Cell) -> str:
    """Text that gives this very cell back when it is typed."""
    return cell if isinstance(cell, str) else label(cell)


def with_texts(tables: CaseTables, sheet: str, texts: Mapping[Position, str]) -> CaseTables:
    """Type into cells. Rows past the foot are added, and in a series they are new periods."""
    last_row = max((row for row, _ in texts), default=0)
    if last_row >= len(tables[sheet].rows):
        if sheet == "Settings":
            raise EditError("That is more rows than there are settings.")
        if SHEETS[sheet].is_series:
            count = max(last_row + 1, periods.period_count(tables))
            tables = periods.with_period_count(tables, count)
    table = tables[sheet]
    cells = {
        (row, column): _cell_for(field_at(table, row, column), text)
        for (row, column), text in texts.items()
        if is_editable(table, row, column) and not _already_holds(table, row, column, text)
    }
    return with_elements(tables, table.with_cells(cells), same_rows=True)


def with_rows_added(tables: CaseTables, sheet: str, at: int, count: int = 1) -> CaseTables:
    """A new element is given a name; a new period starts as a copy of the one before it."""
    if SHEETS[sheet].is_series:
        return periods.with_periods_inserted(tables, at, count, repeat=True)
    table = tables[sheet]
    names = fresh_names(table, count) if SHEETS[sheet].record else []
    longer = table.with_rows_inserted(at, count)
    named = longer.with_cells({(at + k, 0): name for k, name in enumerate(names)})
    return with_elements(tables, named, same_rows=False)


def without_rows(tables: CaseTables, sheet: str, rows: Collection[int]) -> CaseTables:
    if SHEETS[sheet].is_series:
        return periods.without_periods(tables, rows)
    return with_elements(tables, tables[sheet].without_rows(rows), same_rows=False)


def with_column_added(tables: CaseTables, series: str, name: str) -> CaseTables:
    return with_series_column(tables, series, _unused_title(tables[series], name))


def with_column_renamed(tables: CaseTables, series: str, column: int, name: str) -> CaseTables:
    """Give a column's numbers to another element."""
    table = tables[series]
    if label(name) == table.columns[column]:
        return tables
    return tables.with_table(table.with_title(column, _unused_title(table, name)))


def _unused_title(table: Table, name: str) -> str:
    title = label(name)
    if not title:
        raise EditError("A column needs a name.")
    if title in table.columns[1:]:
        raise EditError(f"{table.name} already has a column for {title}.")
    return title


def _already_holds(table: Table, row: int, column: int, text: str) -> bool:
    return row < len(table.rows) and exact_text(table.rows[row][column]) == text


def _cell_for(field: Field | None, text: str) -> Cell:
    if field and field is not CHANGES.field("value") and field.kind in (Kind.LABEL, Kind.TEXT):
        return tidy(text) or None
    return typed(text)
