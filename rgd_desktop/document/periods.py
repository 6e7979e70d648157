"""Edits to the day. Every series gains and loses its periods together with the others."""

from bisect import bisect, bisect_left
from collections.abc import Callable, Collection, Sequence

import numpy as np

from rgd_desktop.document.references import EditError, columns_for, with_series_column
from rgd_desktop.files.cells import CellError, number
from rgd_desktop.files.schema import BAND_MODEL, CHANGES, LOWER, PINS, SERIES, UPPER
from rgd_desktop.files.tables import CaseTables, Position, Table
from solver.data.case import Case
from solver.data.size_limits import MOST_PERIODS


def period_count(tables: CaseTables) -> int:
    return max(len(tables[series].rows) for series in SERIES)


def with_periods_inserted(
    tables: CaseTables, at: int, count: int, *, repeat: bool = False
) -> CaseTables:
    """New periods are blank or, with `repeat`, copies of the one before them."""
    _check_count(period_count(tables) + count)
    tables = _with_spans_following(tables, lambda p: [p + count * (p >= at)] * 2)
    return _in_every_series(tables, lambda table: _grown(table, at, count, repeat))


def without_periods(tables: CaseTables, periods: Collection[int]) -> CaseTables:
    _check_count(period_count(tables) - len(periods))
    kept = sorted(set(range(period_count(tables))) - set(periods))
    tables = _with_spans_following(tables, lambda p: [bisect_left(kept, p), bisect(kept, p) - 1])
    return _in_every_series(tables, lambda table: table.without_rows(periods))


def with_period_count(tables: CaseTables, count: int, *, repeat: bool = False) -> CaseTables:
    """Cut every series to this length, or lengthen it at its end."""
    _check_count(count)
    if count < period_count(tables):
        return without_periods(tables, range(count, period_count(tables)))

    return _in_every_series(tables, lambda t: _grown(t, len(t.rows), count - len(t.rows), repeat))


def total_demand(tables: CaseTables) -> list[float]:
    return [float(total) for total in _loads(tables).sum(axis=1)]


def with_total_demand(tables: CaseTables, totals: Sequence[float]) -> CaseTables:
    """One period for each total. A bus keeps its share, in a new period that of the last one."""
    resized = with_period_count(tables, len(totals))
    loads = _loads(tables)
    loads = loads[np.minimum(np.arange(len(totals)), len(loads) - 1)] if len(loads) else loads
    present = loads.sum(axis=1, keepdims=True)
    if not loads.size or (present <= 0).any():
        raise EditError("The total is shared as the demand is now. Enter some demand first.")
    scaled = loads * (np.asarray(totals)[:, None] / present)
    return resized.with_series("Demand", tables["Demand"].columns[1:], scaled.round(9).T)


def with_band_in_use(tables: CaseTables) -> CaseTables:
    """Leave out what would give the band in place of the Band setting."""
    return tables.without(LOWER, UPPER, BAND_MODEL)


def with_series_started(tables: CaseTables, series: str, case: Case | None) -> CaseTables:
    """Write out a series that the case leaves out, with the values that stood in for it."""
    for sheet in ("Lower", "Upper") if series in ("Lower", "Upper") else (series,):
        if tables[sheet].rows:
            continue
        if case is not None and len(case.renewables) and sheet in ("Lower", "Upper"):
            band = case.renewables.lower if sheet == "Lower" else case.renewables.upper
            tables = tables.with_series(sheet, case.renewables.names, band)
        for name in columns_for(tables, sheet):
            tables = with_series_column(tables, sheet, name)
    return tables


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_PERIODS:
        raise EditError(f"A case can have from 1 to {MOST_PERIODS} periods, not {count:,}.")


def _grown(table: Table, at: int, count: int, repeat: bool) -> Table:
    start = min(at, len(table.rows))
    longer = table.with_rows_inserted(start, count)
    if not repeat or start == 0:
        return longer
    model = list(enumerate(table.rows[start - 1]))
    return longer.with_cells({(start + k, c): cell for k in range(count) for c, cell in model})


def _loads(tables: CaseTables) -> np.ndarray:
    demand = tables["Demand"]
    try:
        loads = [[number(cell) for cell in row[1:]] for row in demand.rows]
    except CellError as error:
        raise EditError(f"A cell of Demand {error.cause}. Mend that first.") from error
    return np.array(loads, float).reshape(len(demand.rows), len(demand.columns) - 1)


def _with_spans_following(tables: CaseTables, moved: Callable[[int], list[int]]) -> CaseTables:
    """Renumber the ends in Changes and Pins. A row whose periods have all gone goes too.

    `moved` gives a period's new place as a first end, and as a last one.
    """
    count = period_count(tables)
    for table in (tables[CHANGES], tables[PINS]):
        cells, gone = dict[Position, float](), []
        for row, (*_, first, last, _) in enumerate(table.rows):
            ends = {
                side: moved(int(end or (1, count)[side]) - 1)[side]
                for side, end in enumerate((first, last))
                if end is None or end in range(1, count + 1)
            }
            gone += [row] if len(ends) == 2 and ends[0] > ends[1] else []
            columns = {len(table.columns) - 3 + side: end + 1.0 for side, end in ends.items()}
            cells |= {(row, k): end for k, end in columns.items() if table.rows[row][k]}
        tables = tables.with_table(table.with_cells(cells).without_rows(gone))
    return tables


def _in_every_series(tables: CaseTables, change: Callable[[Table], Table]) -> CaseTables:
    """Change the series, and number their periods afresh."""
    from rgd_desktop.files.case.day_clock import with_day_written

    tables = with_day_written(tables)
    for table in (tables[series] for series in SERIES):
        if table.rows or len(table.columns) > 1 or table.name == "Demand":
            tables = tables.with_table(change(table).numbered())
    return tables
