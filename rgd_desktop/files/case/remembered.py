"""Mappings kept for the user, so that tomorrow's file opens without questions."""

import hashlib
from pathlib import Path

from rgd_desktop.files.atomic import make_folder
from rgd_desktop.files.case.reading import is_grid_model, settled_tables
from rgd_desktop.files.importers.interpret import interpret, undated
from rgd_desktop.files.importers.mapping import Mapping, load_mapping, save_mapping
from rgd_desktop.files.problems import CaseError, Problem, Severity
from rgd_desktop.files.sheets import Source, read_source
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import user_folder


def remember(source: Source, mapping: Mapping, series: Path | None = None) -> None:
    path = _mapping_path(source, series)
    make_folder(path.parent)
    save_mapping(mapping, path)


def remembered_mapping(source: Source, series: Path | None = None) -> Mapping | None:
    """The mapping last used for a file with these sheets.

    Wind and load may both come on a Sheet1, so a file of `series` is known by its name too.
    """
    try:
        return load_mapping(_mapping_path(source, series))
    except CaseError:
        return None


def remembered_tables(path: Path) -> CaseTables | None:
    """None unless a remembered mapping reads this file with nothing left to ask."""
    if is_grid_model(path):
        return None
    source = read_source(path)
    if (mapping := remembered_mapping(source)) is None:
        return None
    try:
        tables = settled_tables(interpret(source, mapping))
    except CaseError:
        return None
    cause = "Read with the mapping that you last used for a file with these sheets."
    return tables.with_notes([Problem(Severity.WARNING, cause, "To change it, import the file.")])


def _mapping_path(source: Source, series: Path | None) -> Path:
    names = "\n".join(sorted(map(undated, [*source.sheets, *([series.name] if series else [])])))
    return user_folder() / "mappings" / f"{hashlib.sha256(names.encode()).hexdigest()[:16]}.json"
