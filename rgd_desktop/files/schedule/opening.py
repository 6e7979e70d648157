"""Opening an exported schedule again, with its case and without solving."""

import math
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rgd_desktop.errors import UserError
from rgd_desktop.files.case import tables_from_rows, valid_case
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schedule import sheet_schema, summary
from rgd_desktop.files.schedule.hashes import result_hash
from rgd_desktop.files.schedule.reading import read_schedule
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.schedule.verifying import audit_sheets
from rgd_desktop.files.tables import CaseTables
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Iteration, Options, Result, ShouldStop, Status
from solver.data.schedule import Schedule

_MOST_INDEX_BYTES = 1_000_000
_EDITED = (
    "The workbook was changed after its export. The schedule still passes the audit, but the "
    "lower bound and the prices are no longer proven, and are left out. Solve again to get them."
)


class SavedSchedule(NamedTuple):
    tables: CaseTables
    case: Case
    result: Result


def is_schedule_workbook(path: Path) -> bool:
    """A quick look at the sheets' names. Whatever cannot be read is left to the case reader."""
    try:
        with zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as index:
            text = index.read(_MOST_INDEX_BYTES).decode(errors="replace")
    except Exception:
        return False
    names = set(re.findall(r'\bname="([^"]*)"', text))
    return {sheet_schema.SUMMARY, sheet_schema.CAPS.sheet, sheet_schema.OUTPUT.sheet} <= names


def open_schedule(path: Path, *, stop: ShouldStop | None = None) -> SavedSchedule:
    """Read the case and the result, and audit them again before anything is shown."""
    sheets = ScheduleSheets(path)
    if not sheets.has_sheet(f"{IN_SCHEDULE}Units"):
        raise UserError(
            f"{path.name} is a schedule that does not carry its case, so it cannot be opened. "
            "To audit it, run: rgd verify CASE SCHEDULE"
        )
    tables = tables_from_rows(sheets.raw, prefix=IN_SCHEDULE)
    case, _ = valid_case(tables)
    schedule = read_schedule(sheets, case)
    result = _claimed_result(sheets, case, schedule)
    audit = audit_sheets(sheets, case, schedule.plan, schedule, Clock(stop=stop))
    if audit.faults:
        heading = f"{path.name} fails the audit, so it is not shown. It may have been edited."
        raise UserError("\n".join([heading, *audit.faults]))
    if not audit.complete:
        raise Interrupted
    saved_hash = sheets.text(summary.RESULT_HASH)
    if saved_hash != result_hash(case, result, like=saved_hash):
        result = Result(
            status=Status.FEASIBLE, message=_EDITED, options=result.options, schedule=schedule
        )
    return SavedSchedule(tables, case, replace(result, audit=audit))


def _claimed_result(sheets: ScheduleSheets, case: Case, schedule: Schedule) -> Result:
    if sheets.has_sheet(sheet_schema.PRICES.sheet):
        prices = sheets.series(sheet_schema.PRICES, case, blanks=True)
        schedule = replace(schedule, prices=None if np.isnan(prices).all() else prices)
    time_limit = sheets.optional_number(summary.TIME_LIMIT)
    return Result(
        status=Status.OPTIMAL if sheets.text(summary.STATUS) == "optimal" else Status.FEASIBLE,
        message=sheets.text(summary.MESSAGE),
        options=Options(
            gap=sheets.number(summary.GAP_ASKED),
            settle_caps=sheets.text(summary.SETTLE_CAPS) == "yes",
            time_limit=math.inf if time_limit is None else time_limit,
            method=sheets.text(summary.METHOD),
            use_caps=sheets.text(summary.CAPS_ALLOWED) != "no",
        ),
        schedule=schedule,
        lower_bound=sheets.optional_number(summary.LOWER_BOUND),
        iterations=_iterations(sheets),
        seconds=sheets.optional_number(summary.SOLVE_TIME) or 0.0,
    )


def _iterations(sheets: ScheduleSheets) -> tuple[Iteration, ...]:
    """The history is only for reading, so one that was edited out of shape is left out."""
    steps: list[dict[str, Any]] = [
        {field: record.get(title) for title, field in sheet_schema.ITERATION_COLUMNS.items()}
        for record in sheets.records(sheet_schema.ITERATIONS)
    ]
    try:
        return tuple(
            Iteration(
                number=int(step["number"]),
                seconds=float(step["seconds"]),
                stage=str(step["stage"] or ""),
                upper_bound=None if step["upper_bound"] is None else float(step["upper_bound"]),
                lower_bound=None if step["lower_bound"] is None else float(step["lower_bound"]),
                scenarios=int(step["scenarios"]),
            )
            for step in steps
        )
    except (TypeError, ValueError, OverflowError):
        return ()
