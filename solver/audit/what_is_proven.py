"""What an audit that passed has proven, and what it has not, in plain words."""

from collections.abc import Iterator

import numpy as np

from solver.audit.devices import DEVICES
from solver.audit.findings import mw_tolerance
from solver.audit.monitored_flows import MonitoredFlows
from solver.data.case import Case
from solver.data.result import AuditReport
from solver.words import listing


def what_is_proven(
    case: Case, report: AuditReport, total: float, worst_day: bool, calls: bool
) -> Iterator[str]:
    yield from (device.promise for device in DEVICES if len(getattr(case, device.part)))
    limits = "line and interface" if len(case.interfaces) else "line"
    sentences = (
        (len(case.requirements), "Contingency reserve meets each requirement."),
        (case.pins, "Each pinned value is kept."),
        (True, f"As scheduled, supply meets demand, and each {limits} keeps its limit."),
        (True, "For every outcome in the uncertainty set, a re-dispatch does the same."),
        (case.n1_security, "In both, emergency limits hold after the loss of any studied line."),
        (calls, "This holds with quick-start units called as the schedule lists them."),
        (np.isfinite(total), f"No day in the set costs more than ${total:,.2f}."),
        (True, f"The costliest day that the audit found costs ${report.cost_at_least:,.2f}."),
        (worst_day, "The worst day shown lies in the set, and its re-dispatch works."),
        (True, f"No outcome was sampled. Limits hold to within {mw_tolerance(case):.2g} MW."),
    )
    yield from (sentence for applies, sentence in sentences if applies)


def what_is_not(case: Case, monitored: MonitoredFlows) -> Iterator[str]:
    yield "The lower bound, the gap and the prices. These rest on the solver's own proof."
    yield "Outcomes outside the band or the budgets, and errors in demand."
    if not case.n1_security:
        yield "Security against the loss of a line: N-1 security is off."
    elif skipped := monitored.skipped():
        yield f"Losses that would split the grid: {listing(skipped)}."
    yield "Flows after the loss of a unit, a link or two lines."
    yield "Voltages, reactive power, losses and stability: the power flow is DC."
