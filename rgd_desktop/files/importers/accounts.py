"""Telling the user what was left out of a file, what was taken for what, and what is unsure."""

from collections.abc import Iterator

from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.header_search import Grid
from rgd_desktop.files.importers.headers import key
from rgd_desktop.files.importers.mapping import DOWN, Mapping, SheetMapping
from rgd_desktop.files.importers.roles import IGNORED, NOT_MODELLED, targets
from rgd_desktop.files.importers.sheet_roles import looks_like_data
from rgd_desktop.files.importers.time_direction import is_clock
from rgd_desktop.files.importers.values import Converter
from rgd_desktop.files.problems import HOW_TO_ANSWER, Problem, Severity
from rgd_desktop.files.schema import DEMAND, SERIES
from solver.words import counted, listing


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


def account_for_sheet(sheet: SheetMapping, grid: Grid) -> Iterator[Problem]:
    if sheet.role == NOT_MODELLED:
        cause = f"This cannot be modelled, and is left out ({counted(len(grid) - 1, 'row')})."
        remedy = "A link or a store can be entered as fixed demand, negative where it feeds in."
        yield Problem(Severity.WARNING, cause, remedy, sheet.name)
    elif sheet.role == IGNORED and looks_like_data(grid):
        cause = "This sheet is ignored, though it looks like data."
        remedy = "If it belongs in the case, give it a standard name, or import it with a mapping."
        yield Problem(Severity.WARNING, cause, remedy, sheet.name)
    elif sheet.role == IGNORED:
        yield Problem(Severity.NOTE, "This sheet is ignored.", sheet=sheet.name)
    elif key(sheet.name) != key(sheet.role) or sheet.layout not in ("", DOWN):
        way = {"across": ", with time across the columns", "long": ", in long form"}
        cause = f"Read as {sheet.role}{way.get(sheet.layout, '')}."
        yield Problem(Severity.NOTE, cause, sheet=sheet.name)


def account_for_columns(
    block: Block, given: SheetMapping, sheet: SheetMapping, converter: Converter, is_text: bool
) -> None:
    if block.values_above:
        cause = (
            f"Above this header, {counted(block.values_above, 'row')} of values will be left out."
        )
        converter.tell(
            block.problem(Severity.WARNING, cause, "If they are data, move them below it.")
        )
    decided = {column.header for column in given.columns}
    unused: dict[Severity, list[int]] = {Severity.WARNING: [], Severity.NOTE: []}
    for k, column in enumerate(sheet.columns):
        if column.field and sheet.role not in SERIES and key(column.header) != key(column.field):
            converter.record(block, "Columns read", f"{column.header} as {column.field}")
        elif column.field or column.question or not block.sample(k, len(block.body)):
            continue
        elif is_text and not block.headers[k] and k and column.header not in decided:
            converter.tell(_overflow(block, k))
        elif (
            sheet.role == DEMAND.name
            and not block.headers[k]
            and _is_full(block, k)
            and column.header not in decided
        ):
            cause, remedy = (
                "This column of demand has no header.",
                "Put its bus there, or delete it.",
            )
            converter.tell(block.problem(Severity.ERROR, cause, remedy, k))
        else:
            is_notable = block.holds_values(k) and column.header not in decided
            unused[Severity.WARNING if is_notable else Severity.NOTE].append(k)
    for severity, positions in unused.items():
        if positions:
            names = listing([block.headers[k] or "one with no header" for k in positions], 40)
            remedy = "If one belongs in the case, give it its standard header."
            remedy = remedy if severity is Severity.WARNING else ""
            converter.tell(
                block.problem(severity, f"Columns ignored: {names}.", remedy, positions[0])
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
    found = {column.field for column in sheet.columns if sheet.role not in SERIES}
    lost = [
        column.header
        for column in given.columns
        if column.field in targets(sheet.role)
        and key(column.header) not in present
        and column.field not in found
    ]
    if lost:
        cause = f"The mapping reads columns that this sheet lacks: {listing(lost)}."
        remedy = "Restore them, or change the mapping."
        converter.tell(block.problem(Severity.ERROR, cause, remedy))
