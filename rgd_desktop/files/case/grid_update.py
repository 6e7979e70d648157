"""Taking the grid from a newer model, and keeping all that the user has added to the old one."""

from pathlib import Path

from rgd_desktop.files.case.reading import read_tables
from rgd_desktop.files.cells import Cell, label
from rgd_desktop.files.networks.child_process import ManyDays
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import (
    BUSES,
    COST_STEPS,
    DEMAND,
    LINES,
    LINKS,
    RENEWABLES,
    STORAGE,
    UNITS,
    Sheet,
)
from rgd_desktop.files.tables import CaseTables, make_table
from solver.words import listing

_Rows = dict[str, dict[str, Cell]]
_OF_THE_GRID = {
    BUSES: ("titles", "x", "y", "region"),
    LINES: tuple(field.key for field in LINES.fields if field.key not in ("names", "contingency")),
    UNITS: ("bus", "minimum", "maximum", "in_service"),
    # A model's status of a farm, and its flow on a link, are those of one moment.
    RENEWABLES: ("bus", "capacity"),
    STORAGE: ("bus", "charge_limit", "discharge_limit", "energy"),
    LINKS: ("from_bus", "to_bus", "in_service"),
}
_BLANK_IS_A_VALUE = ("limit", "tap", "shift")
_BASE_POWER = "Base power (MVA)"
# A unit keeps its offer, in case it returns. A battery or a farm may be the user's own.
_FATES = {LINES: "are removed", UNITS: "are now out of service"}


def with_grid_from(tables: CaseTables, path: Path) -> CaseTables:
    try:
        return with_grid(tables, read_tables(path))
    except ManyDays as error:
        return with_grid(tables, read_tables(path, day=error.days[0]))


def with_grid(tables: CaseTables, model: CaseTables) -> CaseTables:
    """Elements are matched by name. Offers, series, changes and settings stay."""
    old, new = (
        {sheet: _by_name(case, sheet) for sheet in _OF_THE_GRID} for case in (tables, model)
    )
    for name in old[RENEWABLES].keys() & new[UNITS].keys() - old[UNITS].keys():
        unit = new[UNITS].pop(name)
        new[RENEWABLES][name] = unit | {"capacity": unit["maximum"]}
    for name in old[UNITS].keys() & new[RENEWABLES].keys() - old[RENEWABLES].keys():
        farm = new[RENEWABLES].pop(name)
        new[UNITS][name] = farm | {"maximum": farm["capacity"]}
    notes = list(model.notes)
    for sheet, keys in _OF_THE_GRID.items():
        absent = [name for name in old[sheet] if name not in new[sheet]]
        for name, row in new[sheet].items():
            given = (key for key in keys if row.get(key) is not None or key in _BLANK_IS_A_VALUE)
            taken = {key: row.get(key) for key in given}
            old[sheet][name] = old[sheet][name] | taken if name in old[sheet] else row
        if absent and sheet is not BUSES:
            notes.append(_handle_absent(sheet, old[sheet], absent))
    used = {*tables[DEMAND].columns[1:], *new[BUSES]}
    for sheet, rows in old.items():
        used |= {label(row[f.key]) for f in sheet.fields if f.refers_to for row in rows.values()}
    old[BUSES] = {name: row for name, row in old[BUSES].items() if name in used}
    added = old[UNITS].keys() - tables[UNITS].names()
    steps = [row for row in model[COST_STEPS].rows if label(row[0]) in added]
    updated = tables.with_table(tables[COST_STEPS].with_rows(steps)).with_tables(
        make_table(sheet.name).with_records(rows.values()) for sheet, rows in old.items()
    )
    if loaded := [bus for bus in model[DEMAND].columns[1:] if bus not in tables[DEMAND].columns]:
        cause = f"These buses have load in the new model, and no Demand here: {listing(loaded)}."
        notes.append(Problem(Severity.WARNING, cause, "Add their columns.", table=DEMAND.name))
    updated = updated.with_setting(_BASE_POWER, model.setting(_BASE_POWER))
    return updated.with_notes(notes)


def _by_name(tables: CaseTables, sheet: Sheet) -> _Rows:
    """A row whose name is taken, as one out of service may be, is kept under another key."""
    rows: _Rows = {}
    for k, row in enumerate(tables[sheet].records()):
        name = label(row["names"])
        rows[f"{name} (row {k + 2})" if name in rows else name] = row
    return rows


def _handle_absent(sheet: Sheet, rows: _Rows, absent: list[str]) -> Problem:
    for name in absent:
        if sheet is LINES:
            del rows[name]
        elif sheet is UNITS:
            rows[name]["in_service"] = "no"
    fate = _FATES.get(sheet, "are kept")
    cause = f"These are not in the new model, and {fate}: {listing(absent)}."
    return Problem(Severity.WARNING, cause, "Check that this is right.", table=sheet.name)
