"""From a path to tables, or to a case."""

import datetime as dt
from pathlib import Path

from rgd_desktop.files.case.build import build_case, valid_case
from rgd_desktop.files.case.kept_prices import KEPT_PRICES, with_kept_prices
from rgd_desktop.files.case.writing import IN_SCHEDULE, tables_from_rows
from rgd_desktop.files.cells import label
from rgd_desktop.files.importers.interpret import Reading, interpret
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.importers.roles import TOTAL
from rgd_desktop.files.importers.time_direction import field_of
from rgd_desktop.files.networks.child_process import read_network
from rgd_desktop.files.networks.formats import network_format
from rgd_desktop.files.problems import CaseError, LayoutError, Problem, Severity, refusal
from rgd_desktop.files.schema import PERIOD, SHEETS
from rgd_desktop.files.sheets import Rows, read_source
from rgd_desktop.files.tables import CaseTables
from solver.data.case import Case


def read_tables(
    path: Path, mapping: Mapping | None = None, day: dt.date | None = None
) -> CaseTables:
    """Wrong values stay in their cells. Raises `LayoutError` if the layout needs answers."""
    if path.suffix.lower() == ".m":
        from rgd_desktop.files.matpower import read_matpower

        return (mapping or Mapping()).filling(read_matpower(path))
    # A mapping with sheets is for reading the tables one by one, as they were when it was made.
    if (kind := network_format(path)) and not (mapping and mapping.sheets and _holds_tables(path)):
        return (mapping or Mapping()).filling(read_network(path, kind, day))
    source = read_source(path)
    if source.is_text and not path.is_dir():
        cause = f"{path.name} is one table, and a case needs several."
        raise refusal(cause, "Open the folder that holds the CSV files.")
    if {"Summary", f"{IN_SCHEDULE}Units"} <= set(source.sheets):
        return carried_tables(source.sheets)
    tables = settled_tables(interpret(source, mapping, day))
    if kind:
        cause = f"This is a {kind.value} model, and the mapping may misread its units and series."
        return tables.with_notes([Problem(Severity.WARNING, cause, "Open it with no mapping.")])
    return tables


def carried_tables(sheets: dict[str, Rows]) -> CaseTables:
    """The case inside an exported schedule, as it was solved."""
    kept = sheets.get(IN_SCHEDULE + KEPT_PRICES, [])[1:]
    return with_kept_prices(tables_from_rows(sheets, IN_SCHEDULE), kept)


def is_grid_model(path: Path) -> bool:
    """Whether another tool's format fixes what the file means, so that it needs no mapping."""
    return path.suffix.lower() == ".m" or network_format(path) is not None


def _holds_tables(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() == ".xlsx"


def settled_tables(reading: Reading) -> CaseTables:
    if not reading.is_settled:
        raise LayoutError(all_problems(reading))
    return reading.tables


def all_problems(reading: Reading) -> list[Problem]:
    """Faults in a sheet still in question are held back, as they may be the suggestion's."""
    unsure = {problem.sheet for problem in reading.questions}
    found = [problem for problem in build_case(reading.tables)[1] if problem.sheet not in unsure]
    return [*reading.questions, *reading.errors, *found]


def read_case(path: Path) -> Case:
    """Raises `CaseError`, which lists every problem, if the case has errors."""
    return valid_case(read_tables(path))[0]


def has_own_content(path: Path) -> bool:
    """Whether saving a case over this file would lose formulas, sheets, columns or a layout."""
    try:
        source = read_source(path)
    except CaseError:
        return path.exists()
    sheets = {name: rows for name, rows in source.sheets.items() if rows}
    if source.has_formulas or source.is_text or any(source.marks.values()):
        return True
    return not all(name in SHEETS and _is_standard(name, rows) for name, rows in sheets.items())


def _is_standard(name: str, rows: Rows) -> bool:
    header, *body = rows
    if not SHEETS[name].is_series:
        return set(header) <= {field.title for field in SHEETS[name].fields}
    has_words = any(isinstance(cell, str) for row in body for cell in row[1:])
    has_total = any(field_of(label(cell), TOTAL) for cell in (header[-1], rows[-1][0]))
    return header[0] == PERIOD.title and None not in header and not has_words and not has_total
