"""One table cut from a sheet: its headers with their units, and its rows of data."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isclose
from typing import Self

import numpy as np

from rgd_desktop.files.cells import label, number_or_nan
from rgd_desktop.files.importers.header_search import Grid, is_units_row, is_value
from rgd_desktop.files.importers.headers import split_unit, vocabulary
from rgd_desktop.files.periods import period_text
from rgd_desktop.files.problems import Problem, Severity, cell_name
from rgd_desktop.files.quantities import known_unit
from rgd_desktop.files.schema import Field
from solver.words import listing

MIXED = " and "
_TOTAL = r"(grand |sub-?)?(totals?|sum|summe|gesamt|σ|∑)|合计|总计|总和|小计|总负荷|总"
_STATISTIC = r"average|avg|mean|max(imum)?|min(imum)?|peak value|平均值?|最大值|最小值"
_REMARK = re.compile(
    r"(?i)[#*]|//|\W+$|(notes?|source|end|exported|generated|注|说明|备注)\b|(\S+ ){2}"
)
_STATED_UNIT = re.compile(
    r"(?i)(?:^|[(\[（]|\bin |units? ?[:=] ?|单位[:：] ?|[_ ](?=\w+$))"
    r"([kMG]W|p\.?u\.?|per[ -]unit|万?千瓦|兆瓦|标幺值)(?:$|[)\]）,;. ])"
)


@dataclass(frozen=True, eq=False)
class Block:
    sheet: str
    headers: tuple[str, ...]
    """With any unit from a units row, in brackets."""
    head: Grid
    body: Grid
    stated_unit: str = ""
    """The unit of power that the title or the sheet's name gives; several are joined by MIXED."""
    values_above: int = 0
    """How many rows above the header look like the table's own."""

    @property
    def keys(self) -> list[str]:
        """The headers made unique, which is how a mapping knows them."""
        seen: Counter[str] = Counter()
        keys = []
        for header in self.headers:
            seen[header] += 1
            keys.append(header if header and seen[header] == 1 else f"{header}#{seen[header]}")
        return keys

    def sample(self, column: int, count: int = 60) -> list[object]:
        return [cell for cell in self.body.cells[:count, column] if cell is not None]

    def holds_values(self, column: int) -> bool:
        cells = self.sample(column)
        return sum(map(is_value, cells)) * 2 >= max(len(cells), 1)

    def problem(
        self,
        severity: Severity,
        cause: str,
        remedy: str = "",
        column: int = 0,
        row: int | None = None,
    ) -> Problem:
        place = self.head.places[0, column] if row is None else self.body.places[row, column]
        return Problem(severity, cause, remedy, self.sheet, cell_name(*place[1:].tolist()))

    def with_rows(self, rows: Sequence[int]) -> Self:
        return replace(self, body=self.body.rows(np.array(rows, np.intp)))


def cut_block(sheet: str, grid: Grid, header: int, fields: tuple[Field, ...] = ()) -> Block:
    """`fields` lets a group row complete a header, as Ramp does Up."""
    headers = [period_text(cell) for cell in grid.cells[header]]
    units = next((row for row in (header + 1, header - 1) if is_units_row(grid, row)), header)
    above, below = min(header, units) - 1, max(header, units) + 1
    titles = list(range(above + 1))
    if fields and above >= 0:
        groups = [label(cell) for cell in grid.cells[above]]
        headers = _with_groups(headers, groups, fields)
        titles = titles[:-1] if _is_group_row(groups) else titles
    if units != header:
        listed = [label(cell) for cell in grid.cells[units]]
        # One power alone speaks for a whole series, and above a header for any table.
        is_alone = sum(bool(_stated_unit([text])) for text in listed) == 1
        if is_alone and (not fields or _is_caption(listed)):
            titles.append(units)
        else:
            headers = list(map(_with_unit, headers, listed))
    stated = _stated_unit([sheet, *(label(cell) for row in titles for cell in grid.filled(row))])
    width = len(grid.filled(header))
    skipped = sum(2 < width <= sum(map(is_value, grid.filled(k))) + 1 for k in range(above + 1))
    head, body = grid.rows(slice(header, header + 1)), grid.rows(slice(below, None))
    return Block(sheet, tuple(headers), head, body, stated, skipped)


def _is_group_row(texts: list[str]) -> bool:
    return not texts[0] or (sum(map(bool, texts)) > 1 and not _is_caption(texts))


def _is_caption(texts: list[str]) -> bool:
    """Such as "Unit:" and "kW", in the first cells of an otherwise empty row."""
    return bool(texts[0]) and not any(texts[2:])


def _stated_unit(texts: Sequence[str]) -> str:
    found = {known_unit(unit[1]) for text in texts for unit in _STATED_UNIT.finditer(text[:200])}
    return MIXED.join(sorted(filter(None, found)))


def _with_unit(header: str, unit: str) -> str:
    unit = split_unit(unit)[1] if unit[:1] in "([（" else unit
    is_unit = unit != header and (known_unit(unit) or re.search(r"\w/\w|%/", unit))
    return f"{header} ({unit})" if header and is_unit and not split_unit(header)[1] else header


def _with_groups(headers: list[str], groups: list[str], fields: tuple[Field, ...]) -> list[str]:
    match, joined, spanning = vocabulary(fields).match, [], ""
    is_group_row = _is_group_row(groups)
    for header, own in zip(headers, groups, strict=True):
        spanning = own or spanning
        (group, group_unit), (name, unit) = split_unit(spanning), split_unit(header)
        both = _with_unit(f"{group} {name}", unit or group_unit)
        alone, together = match(header), match(both)
        if not header:
            joined.append(own if is_group_row and match(own) else "")
        elif group != name and together and not (alone and alone.field == together.field):
            joined.append(both)
        else:
            joined.append(_with_unit(header, group_unit) if is_group_row else header)
    return joined


def data_rows(
    block: Block,
    used: Sequence[int],
    is_series: bool,
    anchors: int = 1,
    sums_only: bool = False,
    names_suffice: bool = False,
) -> tuple[Block, list[Problem]]:
    """Leave out totals, remarks and repeated headers, and say so.

    The first `anchors` of the `used` columns are those that label a row. With `sums_only`, a
    row's name does not make it a total, as an interface may well be called Total East. With
    `names_suffice`, a name alone is a row, though Frankfurt am Main looks like a remark.
    """
    cells = block.body.cells[:, list(used)]
    header = [label(cell) for cell in block.head.cells[0, list(used)]]
    footer = _footer_start(block, cells, is_series)
    kept: list[int] = []
    notes: list[Problem] = []
    titles: dict[int, str] = {}
    for row, values in enumerate(cells.tolist()):
        first, blanks = values[0], values.count(None)
        if blanks == len(values):
            beside = block.body.filled(row)
            titles |= {row: beside[0]} if len(beside) == 1 and not is_value(beside[0]) else {}
            continue
        is_whole = (names_suffice and blanks == len(values) - 1) or (not blanks and is_value(first))
        if is_whole and first is not None and row < footer:
            kept.append(row)
            continue
        is_named_total = _is_total(block, row, values[: anchors or 1], is_series)
        # A unit may be called Total, but then it has a bus, and it is no sum.
        is_placed = not is_series and (not row or (anchors > 1 and None not in values[:anchors]))
        may_be_sum = is_named_total or (first is None and row >= footer - 1)
        if (is_named_total and not is_placed and not sums_only) or (
            may_be_sum and _sums_up(cells[kept, 1:], values[1:])
        ):
            reason = Severity.NOTE, "The totals row is left out."
        elif label(first) == header[0] and [label(cell) for cell in values] == header:
            reason = Severity.NOTE, "The repeated header is left out."
            if row - 1 not in titles and _follows_a_gap(block, row):
                titles[row] = ""
        elif row >= footer or (len(values) > 1 and _is_remark(values)):
            text = next(label(cell) for cell in values if cell is not None)
            reason = Severity.WARNING, f'The row "{text[:60]}" is taken for a remark and left out.'
            titles[row] = text
        else:
            kept.append(row)
            continue
        note = block.problem(*reason, column=used[0], row=row)
        notes.append(replace(note, what=f"the row at {note.place}"))
    return block.with_rows(kept), [*notes, *_joined_tables(block, used[0], kept, titles)]


def _joined_tables(
    block: Block, column: int, kept: list[int], titles: dict[int, str]
) -> Iterator[Problem]:
    """Rows under a title of their own, such as "Planned", may not belong with those above."""
    for top, bottom in pairwise([*titles, len(block.body)]):
        rows = kept[bisect(kept, top) : bisect(kept, bottom)]
        if rows and kept[0] < top:
            title = f'the title "{titles[top][:60]}"' if titles[top] else "a second header"
            names = listing([period_text(cell) for cell in block.body.cells[rows, column]])
            cause = f"These rows stand under {title}, and are read as part of the table: {names}."
            remedy = "If they do not belong in the case, move them to another sheet."
            yield block.problem(Severity.WARNING, cause, remedy, column, rows[0])


def _is_total(block: Block, row: int, labels: list[object], is_series: bool) -> bool:
    cells = labels if labels[0] is not None else block.body.cells[row, :20]
    pattern = f"{_TOTAL}|{_STATISTIC}" if is_series else _TOTAL
    texts = (label(cell).casefold() for cell in cells if isinstance(cell, str))
    return any(re.fullmatch(f"((daily|day|system) )?({pattern})(\\W.*)?", text) for text in texts)


def _is_remark(values: list[object]) -> bool:
    filled = [cell for cell in values if cell is not None]
    if any(map(is_value, filled)) or not isinstance(filled[0], str):
        return filled[0] is values[0] and str(filled[0]).startswith("# ")
    return len(filled) == 1 and bool(_REMARK.match(label(filled[0])))


def _footer_start(block: Block, cells: np.ndarray, is_series: bool) -> int:
    """Where a few thin rows of words follow a gap at the foot, or else the number of rows."""
    start, most = len(cells), 2 if cells.shape[1] > 3 or is_series else 1
    for row in range(len(cells) - 1, max(len(cells) - 20, 0), -1):
        filled = [cell for cell in cells[row] if cell is not None]
        is_thin = len(filled) <= most and cells.shape[1] > 1
        if filled and (not is_thin or re.match(r".{0,3}\d", label(filled[0]))):
            break
        if _follows_a_gap(block, row):
            start = row
    return start


def _follows_a_gap(block: Block, row: int) -> bool:
    return bool(np.ptp(block.body.places[max(row - 1, 0) : row + 1, 0], axis=0).max() > 1)


def _sums_up(above: np.ndarray, values: list[object]) -> bool:
    sums = (sum(number_or_nan(cell or 0) for cell in column) for column in above.T)
    pairs = ((ours, cell) for ours, cell in zip(sums, values, strict=True) if cell is not None)
    return len(above) > 0 and all(isclose(a, number_or_nan(b), rel_tol=1e-4) for a, b in pairs)
