"""Warnings on a commitment that was typed, or kept from another day. A solve does not mend it."""

import numpy as np

from rgd_desktop.files.case.columns import Report
from rgd_desktop.files.case.series import Series
from rgd_desktop.files.problems import Severity
from solver.audit.devices.units import Units
from solver.data.case import Case
from solver.data.schedule import Plan

# Hours: the rounding of a period length such as 0.3333.
_TOLERANCE = 0.01


def warn_of_broken_rules(case: Case, sheet: Series, report: Report) -> None:
    none, farms = np.zeros(case.commitment.shape), case.renewables.forecast
    plan = Plan(
        commitment=case.commitment,
        output=none,
        reserve_up=none,
        reserve_down=none,
        caps=farms,
        scheduled_renewables=farms,
    )
    for rule in Units(case, plan).commitment_rules() if sheet.rows else ():
        for unit, period in np.argwhere(rule.excess > _TOLERANCE).tolist():
            name = case.units.names[unit]
            fault = rule.sentence.format(name, f"{rule.excess[unit, period]:.3g} {rule.unit}")
            cause, remedy = f"In period {period + 1}, {fault}.", "Correct it, or commit the units."
            place = sheet.rows[period], sheet.columns[name]
            report.add(Severity.WARNING, sheet.table, cause, remedy, *place)
