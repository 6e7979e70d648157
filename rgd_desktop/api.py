"""The functions behind the Python interface, which docs/python.md describes."""

import os
from dataclasses import replace
from pathlib import Path

from rgd_desktop.files import case as case_files
from rgd_desktop.files import schedule as schedule_files
from rgd_desktop.files.atomic import check_writable
from rgd_desktop.files.schedule.result_tables import audited_schedule
from rgd_desktop.locations import case_path
from solver.audit import Auditor
from solver.data.case import Case
from solver.data.result import AuditReport, Result
from solver.errors import UserError

PathName = str | os.PathLike[str]

# A `Case` does not know its file, so the files are remembered here, and never exported over.
_cases_read: set[Path] = set()


def read_case(path: PathName) -> Case:
    """Read a case file, a folder of CSV files, or the sample of that name."""
    source = case_path(path)
    case = case_files.read_case(source)
    _cases_read.add(source.resolve())
    return case


def write_schedule(path: PathName, case: Case, result: Result) -> None:
    """Export the schedule workbook, after auditing the result against this case."""
    check_writable(Path(path), keep=_cases_read)
    audit = Auditor(case).check_schedule(audited_schedule(result), result.lower_bound)
    if audit.faults:
        raise UserError(f"The result is not a schedule of this case. {audit.faults[0]}")
    tables = case_files.tables_from_case(case)
    schedule_files.write_schedule(Path(path), tables, case, replace(result, audit=audit))


def read_schedule(path: PathName) -> tuple[Case, Result]:
    """Open an exported schedule with its case. It is audited again, and not solved again."""
    saved = schedule_files.open_schedule(Path(path))
    return saved.case, saved.result


def verify(case: Case, path: PathName) -> AuditReport:
    """Audit a schedule workbook against a case."""
    return schedule_files.verify_schedule(case, Path(path)).audit
