"""Turning any path that the user gives into a checked case. Slow: call it off the GUI thread."""

from dataclasses import dataclass
from pathlib import Path

from rgd_desktop.document.libraries import load_libraries
from rgd_desktop.document.open_case import Checked, Source, stamp_of
from rgd_desktop.files.networks.formats import network_format
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import sample_paths
from solver.data.result import Result, ShouldStop


@dataclass(frozen=True, eq=False)
class Opened:
    checked: Checked
    source: Source | None
    result: Result | None = None
    """What an exported schedule holds."""


def check_tables(tables: CaseTables) -> Checked:
    load_libraries()
    from rgd_desktop.files.case import build_case

    return Checked(tables, *build_case(tables))


def open_path(path: Path, stop: ShouldStop | None = None) -> Opened:
    """Raises `LayoutError` for a file that needs the import dialog."""
    load_libraries()
    from rgd_desktop.files import case, schedule

    # Stamped first, so that a change made during the reading is noticed afterwards.
    stamp = stamp_of(path)
    if schedule.is_schedule_workbook(path):
        saved = schedule.open_schedule(path, stop=stop)
        return Opened(check_tables(saved.tables), Source(path, stamp, False), saved.result)
    # A saved mapping comes first: it may correct a reading that looks sound without it.
    mapped = case.remembered_tables(path)
    if mapped is not None and case.has_own_content(path):
        return Opened(check_tables(mapped), Source(path, stamp, False))
    return Opened(check_tables(case.read_tables(path)), Source(path, stamp, _is_savable(path)))


def open_imported(tables: CaseTables, path: Path) -> Opened:
    return Opened(check_tables(tables), Source(path, stamp_of(path), False))


def open_template() -> Opened:
    load_libraries()
    from rgd_desktop.files.case import blank_template

    return Opened(check_tables(blank_template()), None)


def _is_savable(path: Path) -> bool:
    is_workbook = path.suffix.lower() == ".xlsx" and network_format(path) is None
    return is_workbook and path.resolve() not in sample_paths()
