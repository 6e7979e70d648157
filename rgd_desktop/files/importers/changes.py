"""Rows of Changes, from values that a file gives period by period."""

from dataclasses import replace

import numpy as np

from rgd_desktop.files.cells import label, name_cell
from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.header_search import Grid
from rgd_desktop.files.importers.roles import BOTH_ENDS
from rgd_desktop.files.importers.time_direction import is_clock
from rgd_desktop.files.periods import read_clock
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import CHANGE_SERIES, CHANGES, SHEETS, choice
from rgd_desktop.files.tables import CaseTables, Cell, Table, runs
from solver.words import counted


def with_periods_down(block: Block) -> Block:
    """A sheet of Changes that has a column for each period, as one with a row for each value."""
    ticks = read_clock(block.headers).ticks
    timed = [k for k, tick in enumerate(ticks) if tick]
    clock = read_clock([block.headers[k] for k in timed])
    if len(timed) < 2 or not is_clock([block.headers[k] for k in timed]):
        return block
    if clock.is_timed:
        ends: list[tuple[str, ...]] = list(
            zip(clock.moved(0), clock.moved(clock.step or 0), strict=True)
        )
        titles = [CHANGES.field(key).title for key in ("first", "last")]
    else:
        ends, titles = [(str(k + 1),) for k in range(len(timed))], [BOTH_ENDS.title]
    kept = [k for k in range(len(ticks)) if k not in timed]
    rows, columns = np.nonzero(np.not_equal(block.body.cells[:, timed], np.array(None)))
    picked = np.array([[*kept, *[k] * (len(titles) + 1)] for k in timed])
    cells, places = (
        part[rows[:, None], picked[columns]] for part in (block.body.cells, block.body.places)
    )
    cells[:, len(kept) : -1] = np.array(ends, object)[columns]
    head = Grid(block.head.cells[:, picked[0]], block.head.places[:, picked[0]])
    headers = (*(block.headers[k] for k in kept), *titles, CHANGES.field("value").title)
    return replace(block, headers=headers, head=head, body=Grid(cells, places))


def with_series_as_changes(tables: CaseTables, series: list[Table]) -> CaseTables:
    """They come first, so that an outage or a derate entered by hand wins over them."""
    rows: list[tuple[Cell, ...]] = []
    for table in series:
        sheet, field = CHANGE_SERIES[table.name]
        for name, cells in table.by_element().items():
            spans = ((a + 1.0, b + 1.0, value) for a, b, value in runs(cells) if value is not None)
            rows += [(sheet.name, name_cell(name), field.title, *span) for span in spans]
    changes = tables[CHANGES].with_rows_inserted(0, len(rows))
    return tables.with_table(replace(changes, rows=(*rows, *tables[CHANGES].rows)))


def with_series_renewed(tables: CaseTables, series: list[Table]) -> CaseTables:
    """These series replace the rows, by period, of the same Name and Field. Dated rows stay."""
    fresh = {(*CHANGE_SERIES[table.name], name) for table in series for name in table.columns[1:]}

    def is_replaced(row: tuple[Cell, ...]) -> bool:
        sheet = SHEETS.get(choice(CHANGES.fields[0], label(row[0])) or "")
        field = sheet and sheet.changeable_named(label(row[2]))
        is_dated = any(read_clock([end]).date for end in row[3:5] if isinstance(end, str))
        return (sheet, field, label(row[1])) in fresh and not is_dated

    old = [k for k, row in enumerate(tables[CHANGES].rows) if is_replaced(row)]
    cause = f"The new series replace {counted(len(old), 'row')} with the same Name and Field."
    note = Problem(Severity.WARNING, cause, "Enter again any that still holds.", CHANGES.name)
    tables = tables.with_table(tables[CHANGES].without_rows(old)).with_notes([note] if old else [])
    return with_series_as_changes(tables, series)
