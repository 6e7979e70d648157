"""A batch: many case files, each solved once."""

import glob
import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from rgd_desktop.files.atomic import make_folder
from rgd_desktop.files.case import read_tables, remembered_tables, valid_case
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.problems import LayoutError, Severity
from rgd_desktop.files.schedule import is_schedule_workbook, write_schedule
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import case_path
from rgd_desktop.reporting.chart import CategoryAxis, Chart, Mark, Series
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.export import is_study_workbook
from rgd_desktop.studies.report import WORST_DAY_NOTE, Item, Report, Table, column, row_of
from rgd_desktop.studies.sweep import FIGURES
from solver.data.case import Case
from solver.data.result import Result
from solver.errors import UserError
from solver.studies.runs import Job, Run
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
        make_folder(schedules)
    files = [
        _File(path, name, mapping, schedules and schedules / f"{name} schedule.xlsx")
        for path, name in zip(paths, _distinct_names(paths), strict=True)
    ]
    jobs = [Job(file.name, file.read, context.options, file.write, file.mark) for file in files]

    def present(runs: Sequence[Run]) -> Report:
        rows = tuple(row_of(run, file=str(path)) for run, path in zip(runs, paths, strict=True))
        solved = sum(run.has_schedule for run in runs)
        x = CategoryAxis("Case", tuple(run.label for run in runs))
        cost = Series("Total cost", column(rows, "total_cost"), Mark.BARS)
        curtailment = (
            Series("Planned", column(rows, "planned_curtailment"), Mark.STACK),
            Series("Real-time", column(rows, "realtime_curtailment"), Mark.STACK),
        )
        return Report(
            title=TITLE,
            findings=(f"Cases with a robust schedule: {solved:,} of {len(runs):,}.",),
            notes=(WORST_DAY_NOTE, *(warning for file in files for warning in file.warnings)),
            tables=(Table("Batch", (Item("label", "Case"), *FIGURES), rows),),
            charts=(
                Chart(title="Total cost", x=x, unit="$", series=(cost,)),
                Chart(title="Curtailment", x=x, unit="MWh", series=curtailment),
            ),
            runs=tuple(runs),
        )

    return context.report(jobs, present)


class _File:
    def __init__(self, path: Path, name: str, mapping: Mapping | None, target: Path | None) -> None:
        self._path, self.name, self._mapping, self._target = path, name, mapping, target
        self._tables: CaseTables | None = None
        self.warnings: list[str] = []

    def read(self) -> Case:
        tables = self._read_tables()
        case, problems = valid_case(tables)
        if doubts := [each for each in problems if each.severity is Severity.WARNING]:
            more = f" ({counted(len(doubts), 'warning')} in all)" * (len(doubts) > 1)
            self.warnings.append(f"{self.name}: {doubts[0]}{more}")
        self._tables = tables if self._target else None
        return case

    def write(self, case: Case, result: Result) -> None:
        tables, self._tables = self._tables, None
        if tables is not None and self._target is not None and result.schedule is not None:
            write_schedule(self._target, tables, case, result, source=self._path)

    def mark(self) -> str:
        """A run is resumed only while the schedule that it wrote is still there, unchanged."""
        if self._target is None:
            return ""
        with suppress(OSError):
            return f"{self._target.resolve()} {self._target.stat().st_mtime_ns}"
        return f"{self._target.resolve()} is missing"

    def _read_tables(self) -> CaseTables:
        try:
            return read_tables(self._path, self._mapping)
        except LayoutError:
            if self._mapping is not None or (tables := remembered_tables(self._path)) is None:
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
