"""Warning of what is read although it is hidden or struck through."""

from collections.abc import Iterator

import numpy as np

from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.mapping import SheetMapping
from rgd_desktop.files.periods import period_text
from rgd_desktop.files.problems import Problem, Severity, cell_name
from rgd_desktop.files.sheets import Source
from solver.words import listing

_REMEDY = "If it does not belong in the case, delete it, or set its In service to no."


def account_for_marks(source: Source, sheet: SheetMapping, block: Block) -> Iterator[Problem]:
    if not (marks := source.marks.get(sheet.name)):
        return
    read = [k for k, column in enumerate(sheet.columns) if column.field] or slice(None)
    cells = np.concatenate([block.head.cells, block.body.cells])[:, read]
    places = np.concatenate([block.head.places, block.body.places])[:, read]
    places = places[np.not_equal(cells, np.array(None))][:, 1:]
    rows = source.sheets[sheet.name]

    def warning(state: str, parts: list[str], first: list[int]) -> Problem:
        cause = f"This is {state}, and is still read: {listing(parts, 20)}."
        return Problem(Severity.WARNING, cause, _REMEDY, sheet.name, cell_name(*first))

    def named(found: list[list[int]]) -> list[str]:
        firsts = {row: next(cell for cell in rows[row] if cell is not None) for row, _ in found}
        return [f"row {row + 1} ({period_text(cell)[:40]})" for row, cell in firsts.items()]

    if marks.is_hidden:
        cause = "This sheet is hidden, and is still read."
        remedy = "Delete it if it is out of date."
        yield Problem(Severity.WARNING, cause, remedy, sheet.name)
    if marks.struck and (found := [p for p in places.tolist() if tuple(p) in marks.struck]):
        yield warning("struck through", named(found), found[0])
    if found := places[_within(marks.hidden_rows, len(rows))[places[:, 0]]].tolist():
        yield warning("hidden", named(found), found[0])
    if found := places[_within(marks.hidden_columns, len(rows[0]))[places[:, 1]]].tolist():
        tops = {column: rows[row][column] for row, column in reversed(found)}
        titles = {cell_name(0, k)[:-1]: period_text(tops[k])[:40] for k in sorted(tops)}
        yield warning("hidden", [f"column {k} ({text})" for k, text in titles.items()], found[0])


def _within(spans: list[range], size: int) -> np.ndarray:
    inside = np.zeros(size, bool)
    for span in spans:
        inside[span.start : span.stop] = True
    return inside
