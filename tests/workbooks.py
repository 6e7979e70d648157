"""Reading and editing workbooks with openpyxl's reader, which the product does not use."""

from contextlib import contextmanager

import numpy as np
import openpyxl


def sheet_rows(path):
    book = openpyxl.load_workbook(path)
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


def values(rows):
    """A series sheet's numbers, [element, period]."""
    return np.array([row[1:] for row in rows[1:]], float).T


def save_rows(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@contextmanager
def editing(source, target):
    """Yield the sheets as lists of rows, and save them afterwards as `target`."""
    sheets = sheet_rows(source)
    yield sheets
    save_rows(target, sheets)


def set_item(sheets, item, value):
    next(row for row in sheets["Summary"] if row[0] == item)[1] = value
