"""What is out of service or derated during the day, and the losses that N-1 security omits."""

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.columns import Column, Place, TableData, runs_text
from rgd_desktop.reporting.elements import KIND_OF_PART, Kind, element_of
from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Bools
from solver.data.case import Case

_LIMITS = {
    "maximum": "Max",
    "minimum": "Min",
    "limit": "Limit",
    "emergency_limit": "Emergency limit",
    "capacity": "Capacity",
    "charge_limit": "Charge limit",
    "discharge_limit": "Discharge limit",
    "energy": "Energy",
}


def outage_table(case: Case) -> TableData:
    """One row for each other value that an element has, after later changes have won."""
    day, rows, places = Timetable.of(case), [], []
    changed = dict.fromkeys(
        (change.part, change.name, change.attribute)
        for change in case.changes
        if change.part in KIND_OF_PART and change.attribute in ("in_service", *_LIMITS)
    )
    for part, name, column in changed:
        table = getattr(case, part)
        element = element_of(case, KIND_OF_PART[part], table.names.index(name))
        values = case.by_period(part, column)[element.index]
        usual = True if column == "in_service" else getattr(table, column)[element.index]
        given = case.changed(part, column)[element.index]
        differs = (given != usual) & ~(np.isnan(given) & np.isnan(usual))
        for value in dict.fromkeys(values[differs].tolist()):
            periods = np.flatnonzero(differs & (values == value)).tolist()
            title = words.line_name(case, element.index) if element.kind is Kind.LINE else name
            what = "Out of service" if column == "in_service" else _derate(column, value, usual)
            rows.append((f"{element.kind.capitalize()} {title}", what, runs_text(day, periods)))
            places.append(Place(element, periods[0]))
    order = sorted(
        range(len(rows)), key=lambda k: (rows[k][1] != "Out of service", places[k].period)
    )
    columns = [
        Column(header, [rows[k][field] for k in order])
        for field, header in enumerate(("Element", "Change", "Periods"))
    ]
    note = "For part of the day. What is out of service all day is left out of the case."
    return TableData("Outages and derates", columns, [places[k] for k in order], note)


def unsecured_table(case: Case, splitting: Bools) -> TableData:
    """`splitting` is [line, period]: whether the line's loss would split the grid."""
    day, lines, reasons, periods = Timetable.of(case), [], [], []
    closed, studied = (case.by_period("lines", column) for column in ("in_service", "contingency"))
    for reason, omitted in (
        ("Exempt: its Contingency is no", closed & ~studied),
        ("Its loss would split the grid", closed & studied & splitting),
    ):
        for line in np.flatnonzero(omitted.any(axis=1) & case.n1_security).tolist():
            lines.append(line)
            reasons.append(reason)
            periods.append(np.flatnonzero(omitted[line]).tolist())
    columns = [
        Column("Line", [words.line_name(case, line) for line in lines]),
        Column("Why it is not studied", reasons),
        Column("Periods", ["all" if len(t) == day.periods else runs_text(day, t) for t in periods]),
    ]
    places = [
        Place(element_of(case, Kind.LINE, line), when[0])
        for line, when in zip(lines, periods, strict=True)
    ]
    note = "N-1 security does not cover the loss of these lines."
    return TableData("Losses not secured", columns, places, note, "Every line's loss is secured.")


def _derate(column: str, value: float, usual: float) -> str:
    def shown(amount: float) -> str:
        if not np.isfinite(amount):
            return "no limit"
        return words.energy(amount) if column == "energy" else words.power(amount)

    return f"{_LIMITS[column]} {shown(value)}" + (
        "" if np.isnan(usual) else f", usually {shown(usual)}"
    )
