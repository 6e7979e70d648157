"""From a path to tables, or to a case."""

from pathlib import Path

from rgd_desktop.files.case.build import build_case
from rgd_desktop.files.case.writing import tables_from_rows
from rgd_desktop.files.fields import SHEETS
from rgd_desktop.files.problems import CaseError, Problem
from rgd_desktop.files.sheets import read_source
from rgd_desktop.files.tables import CaseTables
from solver.case import Case


def read_tables(path: Path) -> CaseTables:
    if path.suffix.lower() == ".m":
        from rgd_desktop.files.matpower import read_matpower

        return read_matpower(path)
    return tables_from_rows(read_source(path).sheets)


def load_case(path: Path) -> tuple[CaseTables, Case, tuple[Problem, ...]]:
    """The tables, the case, and its warnings and notes. Raises `CaseError` if it has errors."""
    tables = read_tables(path)
    case, problems = build_case(tables)
    if case is None:
        raise CaseError(problems)
    return tables, case, problems


def read_case(path: Path) -> Case:
    """Raises `CaseError`, which lists every problem, if the case has errors."""
    return load_case(path)[1]


def has_own_content(path: Path) -> bool:
    source = read_source(path)
    return source.has_formulas or not set(source.sheets) <= set(SHEETS)
