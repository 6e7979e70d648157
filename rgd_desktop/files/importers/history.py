"""Long series, such as a year of forecasts or actuals, in any layout that a case's may have."""

import datetime as dt
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.cells import CellError, is_fault, number
from rgd_desktop.files.importers.accounts import questions
from rgd_desktop.files.importers.header_search import Grid
from rgd_desktop.files.importers.mapping import Mapping, SheetMapping
from rgd_desktop.files.importers.series import SeriesReader
from rgd_desktop.files.importers.time_direction import Known, series_block
from rgd_desktop.files.importers.values import Column, Converter
from rgd_desktop.files.periods import Labelling, moment
from rgd_desktop.files.problems import CaseError, Severity, cell_name, refusal
from rgd_desktop.files.schema import FORECAST
from rgd_desktop.files.sheets import read_source
from solver.arrays import Floats
from solver.words import listing

_MISSING = ("na", "n/a", "nan", "null", "-")


@dataclass(frozen=True, eq=False)
class HistoryFile:
    name: str
    names: tuple[str, ...]
    values: Floats
    """MW, [element, step]; NaN where a value is missing."""
    times: tuple[dt.datetime, ...] | None
    """As the file has them, if it has dates."""
    step_hours: float | None


def read_history(path: Path, sheet: str | None = None, names: tuple[str, ...] = ()) -> HistoryFile:
    """`names` are the elements expected, which helps to match headers and tell the layout."""
    source = read_source(path)
    sheets = [name for name, rows in source.sheets.items() if rows]
    chosen = [name for name in sheets if sheet is None or name.casefold() == sheet.casefold()]
    if len(chosen) != 1:
        cause = f"{path.name} has no sheet {sheet}." if sheet else f"{path.name} is not one table."
        raise refusal(cause, f"Choose one of its sheets: {listing(sheets) or 'it has none'}.")
    name, known, converter = chosen[0], Known(names), Converter(chosen)
    grid = Grid.of(source.sheets[name], 0)
    block, mapping = series_block(grid, SheetMapping(name, FORECAST.name), known)
    found = SeriesReader(block, mapping, known, converter).read()
    errors = [p for p in converter.problems if p.severity is Severity.ERROR]
    if errors := [*questions(Mapping((mapping,)), {name: block}), *errors]:
        raise CaseError(errors)
    if found and found[0].total and not found[0].columns:
        found = [replace(found[0], columns=[("Total", found[0].total)])]
    if not found or not found[0].columns:
        raise refusal("There is no time series here.", "Give a column for each farm.", name)
    series, clock = found[0], found[0].clock
    if None in clock.ticks and any(clock.ticks):
        cause, row = "This is not a time like the others.", clock.ticks.index(None)
        place = series.labels.places[row + 1, 1:].tolist()
        raise refusal(cause, "Correct it, or delete the row.", name, cell_name(*place))
    is_dated = clock.labelling is Labelling.STAMP
    return HistoryFile(
        name=path.name,
        names=tuple(element for element, _ in series.columns),
        values=np.array([_numbers(name, column) for _, column in series.columns]),
        times=tuple(map(moment, clock.values)) if is_dated else None,
        step_hours=clock.hours,
    )


def _numbers(sheet: str, column: Column) -> Floats:
    cells = list(column.cells)
    for row, cell in enumerate(cells):
        if isinstance(cell, str):
            try:
                cells[row] = None if is_fault(cell) or cell.lower() in _MISSING else number(cell)
            except CellError as error:
                place = cell_name(*column.places[row + 1, 1:].tolist())
                raise refusal(*error.about("The value"), sheet, place) from error
    values = np.array(cells, float)
    return np.where(np.isfinite(values), values, np.nan)
