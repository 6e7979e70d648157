"""Telling a second table, beyond an empty column, from the rest of the first."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.mapping import ACROSS, ColumnMapping, SheetMapping
from rgd_desktop.files.importers.roles import ELEMENT, SHARE, TIME_FIELDS, TOTAL, targets
from solver.words import listing

_TIMES = {field.title for field in TIME_FIELDS}
# A list of each bus's share often stands beside the total that it divides.
_BESIDE_A_SERIES = {ELEMENT.title, SHARE.title, TOTAL.title}


def without_side_tables(
    block: Block, sheet: SheetMapping, columns: list[ColumnMapping]
) -> list[ColumnMapping]:
    """Suggest leaving out what looks like a table of its own. `sheet` has what is decided."""
    columns, decided = list(columns), {column.header for column in sheet.columns}
    for main, part in _side_parts(block, sheet, columns):
        read = [k for k in part if columns[k].field and columns[k].header not in decided]
        if read and _is_own_table(block, columns, main, part):
            question = (
                "Beyond an empty column there seems to be a second table: "
                f"{listing([block.headers[k] for k in part])}. Is it left out?"
            )
            for k in read:
                columns[k] = ColumnMapping(columns[k].header, not_understood=True)
            columns[read[0]] = replace(columns[read[0]], question=question)
    return columns


def read_beyond_a_gap(block: Block, sheet: SheetMapping) -> list[int]:
    columns = list(sheet.columns)
    return [k for _, part in _side_parts(block, sheet, columns) for k in part if columns[k].field]


def _side_parts(
    block: Block, sheet: SheetMapping, columns: list[ColumnMapping]
) -> Iterator[tuple[list[int], list[int]]]:
    """The main run of columns, with each other run that the table could do without."""
    parts = _parts(block) if sheet.layout != ACROSS and columns else []
    if len(parts) < 2:
        return
    fields = [{columns[k].field for k in part} - {""} for part in parts]
    if sheet.layout:
        first = next((k for k, found in enumerate(fields) if found - _TIMES - {ELEMENT.title}), 0)
        main = [k for part in parts[: first + 1] for k in part]
        others = [k for k in range(first + 1, len(parts)) if fields[k] - _BESIDE_A_SERIES]
    else:
        needed = {title for title, field in targets(sheet.role).items() if field.required}
        first = max(range(len(parts)), key=lambda k: (len(fields[k] & needed), len(fields[k])))
        main = parts[first]
        lacking = needed - fields[first]
        others = [k for k, found in enumerate(fields) if found and not found & lacking]
    yield from ((main, parts[k]) for k in others if k != first)


def _parts(block: Block) -> list[list[int]]:
    parts: list[list[int]] = []
    last = -2
    for position, column in enumerate(block.head.places[0, :, 2].tolist()):
        if block.headers[position] or block.sample(position):
            parts += [[]] if column > last + 1 else []
            parts[-1].append(position)
            last = column
    return parts


def _is_own_table(
    block: Block, columns: list[ColumnMapping], main: Collection[int], part: list[int]
) -> bool:
    """Whether it has its own labels, or other rows than the main table."""
    cells, first = block.body.cells, part[0]
    twins = [k for k in main if columns[k].field == columns[first].field]
    if columns[first].field in _TIMES:
        return not any((cells[:, k] == cells[:, first]).all() for k in twins)
    if not (columns[first].field or block.holds_values(first)):
        return True
    filled = np.not_equal(cells, np.array(None))
    is_row = filled[:, list(main)].sum(axis=1) >= min(len(main), 2)
    has_labels = bool(twins) and not block.holds_values(first)
    return has_labels or bool((filled[:, part].any(axis=1) != is_row).any())
