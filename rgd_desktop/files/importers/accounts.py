"""Telling the user what was left out of a file, what was taken for what, and what is unsure."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.header_search import Grid
from rgd_desktop.files.importers.headers import key, may_bind
from rgd_desktop.files.importers.mapping import DOWN, Mapping, SheetMapping
from rgd_desktop.files.importers.roles import IGNORED, NOT_MODELLED, TIMED, targets
from rgd_desktop.files.importers.sheet_roles import lacking_columns, looks_like_data
from rgd_desktop.files.importers.side_tables import read_beyond_a_gap
from rgd_desktop.files.importers.time_direction import is_clock
from rgd_desktop.files.importers.values import Converter
from rgd_desktop.files.periods import period_text
from rgd_desktop.files.problems import HOW_TO_ANSWER, Problem, Severity, cell_name
from rgd_desktop.files.schema import DEMAND
from rgd_desktop.files.sheets import Source
from solver.words import counted, listing

_IDLE = re.compile(
    r"(?i)retired|decommission|mothball|outage|out of service|off-?line|unavailable|derated|"
    r"maintenance|planned|not built|退役|检修|停运"
)


def questions(mapping: Mapping, blocks: dict[str, Block]) -> tuple[Problem, ...]:
    asked = []
    for sheet in mapping.sheets:
        if sheet.question:
            asked.append(Problem(Severity.ERROR, sheet.question, HOW_TO_ANSWER, sheet.name))
        for k, column in enumerate(sheet.columns if sheet.name in blocks else ()):
            if column.question:
                block = blocks[sheet.name]
                asked.append(block.problem(Severity.ERROR, column.question, HOW_TO_ANSWER, k))
    return tuple(asked)


def with_omissions_asked(block: Block, given: SheetMapping, sheet: SheetMapping) -> SheetMapping:
    seen, columns = {column.header for column in given.columns}, list(sheet.columns)
    for k, column in enumerate(columns):
        is_new = column.not_understood and not column.question and column.header not in seen
        if is_new and _may_bind(block, k):
            doubt = "is not understood, and may be a limit, a status or a cost. Can it be left out?"
            columns[k] = replace(column, question=f'"{block.headers[k]}" {doubt}')
    return replace(sheet, columns=tuple(columns))


def _may_bind(block: Block, position: int) -> bool:
    cells = [cell for cell in block.sample(position, len(block.body)) if cell not in (0, "0", "NA")]
    says_idle = any(isinstance(cell, str) and _IDLE.search(cell) for cell in cells)
    return says_idle or (bool(cells) and may_bind(block.headers[position]))


def account_for_sheet(sheet: SheetMapping, grid: Grid, elements: set[str]) -> Iterator[Problem]:
    """`elements` has the names in the case, which a sheet that matters is likely to mention."""
    left_out = partial(Problem, sheet=sheet.name, what=f"the sheet {sheet.name}")
    if sheet.role == NOT_MODELLED:
        cause = f"This cannot be modelled, and is left out ({counted(len(grid) - 1, 'row')})."
        remedy = "If it holds storage, links or limits, enter them on the case's own sheets."
        yield left_out(Severity.WARNING, cause, remedy)
    elif sheet.role == IGNORED and (lacking := lacking_columns(sheet.name, grid)):
        cause = f"This sheet is ignored, because it lacks the columns {listing(lacking)}."
        remedy = "If it belongs in the case, add them, or import it with a mapping."
        yield left_out(Severity.WARNING, cause, remedy)
    elif sheet.role == IGNORED and looks_like_data(sheet.name, grid, elements):
        cause = "This sheet is ignored, though it looks like data."
        remedy = "If it belongs in the case, give it a standard name, or import it with a mapping."
        yield left_out(Severity.WARNING, cause, remedy)
    elif sheet.role == IGNORED:
        note = left_out(Severity.NOTE, "This sheet is ignored.")
        yield note if len(grid) else replace(note, what="")
    elif key(sheet.name) != key(sheet.role) or sheet.layout not in ("", DOWN):
        way = {"across": ", with time across the columns", "long": ", in long form"}
        cause = f"Read as {sheet.role}{way.get(sheet.layout, '')}."
        yield Problem(Severity.NOTE, cause, sheet=sheet.name)


def account_for_columns(
    block: Block, given: SheetMapping, sheet: SheetMapping, converter: Converter, is_text: bool
) -> None:
    if block.values_above:
        rows = counted(block.values_above, "row")
        cause = f"Above this header, {rows} of values will be left out."
        converter.warn(block, cause, "If they are data, move them below it.")
    decided = {column.header for column in given.columns if not column.not_understood}
    listed = {column.header for column in given.columns}
    if beyond := read_beyond_a_gap(block, sheet):
        which = listing([block.headers[k] for k in beyond])
        cause = f"These columns stand beyond an empty one, and are read with the table: {which}."
        remedy = "If they are another table, move it to a sheet of its own."
        converter.warn(block, cause, remedy, beyond[0])
    unused: dict[Severity, list[int]] = {Severity.WARNING: [], Severity.NOTE: []}
    for k, column in enumerate(sheet.columns):
        is_bare = not block.headers[k] and column.header not in listed
        if column.field and sheet.role not in TIMED and key(column.header) != key(column.field):
            converter.record(block, "Columns read", f"{column.header} as {column.field}")
        elif column.field or not block.sample(k, len(block.body)):
            continue
        elif column.question:
            unused[Severity.NOTE].append(k)
        elif is_bare and is_text and k:
            converter.tell(_overflow(block, k))
        elif is_bare and sheet.role == DEMAND.name and _is_full(block, k):
            cause = "This column of demand has no header."
            converter.refuse(block, cause, "Put its bus there, or delete it.", k)
        elif column.header not in decided and (block.holds_values(k) or _may_bind(block, k)):
            unused[Severity.WARNING].append(k)
        else:
            unused[Severity.NOTE].append(k)
    for severity, positions in unused.items():
        if positions:
            names = [block.headers[k] or "one with no header" for k in positions]
            cause = f"Columns ignored: {listing(names, 40)}."
            remedy = "If one belongs in the case, give it its standard header."
            remedy = remedy if severity is Severity.WARNING else ""
            problem = block.problem(severity, cause, remedy, positions[0])
            noun = "columns" if len(names) > 1 else "column"
            converter.tell(
                replace(problem, what=f"the {noun} {listing(names, 4)} on {block.sheet}")
            )
    _account_for_lost(block, given, sheet, converter)


def _is_full(block: Block, position: int) -> bool:
    """Whether the column has a number in most rows, and is not just counting them."""
    cells = block.sample(position, len(block.body))
    return len(cells) * 2 > len(block.body) and block.holds_values(position) and not is_clock(cells)


def _overflow(block: Block, position: int) -> Problem:
    row = next(k for k, cell in enumerate(block.body.cells[:, position]) if cell is not None)
    cause = "This value has no header: the row may be split at a comma inside a number or name."
    remedy = "Put quotes round such values, or give the column a header."
    return block.problem(Severity.ERROR, cause, remedy, position, row)


def _account_for_lost(
    block: Block, given: SheetMapping, sheet: SheetMapping, converter: Converter
) -> None:
    """A column that the mapping reads, and that today's file lacks, must not pass for blank."""
    present = {key(column.header) for column in sheet.columns}
    found = {column.field for column in sheet.columns if sheet.role not in TIMED}
    unread = targets(sheet.role).keys() - found
    lost = [c.header for c in given.columns if c.field in unread and key(c.header) not in present]
    if lost:
        cause = f"The mapping reads columns that this sheet lacks: {listing(lost)}."
        converter.refuse(block, cause, "Restore them, or change the mapping.")


def account_for_marks(source: Source, sheet: SheetMapping, block: Block) -> Iterator[Problem]:
    """Warn of what is read although it is hidden or struck through."""
    if not (marks := source.marks.get(sheet.name)):
        return
    read = [k for k, column in enumerate(sheet.columns) if column.field] or slice(None)
    cells = np.concatenate([block.head.cells, block.body.cells])[:, read]
    places = np.concatenate([block.head.places, block.body.places])[:, read]
    places = places[np.not_equal(cells, np.array(None))][:, 1:]
    rows = source.sheets[sheet.name]

    def warning(state: str, parts: list[str], first: list[int]) -> Problem:
        cause = f"This is {state}, and is still read: {listing(parts, 20)}."
        remedy = "If it does not belong in the case, delete it, or set its In service to no."
        return Problem(Severity.WARNING, cause, remedy, sheet.name, cell_name(*first))

    def named(found: list[list[int]]) -> list[str]:
        firsts = {row: next(cell for cell in rows[row] if cell is not None) for row, _ in found}
        return [f"row {row + 1} ({period_text(cell)[:40]})" for row, cell in firsts.items()]

    if marks.is_hidden:
        cause = "This sheet is hidden, and is still read."
        yield Problem(Severity.WARNING, cause, "Delete it if it is out of date.", sheet.name)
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
