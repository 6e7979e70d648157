"""What is out of service or derated during the day, and the losses that N-1 security omits."""

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.columns import Place, TableData, runs_text, text_columns
from rgd_desktop.reporting.element_reference import KIND_OF_PART, Kind, element_of, element_title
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
    day, found = Timetable.of(case), []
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
            what = "Out of service" if column == "in_service" else _derate(column, value, usual)
            row = element_title(case, element), what, runs_text(day, periods)
            found.append((column != "in_service", Place(element, periods[0]), row))
    found.sort(key=lambda each: (each[0], each[1].period))
    columns = text_columns(("Element", "Change", "Periods"), (row for *_, row in found))
    note = "For part of the day. What is out of service all day is left out of the case."
    return TableData("Outages and derates", columns, [place for _, place, _ in found], note)


def unsecured_table(case: Case, splitting: Bools) -> TableData:
    """`splitting` is [line, period]: whether the line's loss would split the grid."""
    day, rows, places = Timetable.of(case), [], []
    closed, studied = (case.by_period("lines", column) for column in ("in_service", "contingency"))
    for reason, omitted in (
        ("Exempt: its Contingency is no", closed & ~studied),
        ("Its loss would split the grid", closed & studied & splitting),
    ):
        for line in np.flatnonzero(omitted.any(axis=1) & case.n1_security).tolist():
            periods = np.flatnonzero(omitted[line]).tolist()
            when = "all" if len(periods) == day.periods else runs_text(day, periods)
            rows.append((words.line_name(case, line), reason, when))
            places.append(Place(element_of(case, Kind.LINE, line), periods[0]))
    columns = text_columns(("Line", "Why it is not studied", "Periods"), rows)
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
