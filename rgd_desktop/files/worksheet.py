"""The cells of a worksheet, as the XML of the .xlsx standard (ECMA-376).

openpyxl writes all the rest of a workbook. It would drop a number's 17th digit, take some text
for a formula, and need several times as long for a large grid's cells.
"""

import io
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from rgd_desktop.turns import give_way

# Excel's limit for a cell.
_LONGEST_TEXT = 32_767
# What XML cannot hold, and text that looks like the escape with which Excel writes that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_CELLS = re.compile(r"<sheetData ?/>|<sheetData>.*</sheetData>", re.DOTALL)


def digits(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def storable(text: str) -> str:
    whole = text.encode(errors="replace").decode()
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", whole)[:_LONGEST_TEXT]


def row_markup(line: int, cells: Sequence[Any], styles: Sequence[int], height: int = 0) -> bytes:
    """A cell is text, a number or None. A number that is not finite is left blank."""
    parts = [f'<row r="{line}" ht="{height}" customHeight="1">' if height else f'<row r="{line}">']
    for column, (value, style) in enumerate(zip(cells, styles, strict=False), 1):
        give_way()
        cell = f'<c r="{get_column_letter(column)}{line}" s="{style}"'
        if isinstance(value, str):
            text = escape(storable(value))
            parts.append(f'{cell} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>')
        elif value is not None and math.isfinite(value):
            parts.append(f"{cell}><v>{digits(value)}</v></c>")
    return "".join([*parts, "</row>"]).encode()


def save(workbook: Workbook, rows: Mapping[str, Sequence[bytes]], path: Path) -> None:
    """Save the workbook with these rows, by sheet name, in place of its own cells."""
    frame = io.BytesIO()
    workbook.save(frame)
    filled = {workbook[name].path.lstrip("/"): markup for name, markup in rows.items()}
    with ZipFile(frame) as empty, ZipFile(path, "w", ZIP_DEFLATED) as whole:
        for name in empty.namelist():
            content = empty.read(name)
            if name in filled:
                head, tail = (part.encode() for part in _CELLS.split(content.decode()))
                content = b"".join([head, b"<sheetData>", *filled[name], b"</sheetData>", tail])
            whole.writestr(name, content)
