"""What differs between two sets of inputs. Elements are matched by name, not by row."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from rgd_desktop.document.edits import exact_text
from rgd_desktop.document.runs import METHOD_NAMES
from rgd_desktop.files.cells import label
from rgd_desktop.files.schema import OTHER_LISTS, SHEETS, Kind, Sheet
from rgd_desktop.files.tables import CaseTables, Cell, Table
from solver.data.result import Options
from solver.words import counted

# A series that changed in more periods than this is summed up in one line.
_MOST_PERIODS_LISTED = 4
# Hourly offers, or the fixed past of a re-plan, are hundreds of rows that mean one thing.
_MOST_SPANS_LISTED = 40
_Cells = tuple[Cell, ...]


@dataclass(frozen=True)
class Change:
    table: str
    what: str
    before: str
    after: str


def table_changes(before: CaseTables, after: CaseTables) -> list[Change]:
    changes: list[Change] = []
    for old, new in zip(before, after, strict=True):
        if old != new:
            compare = _series_changes if SHEETS[old.name].is_series else _row_changes
            changes += compare(old, new)
    return changes


def option_changes(before: Options, after: Options) -> list[Change]:
    old, new = option_words(before), option_words(after)
    return [Change("Solve", name, old[name], new[name]) for name in old if old[name] != new[name]]


def option_words(options: Options) -> dict[str, str]:
    return {
        "Method": METHOD_NAMES.get(options.method, options.method),
        "Caps": "planned" if options.use_caps else "none",
        "Gap": f"{100 * options.gap:g}%",
        "Settle the caps": "yes" if options.settle_caps else "no",
        "Time limit": f"{options.time_limit:g} s",
    }


def first_changed_cell(before: Table, after: Table) -> tuple[int, int]:
    """Where to look in `after` to see an edit."""
    if before.columns != after.columns:
        return 0, _first_difference(before.columns, after.columns)
    row = _first_difference(before.rows, after.rows)
    if len(before.rows) != len(after.rows) or not after.rows:
        return row, 0
    return row, _first_difference(before.rows[row], after.rows[row])


def _first_difference(before: tuple[object, ...], after: tuple[object, ...]) -> int:
    pairs = enumerate(zip(before, after, strict=False))
    found = next((k for k, (old, new) in pairs if old != new), len(before))
    return max(min(found, len(after) - 1), 0)


def _row_changes(old: Table, new: Table) -> Iterator[Change]:
    before, after = _rows_by_name(old), _rows_by_name(new)
    before.pop("Format version", None)
    after.pop("Format version", None)
    yield from _comings_and_goings(old.name, before, after)
    shared = [name for name in after if name in before]
    if SHEETS[old.name].fields[0].choices and shared != [name for name in before if name in after]:
        yield Change(old.name, "Order of the rows", "one way", "another")
    for name, row in after.items():
        if name in before and before[name] != row:
            for title, was, now in zip(new.columns, before[name], row, strict=True):
                if label(was) != label(now):
                    what = name if title.startswith("Value") else f"{name}: {title}"
                    yield Change(old.name, what, _shown(was), _shown(now))


def _series_changes(old: Table, new: Table) -> Iterator[Change]:
    if not old.rows or not new.rows:
        sides = ("given" if table.rows else "left out" for table in (old, new))
        yield Change(old.name, "Whole table", *sides)
        return
    if len(old.rows) != len(new.rows):
        yield Change(old.name, "Periods", str(len(old.rows)), str(len(new.rows)))
    if (starts := [label(table.rows[0][0]) for table in (old, new)])[0] != starts[1]:
        yield Change(old.name, "First period", *starts)
    before, after = old.by_element(), new.by_element()
    yield from _comings_and_goings(old.name, before, after)
    for name, cells in after.items():
        yield from _column_changes(old.name, name, before.get(name, cells), cells)


def _column_changes(sheet: str, name: str, before: _Cells, after: _Cells) -> Iterator[Change]:
    pairs = enumerate(zip(before, after, strict=False), 1)
    changed = [(period, was, now) for period, (was, now) in pairs if was != now]
    numbers = [(a, b) for _, a, b in changed if isinstance(a, float) and isinstance(b, float)]
    if len(changed) <= _MOST_PERIODS_LISTED or len(numbers) < len(changed):
        for period, was, now in changed:
            yield Change(sheet, f"{name}: period {period}", _shown(was), _shown(now))
    else:
        means = (_shown(round(sum(side) / len(side), 4)) for side in zip(*numbers, strict=True))
        yield Change(sheet, f"{name}: mean of {len(changed)} changed periods", *means)


def _comings_and_goings(
    sheet: str, before: dict[str, _Cells], after: dict[str, _Cells]
) -> Iterator[Change]:
    gone = {name: cells for name, cells in before.items() if name not in after}
    new = {name: cells for name, cells in after.items() if name not in before}
    if not SHEETS[sheet].fields[0].choices:
        yield from (Change(sheet, name, "present", "removed") for name in gone)
        yield from (Change(sheet, name, "absent", "added") for name in new)
    elif len(gone) + len(new) > _MOST_SPANS_LISTED:
        what = f"{len(gone):,} rows removed and {len(new):,} added"
        yield Change(sheet, what, counted(len(before), "row"), counted(len(after), "row"))
    else:
        yield from (Change(sheet, name, _shown(row[-1]), "removed") for name, row in gone.items())
        yield from (Change(sheet, name, "absent", _shown(row[-1])) for name, row in new.items())


def _row_name(sheet: Sheet, row: _Cells) -> str:
    if sheet not in OTHER_LISTS:
        return label(row[0])
    labels = [label(c) for f, c in zip(sheet.fields, row, strict=True) if f.kind is Kind.LABEL]
    if sheet.fields[0].choices:
        labels.append(f"{label(row[-3]) or 'the start'} to {label(row[-2]) or 'the end'}")
    return ", ".join(labels)


def _rows_by_name(table: Table) -> dict[str, _Cells]:
    """A name that recurs, as a unit's does in Cost steps, is numbered from its second use."""
    rows, seen = {}, Counter[str]()
    for row in table.rows:
        name = _row_name(SHEETS[table.name], row)
        seen[name] += 1
        rows[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return rows


def _shown(cell: Cell) -> str:
    return f"{cell:.10g}" if isinstance(cell, float) else exact_text(cell) or "blank"
