"""From a `Case` back to tables."""

from typing import Any

import numpy as np

from rgd_desktop.files.case.day_clock import moment_text
from rgd_desktop.files.cells import name_cell
from rgd_desktop.files.schema import (
    BUSES,
    COST_STEPS,
    ELEMENT_SHEETS,
    INTERFACE_LINES,
    SETTINGS,
    SHEETS,
    Field,
    Kind,
)
from rgd_desktop.files.tables import CaseTables, Cell, Table, cell_of, make_table
from solver.data.case import Case

# A farm with all of its prices blank would get the default ones. A weight shows a line's direction.
_ALWAYS_WRITTEN = ("planned_curtailment_cost", "realtime_curtailment_cost", "weight")


def tables_from_case(case: Case) -> CaseTables:
    """Tables that build into the same case."""
    tables = CaseTables()
    for setting in SETTINGS:
        value: Any = getattr(case, setting.key, tables.setting(setting.title))
        if setting.kind is Kind.FLAG:
            value = cell_of(setting, value)
        elif setting.kind is Kind.MOMENT:
            value = value and moment_text(value)
        tables = tables.with_setting(setting.title, None if value == "" else value)
    records = {sheet: getattr(case, sheet.part) for sheet in ELEMENT_SHEETS[1:]}
    for sheet, record in (records | {INTERFACE_LINES: case.interfaces.members}).items():
        rows = tuple(zip(*(_column(case, record, field) for field in sheet.fields), strict=True))
        tables = tables.with_table(Table(sheet.name, tables[sheet].columns, rows))
    tables = tables.with_tables([_buses(case), _cost_steps(case)])
    tables = tables.with_changes(case.changes).with_pins(case.pins)
    for remedy in case.remedies:
        tables = tables.with_remedy(remedy)
    loaded = np.flatnonzero(case.demand.any(axis=1)).tolist() or [0]
    names, farms = [case.buses.names[k] for k in loaded], case.renewables
    tables = tables.with_series("Demand", names, case.demand[loaded])
    for band in ("Forecast", "Lower", "Upper") if len(farms) else ():
        tables = tables.with_series(band, farms.names, getattr(farms, band.lower()))
    if not case.commitment.all():
        tables = tables.with_series("Commitment", case.units.names, case.commitment)
    return tables


def _column(case: Case, record: Any, field: Field) -> list[Cell]:
    values = getattr(record, field.key)
    if field.refers_to:
        return [name_cell(getattr(case, SHEETS[field.refers_to].part).names[k]) for k in values]
    if field.kind in (Kind.LABEL, Kind.TEXT):
        return [name_cell(name) if name else None for name in values]
    if (values == field.default).all() and field.key not in _ALWAYS_WRITTEN:
        return [None] * len(values)
    return [cell_of(field, value) for value in values.tolist()]


def _buses(case: Case) -> Table:
    buses = case.buses
    ends = np.column_stack([case.lines.from_bus, case.lines.to_bus]).ravel().tolist()
    implied = list(dict.fromkeys(ends or [0])) == list(range(len(buses)))
    if implied and not buses.titles and buses.coordinates is None:
        return make_table(BUSES.name)
    records: list[dict[str, Cell]] = [{"Bus": name_cell(name)} for name in buses.names]
    for k, record in enumerate(records):
        if buses.titles:
            record["Name"] = buses.titles[k] or None
        if buses.coordinates is not None and np.isfinite(buses.coordinates[k]).all():
            record["X"], record["Y"] = buses.coordinates[k]
    return make_table(BUSES.name, records)


def _cost_steps(case: Case) -> Table:
    units, steps = case.units, case.units.cost_steps
    costs, reached = units.cost.tolist(), {}
    for step in np.lexsort((steps.start, steps.unit)):
        unit = steps.unit[step]
        costs[unit] += steps.rise[step]
        reached[unit, steps.start[step]] = costs[unit]
    rows = ((name_cell(units.names[unit]), start, cost) for (unit, start), cost in reached.items())
    return make_table(COST_STEPS.name).with_rows(rows)
