"""Reads a MATPOWER case file into case tables, without MATLAB."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rgd_desktop.files.matpower.conversion import Conversion
from rgd_desktop.files.matpower.script import CaseScript
from rgd_desktop.files.matpower.statements import ScriptError
from rgd_desktop.files.problems import CaseError, Problem, Severity, refusal
from rgd_desktop.files.sheets import read_bytes
from rgd_desktop.files.sheets.text import decode
from rgd_desktop.files.tables import CaseTables
from solver.checks import check_sizes

_LEAST_COLUMNS = {"bus": 13, "gen": 10, "branch": 11, "gencost": 4, "dcline": 11, "dclinecost": 4}
_SAVE_AGAIN = "Correct the file, or load it in MATPOWER and write it again with savecase."


def read_matpower(path: Path) -> CaseTables:
    """One period and no renewables. Wrong values stay in the cells; damage raises `CaseError`."""
    try:
        script = CaseScript(decode(read_bytes(path))[0])
    except ScriptError as error:
        raise refusal(str(error), _SAVE_AGAIN, f"{path.name}, line {error.line}") from None
    if faults := list(_missing(script)) or list(_misshapen(script)):
        raise CaseError(Problem(Severity.ERROR, *fault, path.name) for fault in faults)
    for name in _LEAST_COLUMNS:
        script.matrices.setdefault(name, np.zeros((0, 0)))
    with np.errstate(all="ignore"):
        tables = Conversion(script).tables()
    return tables.with_setting("Name", path.stem).with_setting("Source", f"MATPOWER {path.name}")


def _missing(script: CaseScript) -> Iterator[tuple[str, str]]:
    absent = [name for name in ("baseMVA", "bus", "gen", "branch") if name not in script.matrices]
    if absent:
        yield f"This is not a whole MATPOWER case: it has no {', '.join(absent)}.", _SAVE_AGAIN
    version = script.other_fields.get("version", "2").strip("'\"")
    if version not in ("1", "2"):
        yield f"Version {version[:20]} of MATPOWER's format is not known.", "Save it as version 2."


def _misshapen(script: CaseScript) -> Iterator[tuple[str, str]]:
    matrices = script.matrices
    if matrices["baseMVA"].size != 1:
        yield "baseMVA is not a single number.", _SAVE_AGAIN
    for name, least in _LEAST_COLUMNS.items():
        rows, columns = matrices[name].shape if name in matrices else (0, 0)
        if rows and columns < least:
            yield f"{name} has {columns} columns, and needs at least {least}.", _SAVE_AGAIN
        if not rows and name in ("bus", "gen"):
            yield f"{name} is empty.", _SAVE_AGAIN
    buses, lines, units = (len(matrices[name]) for name in ("bus", "branch", "gen"))
    costs = len(matrices.get("gencost", ()))
    if costs not in (0, units, 2 * units):
        yield f"gencost has {costs:,} rows, but gen has {units:,}.", "Give one row for each unit."
    links, costs = (len(matrices.get(name, ())) for name in ("dcline", "dclinecost"))
    if costs not in (0, links):
        yield f"dclinecost has {costs:,} rows, but dcline has {links:,}.", "Give one for each."
    # Rows out of service do not count against the limits, so only a clear excess is refused here.
    if any(check_sizes(buses=buses, lines=lines // 2, units=units // 2)):
        for finding in check_sizes(buses=buses, lines=lines, units=units):
            yield finding.cause, finding.remedy
