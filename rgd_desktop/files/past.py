"""Two files of past forecasts and actuals, matched to a case's renewables and periods."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.importers.history import HistoryFile, read_history
from rgd_desktop.files.problems import CaseError
from rgd_desktop.files.sheets import read_sheets
from solver.arrays import Floats
from solver.bands import BandFit, Past, Readings, Target, fit_bands, pair_readings
from solver.data.case import Case
from solver.errors import UserError
from solver.words import listing

MIDNIGHT, _HOUR = dt.datetime(2000, 1, 1), dt.timedelta(hours=1)


def read_history_file(
    path: Path, case: Case, sheet: str | None = None, columns: tuple[str, ...] = ()
) -> HistoryFile:
    """`columns` are the names expected, where they are not the renewables'."""
    name = f"{path.name} ({sheet})" if sheet else path.name
    try:
        return replace(read_history(path, sheet, columns or case.renewables.names), name=name)
    except CaseError as error:
        raise UserError(f"{name} cannot be read as a history.\n{error}") from error


def sheet_choices(path: Path) -> list[str]:
    """The sheets to choose from: none for a file that is one table."""
    if path.suffix.lower() == ".csv":
        return []
    sheets = [name for name, rows in read_sheets(path).items() if rows]
    return sheets if len(sheets) > 1 else []


def shared_columns(forecasts: HistoryFile, actuals: HistoryFile) -> list[str]:
    return [name for name in forecasts.names if name in actuals.names]


def match_columns(case: Case, forecasts: HistoryFile, actuals: HistoryFile) -> dict[str, str]:
    """From each renewable that both files name, to its column."""
    columns = {name.casefold(): name for name in shared_columns(forecasts, actuals)}
    farms = case.renewables.names
    return {farm: columns[farm.casefold()] for farm in farms if farm.casefold() in columns}


def fit_history(
    case: Case,
    forecasts: HistoryFile,
    actuals: HistoryFile,
    columns: Mapping[str, str],
    share: float,
    target: Target,
) -> BandFit:
    """`columns` gives, for each renewable that gets a new band, its column in both files."""
    return fit_bands(case, _past(case, forecasts, actuals, columns), share, target)


def _past(
    case: Case, forecasts: HistoryFile, actuals: HistoryFile, columns: Mapping[str, str]
) -> Past:
    _require_columns(case, forecasts, actuals, columns)
    farms = [k for k, name in enumerate(case.renewables.names) if name in columns]
    wanted = [columns[case.renewables.names[farm]] for farm in farms]
    files = forecasts, actuals
    notes: list[str] = []
    if all(file.times for file in files):
        clocks = [dated_clock(file, notes) for file in files]
    else:
        clocks = _undated_clocks(case, forecasts, actuals, notes)
    readings = []
    for file, (starts, hours) in zip(files, clocks, strict=True):
        values = file.values[[file.names.index(name) for name in wanted]]
        readings.append(Readings(name=file.name, values=values, starts=starts, hours=hours))
    past = pair_readings(case, np.array(farms, np.intp), *readings)
    if unused := [name for name in forecasts.names if name not in wanted]:
        notes.append(f"These columns are not used: {listing(unused)}.")
    return replace(past, notes=(*notes, *past.notes))


def _require_columns(
    case: Case, forecasts: HistoryFile, actuals: HistoryFile, columns: Mapping[str, str]
) -> None:
    farms, shared = case.renewables.names, shared_columns(forecasts, actuals)
    if not farms:
        raise UserError("The case has no renewables to set a band for. Add them first.")
    if not shared:
        held = (f"{file.name} has {listing(file.names)}" for file in (forecasts, actuals))
        raise UserError(f"The files share no column: {', but '.join(held)}. Name them alike.")
    both = f"The case has {listing(farms)}, and both files have {listing(shared)}."
    if not columns:
        raise UserError(f"No column is named after a renewable. {both} Say which is which.")
    for farm, column in columns.items():
        if farm not in farms or column not in shared:
            raise UserError(f"There is no {farm if farm not in farms else column}. {both}")


def dated_clock(file: HistoryFile, notes: list[str]) -> tuple[Floats, float]:
    """The start of each reading, and the length of one."""
    times = file.times or ()
    stamps = np.array([(time.replace(tzinfo=None) - MIDNIGHT) / _HOUR for time in times])
    distinct = np.unique(stamps)
    if len(distinct) < 2:
        raise UserError(f"{file.name} holds a single time. Give some weeks of readings.")
    steps, counts = np.unique(np.diff(distinct).round(9), return_counts=True)
    hours = max(float(steps[counts.argmax()]), 1 / 3600)
    if repeats := len(stamps) - len(distinct):
        notes.append(f"{file.name} repeats {repeats:,} of its times. Their readings are averaged.")
    if hours < 24 and np.isclose(distinct[0] % 24, hours) and np.isclose(distinct[-1] % 24, 0):
        notes.append(f"The days of {file.name} end at 24:00, so each time ends its reading.")
        return stamps - hours, hours
    return stamps, hours


def _undated_clocks(
    case: Case, forecasts: HistoryFile, actuals: HistoryFile, notes: list[str]
) -> list[tuple[Floats, float]]:
    counts = [file.values.shape[1] for file in (forecasts, actuals)]
    if not min(counts) or max(counts) % min(counts):
        raise UserError(
            f"{forecasts.name} has {counts[0]:,} readings and {actuals.name} has {counts[1]:,}, so "
            "they cannot be paired in order. Give both a column of dates and times."
        )
    steps = (forecasts.step_hours, actuals.step_hours)
    spans = [count * step for count, step in zip(counts, steps, strict=True) if step]
    if spans and not np.allclose(spans, spans[0]):
        raise UserError(
            f"{forecasts.name} spans {spans[0]:g} h and {actuals.name} {spans[1]:g} h. Give both a "
            "column of dates and times."
        )
    span = spans[0] if spans else min(counts) * case.period_hours
    notes.append(f"Without dates in both files, each is taken to span the same {span / 24:g} days.")
    return [(np.arange(count) * span / count, span / count) for count in counts]
