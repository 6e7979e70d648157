"""Excel 97 workbooks, through xlrd, which keeps the error cells and formats that calamine drops."""

import datetime as dt
import io
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from rgd_desktop.files.sheets.raw_sheet import Marks, Source, percentage
from rgd_desktop.files.sheets.xlsx import shows_percent, shows_time


def add_xls(source: Source, data: bytes) -> None:
    _refuse_loops(data)
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    formats = [known.format_str or "" if known else "" for known in formats]
    struck = {k for k, xf in enumerate(book.xf_list) if book.font_list[xf.font_index].struck_out}
    for sheet in book:
        rows = [[_value(cell, formats, book.datemode) for cell in row] for row in sheet.get_rows()]
        for row in rows:
            while row and row[-1] == "":
                row.pop()
        while rows and not rows[-1]:
            rows.pop()
        source.make_room(sheet.name, len(rows), max(map(len, rows), default=0))
        merged = [((r, c), (below - 1, after - 1)) for r, below, c, after in sheet.merged_cells]
        source.add(sheet.name, rows, merged=merged)
        source.marks[sheet.name] = _marks(sheet, struck)


def _marks(sheet: Any, struck_styles: set[int]) -> Marks:
    rows, columns = (
        [range(k, k + 1) for k, look in looks.items() if look.hidden]
        for looks in (sheet.rowinfo_map, sheet.colinfo_map)
    )
    struck = {
        (row, column)
        for row, cells in enumerate(sheet.get_rows() if struck_styles else ())
        for column, cell in enumerate(cells)
        if cell.xf_index in struck_styles
    }
    return Marks(struck, rows, columns, bool(sheet.visibility))


def _refuse_loops(data: bytes) -> None:
    """xlrd follows a small stream's chain of sectors for ever if it runs in a circle."""
    container = CompDoc(data, logfile=io.StringIO())
    for entry in container.dirlist:
        is_small = entry.tot_size < container.min_size_std_stream
        if is_small and entry.name.lower() in ("workbook", "book"):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("The sectors form a loop.")
                seen.add(sector)
                sector = container.SSAT[sector]


def _value(cell: Any, formats: list[str], date_mode: int) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2:
        return dt.timedelta(days=cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        when = xlrd.xldate_as_datetime(cell.value, date_mode)
        return when if cell.value % 1 or shows_time(formats[cell.xf_index]) else when.date()
    if cell.ctype == xlrd.XL_CELL_NUMBER and shows_percent(formats[cell.xf_index]):
        return percentage(cell.value)
    return cell.value
