"""XlsxWriter's streaming worksheet, made to keep text as text and numbers exact, and quicker.

This is the only code that uses XlsxWriter's internals, which is why its version range is narrow.
"""

import math
import tempfile
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

_letters = cache(xl_col_to_name)


def digits(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


class _Exact(float):
    """XlsxWriter formats 16 digits, which is one too few."""

    def __format__(self, _: str) -> str:
        return digits(self)


class Sheet(Worksheet):
    """Rows are written from the top down. A number that is not finite leaves its cell blank."""

    def write_cell(self, row: int, column: int, cell: Any, style: Any) -> None:
        if not isinstance(cell, str):
            if cell is not None and math.isfinite(cell):
                self.write_number(row, column, _Exact(cell), style)
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take this text for its own markup.
            self.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:], style)
        else:
            self.write_string(row, column, cell, style)

    def write_numbers(self, row: int, numbers: Sequence[float], styles: Sequence[Any]) -> None:
        """A whole row at once, which is several times quicker than a cell at a time."""
        self._write_single_row(row)
        self._check_dimensions(row, 0)
        indices = {style: style._get_xf_index() for style in dict.fromkeys(styles)}
        cells = [
            f'<c r="{_letters(column)}{row + 1}" s="{indices[style]}"><v>{digits(number)}</v></c>'
            for column, (number, style) in enumerate(zip(numbers, styles, strict=False))
            if math.isfinite(number)
        ]
        self.fh.write(f'<row r="{row + 1}">{"".join(cells)}</row>')


@contextmanager
def streaming_workbook(packed: BinaryIO) -> Iterator[Workbook]:
    """Rows go to a scratch folder as they are written, so memory does not grow with the grid."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        workbook = Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        try:
            yield workbook
            workbook.close()
        except FileCreateError as error:
            # The frames hold an open archive, which would print a traceback when collected later.
            traceback.clear_frames(error.args[0].__traceback__)
            raise error.args[0] from None
        finally:
            for sheet in workbook.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
