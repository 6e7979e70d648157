"""Edits to the day. Every series gains and loses its periods together with the others."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from rgd_desktop.document.elements import EditError, columns_for, with_series_column
from rgd_desktop.files.cells import CellError, number
from rgd_desktop.files.periods import read_clock
from rgd_desktop.files.schema import PERIOD, SERIES
from rgd_desktop.files.tables import CaseTables, Table
from solver.data.case import Case
from solver.data.size_limits import MOST_PERIODS

_PERIOD_LENGTH = "Period length (h)"


def period_count(tables: CaseTables) -> int:
    return max(len(tables[series].rows) for series in SERIES)


def with_periods_inserted(
    tables: CaseTables, at: int, count: int, *, repeat: bool = False
) -> CaseTables:
    """New periods are blank or, with `repeat`, copies of the one before them."""
    _check_count(period_count(tables) + count)
    return _in_every_series(tables, lambda table: _grown(table, at, count, repeat))


def without_periods(tables: CaseTables, periods: Collection[int]) -> CaseTables:
    _check_count(period_count(tables) - len(periods))
    return _in_every_series(tables, lambda table: table.without_rows(periods))


def with_period_count(tables: CaseTables, count: int, *, repeat: bool = False) -> CaseTables:
    """Cut every series to this length, or lengthen it at its end."""
    _check_count(count)

    def fitted(table: Table) -> Table:
        if len(table.rows) >= count:
            return table.without_rows(range(count, len(table.rows)))
        return _grown(table, len(table.rows), count - len(table.rows), repeat)

    return _in_every_series(tables, fitted)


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


def _in_every_series(tables: CaseTables, change: Callable[[Table], Table]) -> CaseTables:
    """Change the series, and number their periods afresh."""
    # Clock times may be all that tells the length of a period, so that is written down first.
    steps = (read_clock(tables[series].column(PERIOD.title)).hours for series in SERIES)
    hours = next(filter(None, steps), None)
    if hours and tables.setting(_PERIOD_LENGTH) is None:
        tables = tables.with_setting(_PERIOD_LENGTH, hours)
    for table in (tables[series] for series in SERIES):
        if table.rows or len(table.columns) > 1 or table.name == "Demand":
            changed = change(table)
            numbers = [float(period + 1) for period in range(len(changed.rows))]
            tables = tables.with_table(changed.with_column(PERIOD.title, numbers))
    return tables
