"""Tables of results, written as formatted worksheets or as CSV. Text always stays text."""

import csv
import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from rgd_desktop.about import PRODUCT, VERSION
from rgd_desktop.files import worksheet
from rgd_desktop.files.atomic import check_folder, replacing, write_together
from rgd_desktop.files.cells import never_a_formula
from rgd_desktop.files.printing import divide_into_pages, lay_out_pages
from rgd_desktop.files.worksheet import digits, row_markup
from rgd_desktop.turns import give_way

ONE_DECIMAL = "#,##0.0"
MONEY = "#,##0.00"
PERCENT = "0.0000%"
WHOLE = "0"
GENERAL = "General"

MOST_COLUMNS = 16_384
"""Excel's limit. A wider table goes on in further sheets."""

_HEADER_FILL, _RULE_COLOUR = "FF1F4E79", "FF9AA4B2"
_NARROWEST, _SHOWN_WIDTH, _WIDEST = 8, 18, 80  # characters
_LINE_HEIGHT, _HEADER_HEIGHT, _TALLEST = 15, 20, 400  # points
# Each period needs a number format of its own, and Excel has room for little more than 200.
_MOST_TIMES = 150
# Measuring every cell, and sizing every column, would slow a large grid's export.
_ROWS_MEASURED, _COLUMNS_SIZED_ALONE = 48, 100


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
    subtitle: str = ""
    """Printed after the name at the top of each page: what the numbers are, and their unit."""
    times: Sequence[str] = ()
    """For a first column of period numbers: each one's clock times, shown but not stored."""


class _Look(NamedTuple):
    number_format: str = GENERAL
    side: str | None = None
    wrapped: bool = False
    bold: bool = False
    ruled: bool = False
    is_header: bool = False


class Book:
    """A workbook being written, one whole sheet at a time."""

    def __init__(self, title: str = "") -> None:
        """The title is printed on every page."""
        self._title, self._in_appendix = title, False
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.worksheets[0])
        self._workbook.properties.creator = f"{PRODUCT} {VERSION}"
        self._styles: dict[_Look, int] = {}
        self._rows: dict[str, list[bytes]] = {}

    def begin_appendix(self) -> None:
        """The sheets from here on are for looking things up, and print only their first page."""
        self._in_appendix = True

    def add_table(self, table: Table, *, page_wide: bool = False) -> Worksheet:
        """Write the table with its header in row 1, and return its (first) worksheet."""
        sheets = [self._add_part(part, page_wide) for part in _parts(table)]
        return sheets[0]

    def add_blank_sheet(self, name: str) -> Worksheet:
        """A sheet for charts."""
        sheet = self._workbook.create_sheet(name)
        sheet.sheet_view.showGridLines = False
        lay_out_pages(sheet, self._title, name)
        sheet.page_setup.fitToHeight = 1
        return sheet

    def save(self, path: Path) -> None:
        worksheet.save(self._workbook, self._rows, path)

    def _add_part(self, table: Table, page_wide: bool) -> Worksheet:
        count, sheet = len(table.header), self._workbook.create_sheet(table.name)
        # Its two corners give the sheet the extent that some readers go by.
        sheet.cell(1, 1), sheet.cell(len(table.rows) + 1, count)
        measured = table.rows[:_ROWS_MEASURED]
        columns = [[row[k] for row in measured if k < len(row)] for k in range(count)]
        times = table.times if len(table.times) <= _MOST_TIMES else ()
        columns[0] += [f"{len(times)}  {text}" for text in times]
        widths = _size_columns(sheet, list(map(_width, table.header, columns)))
        lay_out_pages(sheet, self._title, ". ".join(filter(None, [table.name, table.subtitle])))
        if not page_wide:
            divide_into_pages(sheet, widths, len(table.rows) + 1, first_only=self._in_appendix)
        sheet.freeze_panes, sheet.print_title_rows, sheet.print_title_cols = "B2", "1:1", "A:A"
        has_text = [str in map(type, cells) for cells in columns]
        # Words that stand for a number, such as "no limit", line up with the numbers.
        sides = [
            "left" if text and table.formats.get(k, GENERAL) == GENERAL else "right"
            for k, text in enumerate(has_text)
        ]
        header = [self._style(_Look(side=side, bold=True, is_header=True)) for side in sides]
        markup = self._rows[sheet.title] = [row_markup(1, table.header, header, _HEADER_HEIGHT)]
        formats = [table.formats.get(k, table.number_format) for k in range(count)]
        plain = [self._style(_Look(text)) for text in formats]
        for position, row in enumerate(table.rows):
            look = _Look(bold=position in table.bold_rows, ruled=position in table.ruled_rows)
            if times:
                formats[0] = f'0"  {times[int(row[0]) - 1]}"'
                plain[0] = self._style(_Look(formats[0]))
            if look == _Look() and not any(isinstance(cell, str | Shown) for cell in row):
                markup.append(row_markup(position + 2, row, plain))
            else:
                markup.append(self._mixed_row(position + 2, row, formats, sides, look))
        return sheet

    def _mixed_row(
        self, line: int, row: Sequence[Any], formats: list[str], sides: list[str], look: _Look
    ) -> bytes:
        styles, height = [], 0
        for cell, number_format, side in zip(row, formats, sides, strict=False):
            if isinstance(cell, Shown):
                own = look._replace(number_format=cell.number_format, side="left")
            elif isinstance(cell, str):
                own = look._replace(side=side, wrapped=len(cell) > _WIDEST)
            else:
                own = look._replace(number_format=number_format)
            if own.wrapped:
                # Spreadsheets do not all fit a row to wrapped text when they open a file.
                height = max(height, min(_LINE_HEIGHT * (len(cell) // _WIDEST + 1), _TALLEST))
            styles.append(self._style(own))
        cells = [cell.value if isinstance(cell, Shown) else cell for cell in row]
        return row_markup(line, cells, styles, height)

    def _style(self, look: _Look) -> int:
        if look not in self._styles:
            ink, level = ("FFFFFFFF", "center") if look.is_header else (None, "top")
            indent = int(look.side == "left")
            model = Cell(self._workbook.worksheets[0])
            model.number_format = look.number_format
            model.font = Font(name="Calibri", size=11, bold=look.bold, color=ink)
            model.fill = PatternFill("solid", _HEADER_FILL) if look.is_header else PatternFill()
            model.border = Border(top=Side("thin", _RULE_COLOUR) if look.ruled else None)
            model.alignment = Alignment(look.side, level, wrap_text=look.wrapped, indent=indent)
            self._styles[look] = model.style_id
        return self._styles[look]


@contextmanager
def new_workbook(
    path: Path, *, keep: Iterable[Path | None] = (), title: str = ""
) -> Iterator[Book]:
    """Yield an empty book, which replaces `path` if the block ends well."""
    with replacing(path, keep=keep) as temporary:
        yield (book := Book(title))
        book.save(temporary)


def write_csv(path: Path, table: Table, *, keep: Iterable[Path | None] = ()) -> None:
    with replacing(path, keep=keep) as temporary:
        _save_csv(table, temporary)


def write_csv_folder(
    folder: Path, tables: Sequence[Table], inputs: Sequence[Path], obsolete: Iterable[Path] = ()
) -> list[Path]:
    """Write one file for each table, or none. `inputs` are never replaced."""
    check_folder(folder, inputs)
    writers = {folder / f"{table.name}.csv": partial(_save_csv, table) for table in tables}
    return write_together(writers, keep=inputs, obsolete=set(obsolete) - set(writers))


def _save_csv(table: Table, path: Path) -> None:
    """Commas, decimal points, and UTF-8 with the mark by which Excel knows it."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in (table.header, *table.rows))


def part_names(name: str) -> Iterator[str]:
    """The sheets over which a table runs on, however wide it is."""
    return (name if number == 1 else f"{name} ({number})" for number in itertools.count(1))


def _csv_cell(cell: Any) -> Any:
    give_way()
    if isinstance(cell, Shown):
        cell = cell.value
    if isinstance(cell, str):
        return never_a_formula(cell)
    return "" if cell is None or not math.isfinite(cell) else digits(cell)


def _parts(table: Table) -> Iterator[Table]:
    if len(table.header) <= MOST_COLUMNS:
        yield table
        return
    starts = range(1, len(table.header), MOST_COLUMNS - 1)
    for start, name in zip(starts, part_names(table.name), strict=False):
        stop = start + MOST_COLUMNS - 1
        header, *rows = ([row[0], *row[start:stop]] for row in (table.header, *table.rows))
        yield replace(table, name=name, header=header, rows=rows)


def _width(title: Any, cells: Sequence[Any]) -> int:
    give_way()
    lengths = [len(cell) for cell in (str(title), *cells) if isinstance(cell, str)]
    largest = max((abs(cell) for cell in cells if isinstance(cell, float | int)), default=0)
    lengths += [len(f"{largest:,.2f}"), _SHOWN_WIDTH * (Shown in map(type, cells))]
    return min(max(_NARROWEST, max(lengths) + 2 + (str in map(type, cells))), _WIDEST)


def _size_columns(sheet: Worksheet, widths: Sequence[int]) -> Sequence[int]:
    if len(widths) > _COLUMNS_SIZED_ALONE:
        widths = [widths[0], *[max(widths[1:])] * (len(widths) - 1)]
    for width, run in itertools.groupby(enumerate(widths, 1), key=lambda column: column[1]):
        numbers = [number for number, _ in run]
        columns = sheet.column_dimensions[get_column_letter(numbers[0])]
        columns.min, columns.max, columns.width = numbers[0], numbers[-1], width
    return widths
