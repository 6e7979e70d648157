"""Opening an exported schedule again, with its case and without solving."""

from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import NamedTuple

from rgd_desktop.files.case import valid_case
from rgd_desktop.files.case.reading import carried_tables
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.hashes import result_hash
from rgd_desktop.files.schedule.records import read_result, read_schedule
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.schedule.verifying import audit_sheets
from rgd_desktop.files.schema import SERIES
from rgd_desktop.files.sheets.xlsx import sheet_names
from rgd_desktop.files.tables import CaseTables
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import Result, ShouldStop, Status
from solver.errors import UserError

_EDITED = (
    "The workbook was changed after its export. The schedule still passes the audit, but the "
    "lower bound and the prices are no longer proven, and are left out. Solve again to get them."
)


class SavedSchedule(NamedTuple):
    tables: CaseTables
    case: Case
    result: Result


def is_schedule_workbook(path: Path) -> bool:
    return {layout.SUMMARY, layout.CAPS.sheet, layout.OUTPUT.sheet} <= sheet_names(path)


def open_schedule(path: Path, *, stop: ShouldStop | None = None) -> SavedSchedule:
    """Read the case and the result, and audit them again before anything is shown."""
    sheets = ScheduleSheets(path)
    if not sheets.has_sheet(f"{IN_SCHEDULE}Units"):
        raise UserError(
            f"{path.name} is a schedule that does not carry its case, so it cannot be opened. "
            "To audit it, run: rgd verify CASE SCHEDULE"
        )
    tables = carried_tables(sheets.raw).with_notes(_warnings(sheets))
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


def _warnings(sheets: ScheduleSheets) -> list[Problem]:
    """The Summary does not say what each is about, so any change to a series ends them all."""
    causes = takewhile(bool, (sheets.text(f"{summary.WARNING} {k}") for k in count(1)))
    return [Problem(Severity.WARNING, cause, about=tuple(SERIES)) for cause in causes]


def without_claims(result: Result, message: str) -> Result:
    """The schedule alone, without what only its solve could vouch for."""
    return Result(
        status=Status.FEASIBLE,
        message=message,
        options=result.options,
        schedule=result.schedule and replace(result.schedule, prices=None, shadow_prices=None),
        remedies=result.remedies,
    )
