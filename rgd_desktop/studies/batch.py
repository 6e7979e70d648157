"""A batch: many case files, each solved once."""

import glob
import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rgd_desktop.files.atomic import check_folder
from rgd_desktop.files.case import read_tables, remembered_tables, valid_case
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.problems import LayoutError, Severity
from rgd_desktop.files.schedule import is_schedule_workbook, write_schedule
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import case_path
from rgd_desktop.reporting.chart import CategoryAxis, Chart, Mark
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.export import is_study_workbook
from rgd_desktop.studies.report import WORST_DAY_NOTE, Item, Report, Row, Table, series_of
from rgd_desktop.studies.sweep import CURTAILMENT, FIGURES
from solver.data.case import Case
from solver.data.result import Result, Status
from solver.errors import UserError
from solver.studies.jobs import Job
from solver.words import counted

TITLE = "Batch"

_CASE_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".m")


def find_cases(places: Sequence[str | Path], output: Path | None = None) -> list[Path]:
    """The cases that these files, folders, patterns and samples' names stand for, each once.

    The schedules in a folder are left out, and so is an earlier study at `output`, so that a batch
    can be run again beside what it wrote.
    """
    found: dict[str, Path] = {}
    for place in places:
        path = case_path(place)
        # Windows' shells leave patterns to the program.
        matches = [] if os.path.lexists(path) else sorted(glob.glob(str(path)))  # noqa: PTH207
        listed = [Path(match) for match in matches] or _cases_in(path)
        cases = [each for each in listed or [path] if not _is_lock_file(each)]
        cases = [each for each in cases if not (listed and is_schedule_workbook(each))]
        found |= {os.path.realpath(case): case for case in cases}
    if output is not None and is_study_workbook(output):
        found.pop(os.path.realpath(output), None)
    if not found:
        raise UserError("There is no case among these files. Give case workbooks, or their folder.")
    return list(found.values())


def batch(
    paths: Sequence[Path],
    context: Context,
    *,
    schedules: Path | None = None,
    mapping: Mapping | None = None,
) -> Report:
    """Each schedule is written in the folder `schedules`, if one is given."""
    if schedules is not None:
        check_folder(schedules, [])
    files = [
        _File(path, name, mapping, schedules and schedules / f"{name} schedule.xlsx")
        for path, name in zip(paths, _distinct_names(paths), strict=True)
    ]
    jobs = [
        Job(file.name, file.read, context.options, {"file": str(file.path)}, file.write, file.mark)
        for file in files
    ]

    def present(rows: tuple[Row, ...]) -> Report:
        solved = sum(row["status"] in (Status.OPTIMAL, Status.FEASIBLE) for row in rows)
        x = CategoryAxis("Case", tuple(file.name for file in files))
        cost = series_of(rows, Mark.BARS, total_cost="Total cost")
        cuts = series_of(rows, Mark.STACK, **CURTAILMENT)
        return Report(
            title=TITLE,
            findings=(f"Cases with a robust schedule: {solved:,} of {len(rows):,}.",),
            notes=(WORST_DAY_NOTE, *(file.warning for file in files if file.warning)),
            tables=(Table("Batch", (Item("label", "Case"), *FIGURES), rows),),
            charts=(
                Chart(title="Total cost", x=x, unit="$", series=cost),
                Chart(title="Curtailment", x=x, unit="MWh", series=cuts),
            ),
        )

    return context.report(jobs, present)


@dataclass
class _File:
    path: Path
    name: str
    mapping: Mapping | None
    target: Path | None
    """Where its schedule is written."""
    tables: CaseTables | None = None
    """Held only from reading the case to writing its schedule."""
    warning: str = ""

    def read(self) -> Case:
        tables = self._read_tables()
        case, problems = valid_case(tables)
        if doubts := [each for each in problems if each.severity is Severity.WARNING]:
            more = f" ({counted(len(doubts), 'warning')} in all)" * (len(doubts) > 1)
            self.warning = f"{self.name}: {doubts[0]}{more}"
        self.tables = tables if self.target else None
        return case

    def write(self, case: Case, result: Result) -> None:
        tables, self.tables = self.tables, None
        if tables is not None and self.target is not None and result.schedule is not None:
            write_schedule(self.target, tables, case, result, source=self.path)

    def mark(self) -> str:
        """A run is resumed only while the schedule that it wrote is still there, unchanged."""
        if self.target is None:
            return ""
        with suppress(OSError):
            return f"{self.target.resolve()} {self.target.stat().st_mtime_ns}"
        return f"{self.target.resolve()} is missing"

    def _read_tables(self) -> CaseTables:
        try:
            return read_tables(self.path, self.mapping)
        except LayoutError:
            if self.mapping is not None or (tables := remembered_tables(self.path)) is None:
                raise
            return tables


def _is_lock_file(path: Path) -> bool:
    """Excel and LibreOffice keep one beside an open workbook, and a shell's pattern finds it."""
    return path.name.startswith(("~$", ".~lock."))


def _cases_in(folder: Path) -> list[Path]:
    """A folder's workbooks and its folders of CSV files. One with neither is itself a case."""
    try:
        paths = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~"))]
        has_tables = any(path.suffix.lower() == ".csv" for path in paths)
        workbooks = [path for path in paths if path.suffix.lower() in _CASE_SUFFIXES]
        if has_tables and not workbooks:
            return []
        return workbooks + [path for path in paths if path.is_dir() and any(path.glob("*.csv"))]
    except OSError:
        return []


def _distinct_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name, with its folder's and then a number where that is not enough."""
    stems = Counter(path.stem.casefold() for path in paths)
    names = [
        path.stem if stems[path.stem.casefold()] == 1 else f"{path.parent.name} {path.name}".strip()
        for path in paths
    ]
    counts = Counter(name.casefold() for name in names)
    return [
        name if counts[name.casefold()] == 1 else f"{name} ({place})"
        for place, name in enumerate(names, 1)
    ]
