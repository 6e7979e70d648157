"""Tables of results, written as formatted worksheets or as CSV. Text always stays text."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from rgd_desktop.about import PRODUCT, VERSION
from rgd_desktop.files.atomic import explained, replacing, write_text
from rgd_desktop.files.worksheet import Sheet, digits, streaming_workbook

ONE_DECIMAL = "#,##0.0"
MONEY = "#,##0.00"
PERCENT = "0.0000%"
WHOLE = "0"
GENERAL = "General"

MOST_COLUMNS = 16_384
"""Excel's limit. A wider table goes on in further sheets."""

_HEADER_STYLE = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79", "valign": "vcenter"}
_ROW_STYLE: dict[str, Any] = {"valign": "top"}
_RULE = {"top": 1, "top_color": "#9AA4B2"}
_NARROWEST, _SHOWN_WIDTH, _WIDEST = 10, 18, 80  # characters
_LINE_HEIGHT, _TALLEST = 15, 400  # points
_ROWS_MEASURED = 48
_FORMULA_START = re.compile(r"[=@\t\r]|[+-](?![\d.]+$)")


class Shown(NamedTuple):
    """A number with a format of its own, for a column that mixes kinds."""

    value: float | None
    number_format: str


@dataclass(frozen=True)
class Table:
    """A cell is text, a number, a `Shown` or None. A number that is not finite is left blank."""

    name: str
    header: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    number_format: str = ONE_DECIMAL
    formats: Mapping[int, str] = field(default_factory=dict)
    """The columns whose number format is another."""
    ruled_rows: Collection[int] = ()
    """The rows that begin a group, and get a line above them."""
    bold_rows: Collection[int] = ()


class Book:
    """A workbook being written. `native` is XlsxWriter's own, for charts."""

    def __init__(self, native: xlsxwriter.Workbook) -> None:
        self.native = native
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def add_table(self, table: Table) -> Any:
        """Write the table with its header in row 1, and return its (first) worksheet."""
        sheets = [self._add_sheet(part) for part in _parts(table)]
        return sheets[0]

    def _style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.native.add_format(properties)
        return self._styles[key]

    def _add_sheet(self, table: Table) -> Any:
        sheet = self.native.add_worksheet(table.name, Sheet)
        _lay_out_page(sheet)
        formats = [table.formats.get(k, table.number_format) for k in range(len(table.header))]
        for column, title in enumerate(table.header):
            cells = [row[column] for row in table.rows[:_ROWS_MEASURED] if column < len(row)]
            sheet.set_column(column, column, _width([title, *cells]))
            side = "left" if any(isinstance(cell, str) for cell in cells) else "right"
            sheet.write_cell(0, column, title, self._style(**_HEADER_STYLE, align=side))
        plain = self._column_styles(formats, _ROW_STYLE)
        for position, row in enumerate(table.rows):
            look = _ROW_STYLE | (_RULE if position in table.ruled_rows else {})
            look |= {"bold": True} if position in table.bold_rows else {}
            styles = plain if look == _ROW_STYLE else self._column_styles(formats, look)
            self._write_row(sheet, position + 1, row, styles, look)
        return sheet

    def _column_styles(self, formats: Sequence[str], look: dict[str, Any]) -> list[Any]:
        styles = {text: self._style(**look, num_format=text) for text in set(formats)}
        return [styles[text] for text in formats]

    def _write_row(
        self, sheet: Any, line: int, row: Sequence[Any], styles: Sequence[Any], look: dict[str, Any]
    ) -> None:
        if all(isinstance(cell, float) for cell in row):
            sheet.write_numbers(line, row, styles)
            return
        for column, (cell, style) in enumerate(zip(row, styles, strict=False)):
            if isinstance(cell, Shown):
                style = self._style(**look, num_format=cell.number_format, align="left")
                cell = cell.value
            elif isinstance(cell, str):
                style = self._style(**look, text_wrap=len(cell) > _WIDEST)
                if len(cell) > _WIDEST:
                    # Spreadsheets do not all fit a row to wrapped text when they open a file.
                    sheet.set_row(line, min(_LINE_HEIGHT * (len(cell) // _WIDEST + 1), _TALLEST))
            sheet.write_cell(line, column, cell, style)


@contextmanager
def new_workbook(path: Path, *, keep: Iterable[Path | None] = ()) -> Iterator[Book]:
    """Yield an empty book, which replaces `path` if the block ends well."""
    packed = io.BytesIO()
    with replacing(path, keep=keep) as temporary:
        with (
            explained(f"{path} by way of the system's temporary folder"),
            streaming_workbook(packed) as native,
        ):
            native.set_properties({"comments": f"Written by {PRODUCT} {VERSION}"})
            yield Book(native)
        temporary.write_bytes(packed.getvalue())


def write_csv(path: Path, table: Table, *, keep: Iterable[Path | None] = ()) -> None:
    """Write commas, decimal points, and UTF-8 with the mark by which Excel knows it."""
    text = io.StringIO()
    rows = (table.header, *table.rows)
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    write_text(path, f"\ufeff{text.getvalue()}", keep=keep)


def part_name(name: str, number: int) -> str:
    """The sheet that holds a wide table's `number`th run of columns, counting from 1."""
    return name if number == 1 else f"{name} ({number})"


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, Shown):
        cell = cell.value
    if isinstance(cell, str):
        # CSV has no cell types; the apostrophe keeps a spreadsheet from running the text.
        return f"'{cell}" if _FORMULA_START.match(cell) else cell
    return "" if cell is None or not math.isfinite(cell) else digits(cell)


def _parts(table: Table) -> Iterator[Table]:
    if len(table.header) <= MOST_COLUMNS:
        yield table
        return
    for number, start in enumerate(range(1, len(table.header), MOST_COLUMNS - 1), 1):
        stop = start + MOST_COLUMNS - 1
        header, *rows = ([row[0], *row[start:stop]] for row in (table.header, *table.rows))
        yield replace(table, name=part_name(table.name, number), header=header, rows=rows)


def _width(cells: Sequence[Any]) -> int:
    lengths = [len(cell) for cell in cells if isinstance(cell, str)]
    largest = max((abs(cell) for cell in cells if isinstance(cell, float | int)), default=0)
    lengths += [len(f"{largest:,.2f}"), _SHOWN_WIDTH * (Shown in map(type, cells))]
    return min(max(_NARROWEST, max(lengths) + 2), _WIDEST)


def _lay_out_page(sheet: Any) -> None:
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, 20)
    sheet.set_landscape()
    sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    sheet.set_footer("&L&A&RPage &P of &N")
