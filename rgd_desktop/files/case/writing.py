"""Tables as the rows of a workbook, and back."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile, zip_longest
from math import isfinite
from pathlib import Path
from typing import Any

from openpyxl.worksheet.datavalidation import DataValidation

from rgd_desktop.files import tabular
from rgd_desktop.files.cells import label, name_cell
from rgd_desktop.files.problems import cell_name
from rgd_desktop.files.schema import (
    FORMAT_VERSION,
    LISTS,
    PERIOD,
    SETTINGS,
    SHEETS,
    UNITS,
    find_field,
)
from rgd_desktop.files.tables import CaseTables, Cell, Table, make_table

IN_SCHEDULE = "Case "
"""What comes before each sheet's name where a schedule carries its case."""
# A hint also covers the rows that are still to be typed.
_HINTED_ROWS = 100_000
_LONGEST_HINT = 255  # Excel's limit.


def blank_template() -> CaseTables:
    """No elements, and 24 numbered periods in the two series that every day needs."""
    periods = [{PERIOD.title: float(period)} for period in range(1, 25)]
    return CaseTables().with_tables(make_table(name, periods) for name in ("Demand", "Forecast"))


def write_case(tables: CaseTables, path: Path, *, keep: Iterable[Path | None] = ()) -> None:
    with tabular.new_workbook(path, keep=keep) as book:
        add_case_sheets(book, tables)


def add_case_sheets(book: tabular.Book, tables: CaseTables, prefix: str = "") -> None:
    for name, (header, *rows) in tables_to_rows(tables).items():
        sheet = book.add_table(tabular.Table(prefix + name, header, rows, tabular.GENERAL))
        if name == "Settings":
            hints = [(row, 1, row, title) for row, (title, _) in enumerate(rows, 1)]
        else:
            hints = [(0, column, _HINTED_ROWS, title) for column, title in enumerate(header)]
        for top, column, bottom, title in hints[: 1 if SHEETS[name].is_series else None]:
            if field := find_field(name, label(title)):
                text = (SHEETS[name].help if field is PERIOD else field.tooltip)[:_LONGEST_HINT]
                cells = f"{cell_name(top, column)}:{cell_name(bottom, column)}"
                hint = DataValidation(sqref=cells, prompt=text, showInputMessage=True)
                sheet.data_validations.append(hint)


def tables_to_rows(tables: CaseTables) -> dict[str, list[list[Cell]]]:
    """Each sheet as it is saved, header first. An empty optional sheet is left out."""
    if tables.setting("Format version") is None or _needs_format_2(tables):
        tables = tables.with_setting("Format version", FORMAT_VERSION)
    is_template = not tables[UNITS].rows
    return {
        table.name: [[*map(name_cell, table.columns)], *([*map(_written, r)] for r in table.rows)]
        for table in tables
        if table.rows or SHEETS[table.name].required or is_template
    }


def tables_from_rows(sheets: Mapping[str, Sequence[Sequence[Any]]], prefix: str = "") -> CaseTables:
    """The inverse of `tables_to_rows`, for sheets that this program wrote."""
    tables = []
    for name in SHEETS:
        titles, columns = [], []
        parts = (sheets.get(part, ()) for part in tabular.part_names(prefix + name))
        for part, rows in enumerate(takewhile(len, parts)):
            for k, title in enumerate(map(label, rows[0])):
                # Each part of a wide sheet repeats the first column.
                if title and (k or not part):
                    titles.append(title)
                    columns.append([_read(row[k]) if k < len(row) else None for row in rows[1:]])
        if cells := tuple(zip_longest(*columns)):
            tables.append(Table(name, tuple(titles), cells))
    return CaseTables.of(tables)


def _needs_format_2(tables: CaseTables) -> bool:
    """If so, the first release must refuse the workbook: it would solve it without these."""
    cells = [tables.setting(setting.title) for setting in SETTINGS if setting.since > 1]
    for sheet in LISTS:
        new = [field for field in sheet.fields if max(sheet.since, field.since) > 1]
        cells += [cell for field in new for cell in tables[sheet].column(field.title)]
    return any(cell is not None for cell in cells)


def _written(cell: Cell) -> Cell:
    return str(cell) if isinstance(cell, float) and not isfinite(cell) else cell


def _read(raw: Any) -> Cell:
    if raw is None or isinstance(raw, str):
        return raw or None
    return float(raw) if isinstance(raw, int | float) else str(raw)
