"""Opening an exported schedule again, with its case and without solving."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from rgd_desktop.files.case import valid_case
from rgd_desktop.files.case.reading import carried_tables
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schedule import sheet_schema, summary
from rgd_desktop.files.schedule.hashes import result_hash
from rgd_desktop.files.schedule.reading import read_result, read_schedule
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.schedule.verifying import audit_sheets
from rgd_desktop.files.tables import CaseTables
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Result, ShouldStop, Status
from solver.errors import UserError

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
    tables = carried_tables(sheets.raw)
    case, _ = valid_case(tables)
    schedule = read_schedule(sheets, case)
    result = read_result(sheets, case, schedule)
    audit = audit_sheets(sheets, case, schedule, Clock(stop=stop))
    if audit.faults:
        heading = f"{path.name} fails the audit, so it is not shown. It may have been edited."
        raise UserError("\n".join([heading, *audit.faults]))
    if not audit.complete:
        raise Interrupted
    saved_hash = sheets.text(summary.RESULT_HASH)
    if saved_hash != result_hash(case, result, like=saved_hash):
        result = without_claims(result, _EDITED)
    return SavedSchedule(tables, case, replace(result, audit=audit))


def without_claims(result: Result, message: str) -> Result:
    """The schedule alone, without what only its solve could vouch for."""
    return Result(
        status=Status.FEASIBLE,
        message=message,
        options=result.options,
        schedule=result.schedule and replace(result.schedule, prices=None, shadow_prices=None),
        remedies=result.remedies,
    )
