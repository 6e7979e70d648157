"""Proposing what each column of a table of elements holds, and asking where that is unsure."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.doubts import with_fractions_asked
from rgd_desktop.files.importers.headers import (
    key,
    name_parts,
    split_unit,
    unit_suffixes,
    vocabulary,
)
from rgd_desktop.files.importers.mapping import ColumnMapping, SheetMapping
from rgd_desktop.files.importers.roles import FIELDS, UNIT_DATA, targets
from rgd_desktop.files.importers.side_tables import without_side_tables
from rgd_desktop.files.quantities import known_unit, unit_choices
from rgd_desktop.files.schema import BUSES, LINES, LINKS, UNITS, Field, Kind

_COEFFICIENT = (
    "is the quadratic cost in some data sets and the linear or constant term in others. "
    "Which is it here?"
)
_END = 'is the "from" end in some tools and the "to" end in others. Which is it here?'
_COEFFICIENTS = {
    **dict.fromkeys(("a", "c2", "α", "alpha", "costa"), "quadratic_cost"),
    **dict.fromkeys(("b", "c1", "β", "beta", "costb"), "cost"),
    **dict.fromkeys(("c", "c0", "γ", "gamma", "costc"), "no_load_cost"),
}


def element_columns(
    block: Block, sheet: SheetMapping, mentioned: Callable[[], set[str]]
) -> tuple[ColumnMapping, ...]:
    """A mapping for each column: the sheet's own where it has one, and otherwise a proposal.

    `mentioned` gives the names that the rest of the case uses.
    """
    given = {key(column.header) or column.header: column for column in sheet.columns}
    exact = {column.header: column for column in sheet.columns}
    columns, ranks = [], []
    for position, header in enumerate(block.keys):
        known = exact.get(header) or given.get(key(header) or header)
        if known and split_unit(known.header)[1].casefold() == split_unit(header)[1].casefold():
            column, rank = replace(known, header=header), -1
        else:
            column, rank = _proposed(block, position, sheet)
        columns.append(column)
        ranks.append(rank)
    columns = without_side_tables(block, sheet, columns)
    aside = [column.not_understood for column in columns]
    _choose_names(block, columns, ranks, sheet.role, mentioned)
    _settle_rivals(columns, ranks, sheet.role)
    _name_buses(columns, sheet.role)
    for position in (k for k, rank in enumerate(ranks) if rank >= 0):
        if not (columns[position].field or columns[position].question or aside[position]):
            columns[position] = _if_misspelt(block, position, columns, sheet.role)
        column = with_fractions_asked(block, sheet, columns, position)
        columns[position] = replace(column, not_understood=not column.field)
    return tuple(_with_unit_checked(column, sheet.role) for column in columns)


def _proposed(block: Block, position: int, sheet: SheetMapping) -> tuple[ColumnMapping, int]:
    header, text = block.keys[position], block.headers[position]
    if doubt := _doubt(block, text, sheet.role):
        field_key, unit, question = doubt
        title = next((f.title for f in FIELDS[sheet.role] if f.key == field_key), "")
        return ColumnMapping(header, title, unit, question=f'"{text}" {question}'), 0
    if not (match := vocabulary(FIELDS[sheet.role]).match(text)):
        return ColumnMapping(header), 0
    unit = written_unit(match.unit, match.field)
    return ColumnMapping(header, match.field.title, unit), match.rank


def written_unit(written: str, field: Field) -> str:
    return (known_unit(written) or written) if field.kind is Kind.NUMBER else ""


def _doubt(block: Block, header: str, role: str) -> tuple[str, str, str] | None:
    """The field and unit to suggest, and the question, for a header with several meanings."""
    names = ["".join(p) for p in name_parts(split_unit(header)[0])]
    present = set(map(key, block.headers))
    coefficient = next((name for name in names if name in _COEFFICIENTS), None)
    if role in (UNITS.name, UNIT_DATA) and coefficient:
        unit = split_unit(header)[1]
        return _COEFFICIENTS[coefficient], known_unit(unit) or unit, _COEFFICIENT
    if role in (LINES.name, LINKS.name) and names[0] in ("bus0", "bus1", "bus2", "node1", "node2"):
        is_first = names[0] == "bus0" or (names[0][-1] == "1" and "bus0" not in present)
        return "from_bus" if is_first else "to_bus", "", _END
    return None


def _choose_names(
    block: Block,
    columns: list[ColumnMapping],
    ranks: list[int],
    role: str,
    mentioned: Callable[[], set[str]],
) -> None:
    """Of an ID and a name, the one that tells the rows apart and that other sheets use wins."""
    titles = [title for title, field in targets(role).items() if field.key == "names"]
    rivals = [k for k, c in enumerate(columns) if c.field in titles and not c.question]
    if len(rivals) < 2 or min(ranks[k] for k in rivals) <= 0:
        return
    names = {k: set(map(label, block.sample(k, 200))) for k in rivals}
    best = max(rivals, key=lambda k: (len(names[k]), len(mentioned() & names[k]), -ranks[k]))
    ranks[best] = 0
    title = BUSES.field("titles").title
    for k in rivals if role == BUSES.name else ():
        if k != best and not block.holds_values(k) and title not in (c.field for c in columns):
            columns[k] = replace(columns[k], field=title)


def _settle_rivals(columns: list[ColumnMapping], ranks: list[int], role: str) -> None:
    """Where several columns could be one field, its own name wins. Between aliases, ask."""
    rivals = defaultdict(list)
    for position in sorted(range(len(columns)), key=ranks.__getitem__):
        if columns[position].field:
            rivals[columns[position].field].append(position)
    for title, (best, *others) in rivals.items():
        is_name = targets(role)[title].key in ("names", "titles", "region", "technology")
        for other in others:
            column = columns[other]
            is_clear = ranks[other] > ranks[best] and (ranks[best] <= 0 or is_name)
            question = f'"{columns[best].header}" and "{column.header}" could both be {title}.'
            if ranks[other] < 0 or column.question:
                question = column.question or f"{question} Choose one."
                columns[other] = replace(column, question=question)
            else:
                question = "" if is_clear else f"{question} Which is it?"
                columns[other] = ColumnMapping(column.header, question=question)


def _name_buses(columns: list[ColumnMapping], role: str) -> None:
    """A list of buses with only a name column is labelled by it."""
    titles = [column.field for column in columns]
    if role == BUSES.name and "Bus" not in titles and "Name" in titles:
        columns[titles.index("Name")] = replace(columns[titles.index("Name")], field="Bus")


def _if_misspelt(
    block: Block, position: int, columns: list[ColumnMapping], role: str
) -> ColumnMapping:
    header, column = block.headers[position], columns[position]
    fields = {field.key: field for field in FIELDS[role]}
    taken = {targets(role)[other.field].key for other in columns if other.field}
    resembling = vocabulary(FIELDS[role]).resembling(header)
    for field in resembling if block.holds_values(position) else ():
        # Beside a column for one direction, a doubtful one is likely to be the other.
        free = [fields[half] for half in field.key.split("+") if half not in taken]
        if free and field.key not in taken:
            found = field if len(free) > 1 else free[0]
            written = split_unit(header)[1] or next(unit_suffixes(header), ("", ""))[1]
            unit, question = written_unit(written, found), f'Is "{header}" {found.title}?'
            return replace(column, field=found.title, unit=unit, question=question)
    return column


def _with_unit_checked(column: ColumnMapping, role: str) -> ColumnMapping:
    field = targets(role).get(column.field)
    if field is None or column.question or column.unit in ("", *unit_choices(field, role)):
        return column
    question = f'"{column.unit}" is not a unit that converts to {field.title}. What is the unit?'
    return replace(column, question=question)
