"""Giving a grid what its model lacks: the units' offers, and which of them are renewables."""

import datetime as dt
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from rgd_desktop.files.case.remembered import remembered_mapping
from rgd_desktop.files.cells import folded, is_no, label
from rgd_desktop.files.importers.changes import with_series_renewed
from rgd_desktop.files.importers.interpret import Reading, interpret
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.importers.roles import UNIT_DATA
from rgd_desktop.files.problems import LayoutError, Problem, Severity, refusal
from rgd_desktop.files.schema import (
    CHANGES,
    COMMITMENT,
    COST_STEPS,
    PINS,
    RENEWABLES,
    UNITS,
    referred_sheet,
)
from rgd_desktop.files.sheets import read_source
from rgd_desktop.files.tables import CaseTables
from solver.words import listing


def with_offers(
    tables: CaseTables, path: Path, mapping: Mapping | None = None, day: dt.date | None = None
) -> CaseTables:
    """Raises `LayoutError` if the file needs answers."""
    source = read_source(path)
    mapping = mapping or remembered_mapping(source, path)
    return with_offers_read(tables, interpret(source, mapping, day, tables, offers=True), path)


def with_offers_read(tables: CaseTables, reading: Reading, path: Path) -> CaseTables:
    if reading.questions or reading.errors:
        raise LayoutError([*reading.questions, *reading.errors])
    roles = {sheet.role for sheet in reading.mapping.sheets}
    if roles.isdisjoint([UNIT_DATA, COST_STEPS.name]) and not reading.changes:
        cause = f"{path.name} holds no offers."
        remedy = "Give it the columns Unit and Cost ($/MWh)."
        raise LayoutError([Problem(Severity.ERROR, cause, remedy)])
    tables = tables.with_table(reading.tables[UNITS]).with_table(reading.tables[COST_STEPS])
    tables = with_series_renewed(tables, reading.changes)
    joined = Problem(Severity.NOTE, f"The offers in {path.name} are joined to the units by name.")
    return tables.with_notes([joined, *reading.tables.notes])


def units_without_cost(tables: CaseTables) -> list[str]:
    running = (unit for unit in tables[UNITS].records() if not is_no(unit["in_service"]))
    return [label(unit["names"]) for unit in running if unit["names"] and unit["cost"] is None]


def matching_units(tables: CaseTables, patterns: Sequence[str]) -> list[str]:
    """Those whose name or technology matches, where * stands for any letters."""
    names, found = tables[UNITS].names(), []
    kinds = zip(names, tables[UNITS].cells_of("technology"), strict=True)
    texts = [(name, folded(text)) for name, kind in kinds for text in (name, kind)]
    for pattern in map(folded, patterns):
        matches = [name for name, text in texts if text == pattern or fnmatchcase(text, pattern)]
        if not matches:
            cause = f'No unit has the name or the technology "{pattern}".'
            raise refusal(cause, f"The units are {listing(names)}.")
        found += matches
    return list(dict.fromkeys(found))


def with_renewables(tables: CaseTables, names: Sequence[str]) -> CaseTables:
    """Move these units to the Renewables. They then need a forecast."""
    units, chosen = tables[UNITS], set(names)
    moved = [unit for unit in units.records() if label(unit["names"]) in chosen]
    farms = tables[RENEWABLES].with_records(unit | {"capacity": unit["maximum"]} for unit in moved)
    rest = units.without_rows(k for k, name in enumerate(units.names()) if name in chosen)
    tables, commitment = tables.with_tables([farms, rest]), tables[COMMITMENT]
    columns = [k for k, title in enumerate(commitment.columns) if k and title in chosen]
    tables = tables.with_table(commitment.without_columns(columns))
    cause = f"Marked as renewables: {listing(names)}."
    notes = [Problem(Severity.NOTE, cause, table=RENEWABLES.name)]
    for sheet in (COST_STEPS, CHANGES, PINS):
        gone = [
            k
            for k, row in enumerate(tables[sheet].rows)
            for field, cell in zip(sheet.fields, row, strict=True)
            if label(cell) in chosen and referred_sheet(sheet, field, label(row[0])) is UNITS
        ]
        tables = tables.with_table(tables[sheet].without_rows(gone))
        if gone and sheet is not COST_STEPS:
            cause = f"The rows of {sheet.name} for the units that are now renewables are removed."
            notes.append(Problem(Severity.WARNING, cause, "Enter again any that still holds."))
    if idle := listing([label(unit["names"]) for unit in moved if is_no(unit["in_service"])]):
        cause = f"These renewables are out of service, so their forecast is not used: {idle}."
        remedy = "Set In service to yes for those that run."
        notes.append(Problem(Severity.WARNING, cause, remedy, table=RENEWABLES.name))
    return tables.with_notes(notes)
