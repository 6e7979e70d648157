"""How a worksheet is printed: its titles, and how many pages it takes."""

from collections.abc import Sequence
from itertools import accumulate
from math import ceil

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.worksheet import Worksheet

from rgd_desktop.files.worksheet import storable

# What a landscape page of A4 or Letter holds at about 7 points, the smallest that is easily read.
_PAGE_CHARACTERS, _PAGE_ROWS = 185, 50
# Excel refuses a file whose page header is longer than 255 characters.
_LONGEST_TITLE = 120


def lay_out_pages(sheet: Worksheet, title: str, subject: str) -> None:
    """One page wide, with both texts at the top of each page."""
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins = PageMargins(0.5, 0.5, top=0.75, bottom=0.6, header=0.35, footer=0.3)
    # An ampersand begins a code, unless it is doubled.
    texts = (storable(" ".join(text.split())).replace("&", "&&") for text in (title, subject))
    sheet.oddHeader.left.text = " · ".join(t[:_LONGEST_TITLE].rstrip("&") for t in texts if t)
    sheet.oddFooter.right.text = "Page &P of &N"
    sheet.HeaderFooter.scaleWithDoc = False


def divide_into_pages(sheet: Worksheet, widths: Sequence[int], rows: int, first_only: bool) -> None:
    """As few pages across as stay readable. Each repeats the first column."""
    if not first_only:
        room = max(_PAGE_CHARACTERS - widths[0], 1)
        sheet.page_setup.fitToWidth = max(ceil(sum(widths[1:]) / room), 1)
        return
    columns = max(sum(end <= _PAGE_CHARACTERS for end in accumulate(widths)), 1)
    sheet.page_setup.fitToHeight = 1
    if columns < len(widths) or rows > _PAGE_ROWS:
        sheet.print_area = f"A1:{get_column_letter(columns)}{min(rows, _PAGE_ROWS)}"
        sheet.oddFooter.left.text = "Only the first page of this sheet is printed."
