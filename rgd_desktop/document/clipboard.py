"""Cells to and from the tab-separated text that spreadsheets put on the clipboard."""

import csv
import io
import re
from collections.abc import Sequence

from rgd_desktop.document.edits import exact_text, with_texts
from rgd_desktop.document.references import EditError, columns_for, with_series_column
from rgd_desktop.files.cells import CellError, decimal_marks, folded, label, number, typed
from rgd_desktop.files.schema import PERIOD, SHEETS
from rgd_desktop.files.tables import CaseTables, Cell, Position, Table
from solver.words import listing

Block = list[list[str]]
_LIKE_A_FORMULA = re.compile(r"'?[=+@-]")


def copied_text(
    table: Table, rows: Sequence[int], columns: Sequence[int], *, headers: bool = False
) -> str:
    lines: list[Sequence[Cell]] = [table.columns] if headers else []
    lines += [table.rows[row] for row in rows]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([_guarded(line[column]) for column in columns] for line in lines)
    return text.getvalue()


def pasted(tables: CaseTables, sheet: str, text: str, selected: Sequence[Position]) -> CaseTables:
    """Paste at a selection. One cell fills it, and a block with headers goes by those headers."""
    block = _parse(text)
    if len(block) == len(block[0]) == 1:
        return with_texts(tables, sheet, dict.fromkeys(selected, block[0][0]))
    if sheet == "Settings" and len(block[0]) == 2:
        return _pasted_settings(tables, block)
    top, left = min(selected)
    places: Sequence[int] = range(left, left + len(block[0]))
    if _is_header(tables, sheet, block[0]):
        tables, places = _headed_columns(tables, sheet, block.pop(0))
    _check_room(tables[sheet], places, block)
    texts = {
        (top + down, column): cell
        for down, line in enumerate(block)
        for column, cell in zip(places, line, strict=True)
    }
    return with_texts(tables, sheet, texts)


def numbers_in(text: str) -> list[float]:
    """The numbers of a pasted row or column."""
    block = _parse(text)
    if len(block) > 1 and len(block[0]) > 1:
        raise EditError("That is a table. Give one row or one column of numbers.")
    cells = [cell for line in block for cell in line]
    marks = decimal_marks(cells)
    try:
        return [number(cell, min(marks) if len(marks) == 1 else None) for cell in cells]
    except CellError as error:
        raise EditError(f"One of the entries {error.cause}. {error.remedy}") from error


def _guarded(cell: Cell) -> str:
    # The apostrophe keeps a spreadsheet from running a name such as =1+1.
    risky = isinstance(cell, str) and _LIKE_A_FORMULA.match(cell)
    return f"'{cell}" if risky else exact_text(cell)


def _parse(text: str) -> Block:
    try:
        lines = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t"))
    except csv.Error as error:
        raise EditError("The clipboard does not hold cells. Copy some, then paste.") from error
    while len(lines) > 1 and not any(lines[-1]):
        lines.pop()
    if not lines:
        raise EditError("The clipboard is empty. Copy some cells, then paste.")
    width = max(1, *map(len, lines))
    return [
        [cell.removeprefix("'") if _LIKE_A_FORMULA.match(cell) else cell for cell in line]
        + [""] * (width - len(line))
        for line in lines
    ]


def _is_header(tables: CaseTables, sheet: str, line: list[str]) -> bool:
    titles = [*tables[sheet].columns]
    if SHEETS[sheet].is_series:
        titles += columns_for(tables, sheet)
    # A number may be a bus's name or its load, so only words tell that a line is a header.
    words = {folded(cell) for cell in line if isinstance(typed(cell), str)}
    return bool(words & set(map(folded, titles)))


def _headed_columns(
    tables: CaseTables, sheet: str, header: list[str]
) -> tuple[CaseTables, list[int]]:
    titles = [label(title) for title in header]
    if not all(titles) or len(set(titles)) < len(titles):
        raise EditError("Each pasted column needs a header of its own.")
    if SHEETS[sheet].is_series:
        for title in titles:
            if folded(title) != folded(PERIOD.title):
                tables = with_series_column(tables, sheet, title)
    places = {folded(title): k for k, title in enumerate(tables[sheet].columns)}
    places |= {title: k for k, title in enumerate(tables[sheet].columns)}
    unknown = [title for title in titles if folded(title) not in places]
    if unknown:
        raise EditError(
            f"{sheet} has no column named {listing(unknown)}. "
            "Paste without the headers, or use File > Import."
        )
    return tables, [places.get(title, places[folded(title)]) for title in titles]


def _check_room(table: Table, places: Sequence[int], block: Block) -> None:
    if max(places) >= len(table.columns):
        room = len(table.columns) - places[0]
        raise EditError(
            f"The clipboard has {len(places):,} columns, and there is room for {room:,} here. "
            "Start further left, or copy the headers too."
        )
    if SHEETS[table.name].is_series and 0 in places and block:
        _check_period_labels([typed(line[places.index(0)]) for line in block])


def _check_period_labels(labels: list[Cell]) -> None:
    # MW that land on Period would pass for labels, and shift the rest by one column.
    numbers = [cell for cell in labels if isinstance(cell, float)]
    counts_up = all(cell == numbers[0] + k and cell.is_integer() for k, cell in enumerate(numbers))
    if not counts_up:
        raise EditError("The first pasted column would land on Period. Start one column right.")


def _pasted_settings(tables: CaseTables, block: Block) -> CaseTables:
    table = tables["Settings"]
    rows = {folded(row[0]): k for k, row in enumerate(table.rows)}
    lines = [line for line in block if folded(line[0]) != folded(table.columns[0])]
    unknown = [name for name, _ in lines if folded(name) not in rows]
    if unknown:
        raise EditError(f"There is no setting named {listing(unknown)}.")
    return with_texts(tables, table.name, {(rows[folded(name)], 1): value for name, value in lines})
