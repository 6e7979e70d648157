"""Which way time runs in a series, and what each of its columns holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.blocks import MIXED, Block, cut_block
from rgd_desktop.files.importers.element_tables import bus_number
from rgd_desktop.files.importers.header_search import Grid, series_header
from rgd_desktop.files.importers.headers import key, split_unit, unit_suffixes, vocabulary
from rgd_desktop.files.importers.mapping import ACROSS, DOWN, LONG, ColumnMapping, SheetMapping
from rgd_desktop.files.importers.roles import (
    EDGES,
    ELEMENT,
    ELEMENT_SERIES,
    SHARE,
    TIME_FIELDS,
    TIMED,
    TOTAL,
    VALUE,
    measure,
    targets,
)
from rgd_desktop.files.importers.side_tables import without_side_tables
from rgd_desktop.files.periods import Labelling, period_text, read_clock
from rgd_desktop.files.quantities import OF_CAPACITY, PER_UNIT, known_unit, unit_choices
from rgd_desktop.files.schema import DEMAND, LOWER, PERIOD, UPPER, Field, Kind

# More than the periods of the longest day, and far fewer than those of a year.
_LABELS_SAMPLED = 400
_KIND_OF_ELEMENT = re.compile(r"(?i)(?:(bus|node|load|demand|节点|母线)|unit|farm|机组)[ _#-]*(.+)")
_COUNTERS = ("", "index", "idx", "no", "id", "n", "序号", "编号")


@dataclass(frozen=True)
class Known:
    """What the other sheets say that a series should contain."""

    names: Sequence[str] = ()
    periods: int | None = None
    by_number: bool = False
    may_be_buses: bool = True
    """Otherwise Bus 2 is not the farm named 2."""
    is_own_format: bool = False
    """The file gives a format version, so a sheet headed Period has time running down it."""

    def find(self, text: str) -> str | None:
        """The element meant by a header such as w1 or Bus 4."""
        bare = _KIND_OF_ELEMENT.fullmatch(text)
        bare = bare if bare and (self.may_be_buses or not bare[1]) else None
        for name in (text, bare and label(bare[2]), self.by_number and bus_number(text)):
            if name and (found := self._exact.get(name) or self._folded.get(_fold(name))):
                return found
        return None

    def split(self, header: str) -> tuple[str | None, str]:
        """The element, if it is known, and the unit that follows its name."""
        if name := self.find(header):
            return name, ""
        for text, unit in (split_unit(header), *unit_suffixes(header)):
            if known_unit(unit) and (name := self.find(label(text))):
                return name, known_unit(unit) or ""
        return None, known_unit(split_unit(header)[1]) or ""

    @cached_property
    def _exact(self) -> dict[str, str]:
        return {name: name for name in self.names}

    @cached_property
    def _folded(self) -> dict[str, str | None]:
        folded: dict[str, str | None] = {}
        for name in self._exact:
            folded[_fold(name)] = None if _fold(name) in folded else name
        return folded


def _fold(name: str) -> str:
    return name.casefold().replace(" ", "")


def series_block(grid: Grid, sheet: SheetMapping, known: Known) -> tuple[Block, SheetMapping]:
    """The table with time running down it, and the sheet's mapping made complete."""
    if not sheet.header_row and not sheet.layout and _is_as_written(grid, known):
        header, sheet = 0, replace(sheet, layout=DOWN)
    else:
        header = grid.position_of(sheet.header_row) if sheet.header_row else series_header(grid)
    block = cut_block(sheet.name, grid, header)
    if not sheet.layout:
        layout, question = _layout(block, known)
        sheet = replace(sheet, layout=layout, question=sheet.question or question)
    if sheet.layout == ACROSS:
        block = _turned(block, grid, header)
    return block, replace(sheet, columns=_series_columns(block, sheet, known))


def _is_as_written(grid: Grid, known: Known) -> bool:
    corner, *names = map(label, grid.cells[0])
    is_headed = known.is_own_format and corner == PERIOD.title and bool(names)
    return is_headed and known.periods in (None, len(grid) - 1) and all(map(known.find, names))


def field_of(header: str, *fields: Field) -> Field | None:
    match = vocabulary(fields).match(header)
    return match.field if match else None


def is_clock(labels: Sequence[object]) -> bool:
    """Whether these labels, less a total or two, could be the periods of a day."""
    ticks = read_clock(labels[:_LABELS_SAMPLED]).ticks
    clock = read_clock([raw for raw, tick in zip(labels, ticks, strict=False) if tick])
    if clock.labelling is None or len(clock.ticks) < max(len(ticks) - 4, len(ticks) / 4):
        return False
    if clock.labelling is not Labelling.COUNT:
        return True
    values = sorted(set(clock.values))
    return values[0] <= 1 and values[-1] - values[0] <= len(values) - (len(values) < 20)


def _name_column(block: Block) -> int | None:
    """The column that lists elements. One headed Unit may list units of measure instead."""
    matches = [(vocabulary((ELEMENT,)).match(header), k) for k, header in enumerate(block.headers)]
    ranked = [(m.rank, k) for m, k in matches if m and not measure_column(block, k)]
    return min(ranked)[1] if ranked else None


def measure_column(block: Block, position: int) -> set[str]:
    units = {known_unit(label(cell)) for cell in block.sample(position, 3)}
    if not units or None in units:
        return set()
    texts = map(label, block.sample(position, len(block.body)))
    return {known_unit(text) or text for text in texts}


def _layout(block: Block, known: Known) -> tuple[str, str]:
    times = [k for k, header in enumerate(block.headers) if field_of(header, *TIME_FIELDS)]
    names = _name_column(block)
    others = [h for k, h in enumerate(block.headers) if h and k not in (*times, names)]
    if names is not None and not known.find(block.headers[names]):
        if is_clock(others) and not any(field_of(block.headers[k], PERIOD) for k in times):
            return ACROSS, ""
        has_own_series = any(known.split(header)[0] for header in others)
        has_shares = any(field_of(header, SHARE) for header in others)
        if times and not has_own_series and not has_shares:
            return LONG, ""
    if len(times) > 1:
        return DOWN, ""
    first = times[0] if times else 0
    rows = [period_text(cell) for cell in block.sample(first, _LABELS_SAMPLED)]
    columns = [header for header in block.headers[first + 1 :] if header]
    down, across = _evidence(rows, columns, known), _evidence(columns, rows, known)
    if first == 0 and across[0] and across > down:
        # Buses 1, 2, 3 look like periods, which they are only if the rows are elements.
        return DOWN if down[1] and not across[1] else ACROSS, ""
    if down == across and down[0] and not times and len(rows) + len(columns) > 2:
        return DOWN, "Do the periods run down the rows or across the columns?"
    return DOWN, ""


def _evidence(periods: list[str], elements: list[str], known: Known) -> tuple[bool, ...]:
    """How well these labels suit their parts, the weightiest sign first."""
    sample = elements[:_LABELS_SAMPLED]
    found = sum(bool(known.split(name)[0] or field_of(name, TOTAL)) for name in sample)
    ticks = [tick for tick in read_clock(periods[:_LABELS_SAMPLED]).ticks if tick]
    return (
        is_clock(periods),
        found * 2 > len(sample),
        len(ticks) == known.periods,
        any(tick.labelling is not Labelling.COUNT for tick in ticks),
        len(ticks) in (24, 48, 96) and found >= len(sample) - 1,
    )


def _turned(block: Block, grid: Grid, header: int) -> Block:
    first = _name_column(block) or 0
    below = len(grid) - len(block.body)
    turned = grid.rows([header, *range(below, len(grid))]).transposed()
    ticks = read_clock([split_unit(text)[0] for text in block.headers]).ticks
    is_timed = any(ticks[first + 1 :])
    kept = [
        k
        for k, text in enumerate(block.headers)
        if k != first and (ticks[k] or field_of(text, SHARE, TOTAL) or (text and not is_timed))
    ]
    measures = [k for k in range(len(ticks)) if k != first and measure_column(block, k)][:1]
    turned = turned.rows([first, *measures, *(k for k in kept if k not in measures)])
    units = {known_unit(split_unit(block.headers[k])[1]) for k in kept if ticks[k]}
    for position, cell in enumerate(turned.cells[:, 0]):
        turned.cells[position, 0] = split_unit(cell)[0] if isinstance(cell, str) else cell
    upright = cut_block(block.sheet, turned, 0)
    unit = (units.pop() if len(units) == 1 else None) or block.stated_unit
    return replace(upright, headers=(PERIOD.title, *upright.headers[1:]), stated_unit=unit)


def _series_columns(block: Block, sheet: SheetMapping, known: Known) -> tuple[ColumnMapping, ...]:
    given = {column.header: column for column in sheet.columns}
    names = _name_column(block) if sheet.layout != ACROSS else None
    columns = [
        given.get(header) or _proposed(block, k, header, sheet, known, k == names)
        for k, header in enumerate(block.keys)
    ]
    columns = without_side_tables(block, sheet, columns)
    values = [k for k, column in enumerate(columns) if column.field == ELEMENT_SERIES.title]
    if sheet.layout != LONG and len(values) == 1 and columns[values[0]].header not in given:
        columns[values[0]] = _lone_series(columns[values[0]], sheet, known)
    if sheet.layout == LONG:
        _choose_value(columns, sheet.role)
    stated = sheet.unit or ("" if MIXED in block.stated_unit else block.stated_unit)
    return tuple(_checked(column, sheet, stated, column.header in given) for column in columns)


def _proposed(
    block: Block, position: int, header: str, sheet: SheetMapping, known: Known, lists_names: bool
) -> ColumnMapping:
    text = block.headers[position]
    name, unit = known.split(text)
    if name and (position or not field_of(text, PERIOD)) and sheet.layout != LONG:
        return ColumnMapping(header, ELEMENT_SERIES.title, unit, "" if name == header else name)
    if time := field_of(text, *TIME_FIELDS):
        return ColumnMapping(header, time.title)
    if lists_names:
        return ColumnMapping(header, ELEMENT.title)
    has_period = position or any(field_of(other, PERIOD) for other in block.headers[:20])
    if not has_period and (key(text) in _COUNTERS or is_clock(block.sample(0, _LABELS_SAMPLED))):
        return ColumnMapping(header, PERIOD.title)
    is_dates = read_clock(block.sample(position, 1)).labelling is Labelling.STAMP
    if not text or not block.holds_values(position) or is_dates:
        return ColumnMapping(header, not_understood=True)
    offered = targets(sheet.role)
    fields = (TOTAL, SHARE) if sheet.layout != LONG else (*EDGES, VALUE)
    if sheet.layout == LONG and sheet.role in (LOWER.name, UPPER.name) and field_of(text, *EDGES):
        is_own = field_of(text, *EDGES) is EDGES[sheet.role == UPPER.name]
        return ColumnMapping(header, VALUE.title if is_own else "", unit)
    match = vocabulary(fields).match(text)
    if match and match.field.title in offered:
        unit = known_unit(match.unit or text) or match.unit
        return ColumnMapping(header, match.field.title, unit)
    name = label(split_unit(text)[0]) if unit else text
    unit = unit or known_unit(text) or ""
    return ColumnMapping(header, ELEMENT_SERIES.title, unit, "" if name == header else name)


def _lone_series(column: ColumnMapping, sheet: SheetMapping, known: Known) -> ColumnMapping:
    """A single column headed Value, or the like, names no element."""
    text = column.name or column.header
    if known.find(text) or not (field_of(text, VALUE) or known_unit(text)):
        return column
    if name := known.find(sheet.name):
        return replace(column, name=name)
    if sheet.role == DEMAND.name:
        return replace(column, field=TOTAL.title, name="")
    if len(known.names) == 1:
        return replace(column, name=known.names[0])
    return replace(column, question=f'Which element is the series "{column.header}" for?')


def _choose_value(columns: list[ColumnMapping], role: str) -> None:
    """Long form has one column of values, which is plain if it is named so or is the only one."""
    named = [k for k, column in enumerate(columns) if column.field == VALUE.title]
    unnamed = [k for k, column in enumerate(columns) if column.field == ELEMENT_SERIES.title]
    chosen = named or unnamed
    for k in named + unnamed:
        field = VALUE.title if k in chosen else ""
        columns[k] = replace(columns[k], field=field, name="", not_understood=not field)
        if field and len(chosen) > 1:
            question = f'Does "{columns[k].header}" hold the {role} values?'
            columns[k] = replace(columns[k], question=question)


def _checked(
    column: ColumnMapping, sheet: SheetMapping, stated: str, is_given: bool
) -> ColumnMapping:
    field = targets(sheet.role).get(column.field)
    is_settled = column.question or (is_given and not column.unit)
    if field is None or not field.unit or is_settled or TIMED[sheet.role].kind is Kind.FLAG:
        return column
    field = measure(sheet.role)
    unit = column.unit or (stated if field.unit == VALUE.unit else sheet.unit)
    is_answered = is_given or (sheet.unit and not column.unit)
    if unit == PER_UNIT and OF_CAPACITY in unit_choices(field, sheet.role) and not is_answered:
        question = "Is this per unit of the base power, or a share of the farm's capacity?"
        return replace(column, unit=unit, question=question)
    if unit not in ("", *unit_choices(field, sheet.role)):
        question = f'"{unit}" does not convert to {field.unit}. What is the unit?'
        return replace(column, unit=unit, question=question)
    return column
