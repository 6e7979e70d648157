"""From a `Case` back to tables."""

from math import isfinite

import numpy as np

from rgd_desktop.files.cells import name_cell
from rgd_desktop.files.schema import BUSES, COST_STEPS, ELEMENT_SHEETS, SETTINGS, Field, Kind, Sheet
from rgd_desktop.files.tables import CaseTables, Cell, Table, make_table
from solver.data.case import Case


def tables_from_case(case: Case) -> CaseTables:
    """Tables that build into the same case."""
    tables = CaseTables()
    for setting in SETTINGS:
        value = getattr(case, setting.key, tables.setting(setting.title))
        if setting.kind is Kind.FLAG:
            value = "yes" if value else "no"
        tables = tables.with_setting(setting.title, None if value == "" else value)
    for sheet in ELEMENT_SHEETS[1:]:
        rows = tuple(zip(*(_column(case, sheet, field) for field in sheet.fields), strict=True))
        tables = tables.with_table(Table(sheet.name, tables[sheet].columns, rows))
    tables = tables.with_table(_buses(case)).with_table(_cost_steps(case))
    loaded = np.flatnonzero(case.demand.any(axis=1)).tolist() or [0]
    tables = tables.with_series(
        "Demand", [case.buses.names[k] for k in loaded], case.demand[loaded]
    )
    farms = case.renewables
    for sheet in ("Forecast", "Lower", "Upper") if len(farms) else ():
        tables = tables.with_series(sheet, farms.names, getattr(farms, sheet.lower()))
    if not case.commitment.all():
        tables = tables.with_series("Commitment", case.units.names, case.commitment)
    return tables


def _column(case: Case, sheet: Sheet, field: Field) -> list[Cell]:
    elements = getattr(case, sheet.part)
    if field.kind is Kind.FLAG:
        return [None] * len(elements)
    values = getattr(elements, field.key)
    if field.key == "names":
        return [name_cell(name) for name in values]
    if field.refers_to:
        return [name_cell(case.buses.names[bus]) for bus in values]
    if (values == field.default).all():
        return [None] * len(elements)
    return [value if isfinite(value) else None for value in values.astype(float).tolist()]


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
    records = (
        {"Unit": name_cell(units.names[unit]), "From (MW)": start, "Cost ($/MWh)": cost}
        for (unit, start), cost in reached.items()
    )
    return make_table(COST_STEPS.name, records)
