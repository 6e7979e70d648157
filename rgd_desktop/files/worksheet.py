"""openpyxl's write-only worksheet, made to keep text as text and numbers exact, and quicker.

This is the only code that uses openpyxl's internals, which is why its version range is narrow.
"""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from rgd_desktop.turns import give_way

_LONGEST_TEXT = 32_767
# What XML cannot hold, and text that looks like the escape with which Excel writes that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Style:
    """Font, number format and so on, as openpyxl names them, registered with the workbook."""

    def __init__(self, sheet: "Sheet", **properties: Any) -> None:
        model = WriteOnlyCell(sheet)
        for name, value in properties.items():
            setattr(model, name, value)
        self.index, self.array = model.style_id, model._style


class _Row(NamedTuple):
    cells: Sequence[Any]
    styles: Sequence[Style]


def digits(number: float) -> str:
    """The shortest text that reads back as the same number. openpyxl would drop its 17th digit."""
    return repr(float(number) + 0.0).removesuffix(".0")


def storable(text: str) -> str:
    whole = text.encode(errors="replace").decode()
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", whole)[:_LONGEST_TEXT]


class Sheet(WriteOnlyWorksheet):
    """Its columns, view and page must be set before its first row."""

    def __init__(self, workbook: Workbook, name: str, rows: int = 1, columns: int = 1) -> None:
        super().__init__(workbook, name)
        self._extent = f"A1:{get_column_letter(columns)}{rows}"
        workbook._add_sheet(self)

    def write_row(self, cells: Sequence[Any], styles: Sequence[Style]) -> None:
        """A cell is text, a number or None. A number that is not finite is left blank."""
        self.append(_Row(cells, styles))

    def calculate_dimension(self) -> str:
        return self._extent

    def _get_writer(self) -> None:
        # In memory, so that a full disk can fail only the one write of the finished file.
        self._writer: _SheetWriter | None
        if self._writer is None:
            self._writer = _SheetWriter(self, io.BytesIO())
            self._writer.write_top()

    def _values_to_row(self, values: _Row, _: int) -> _Row:
        return values


class _SheetWriter(WorksheetWriter):
    def write_row(self, stream: Any, row: _Row, line: int) -> None:
        placed = enumerate(zip(row.cells, row.styles, strict=False), 1)
        filled: Iterator[tuple[int, Any, Style]] = (
            (column, value, style)
            for column, (value, style) in placed
            if isinstance(value, str) or (value is not None and math.isfinite(value))
        )
        if any(isinstance(value, str) for value in row.cells):
            super().write_row(stream, (self._cell(line, *each) for each in filled), line)
        else:
            # Most of a large grid's cells are in such rows, and this is several times quicker.
            cells = "".join(_number_markup(line, *each) for each in filled)
            stream.write(etree.fromstring(f'<row r="{line}">{cells}</row>'))

    def _cell(self, line: int, column: int, value: Any, style: Style) -> Any:
        give_way()
        cell = WriteOnlyCell(self.ws)
        cell.row, cell.column, cell._style = line, column, style.array
        is_text = isinstance(value, str)
        cell.data_type, cell._value = ("s", storable(value)) if is_text else ("n", digits(value))
        return cell


def _number_markup(line: int, column: int, value: float, style: Style) -> str:
    give_way()
    return f'<c r="{get_column_letter(column)}{line}" s="{style.index}"><v>{digits(value)}</v></c>'


class _BookWriter(ExcelWriter):
    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing = SpreadsheetDrawing()
        sheet._drawing.charts = sheet._charts
        sheet.close()
        sheet._rels = sheet._writer._rels
        self._archive.writestr(sheet.path[1:], sheet._writer.read())
        self.manifest.append(sheet)


def packed(workbook: Workbook) -> bytes:
    """The contents of the .xlsx file."""
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        _BookWriter(workbook, archive).write_data()
    return file.getvalue()
