"""Auditing a schedule workbook against a case."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.hashes import case_hash
from rgd_desktop.files.schedule.reading import is_whole, read_plan, read_schedule
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from solver.audit import Auditor
from solver.audit.findings import Rule, breaches, mw_tolerance
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import AuditReport, relative_gap
from solver.data.schedule import Plan, Schedule


@dataclass(frozen=True)
class Verdict:
    audit: AuditReport
    total_cost: float
    """As the workbook states it."""
    notes: tuple[str, ...] = ()


def verify_schedule(
    case: Case, path: Path, *, any_commitment: bool = False, clock: Clock | None = None
) -> Verdict:
    """With `any_commitment`, the case leaves open which units run."""
    sheets = ScheduleSheets(path)
    schedule = read_schedule(sheets, case) if is_whole(sheets) else None
    plan = read_plan(sheets, case) if schedule is None else schedule.plan
    notes = []
    chosen = sheets.text(summary.COMMITMENT).startswith(summary.CHOSEN)
    if (any_commitment or chosen) and (plan.commitment != case.commitment).any():
        case = replace(case, commitment=plan.commitment)
        notes.append("The schedule has its own commitment, and is audited with that one.")
    saved_hash = sheets.text(summary.CASE_HASH)
    if sheets.text(summary.VERSION) and saved_hash != case_hash(case, like=saved_hash):
        notes.append(
            "The case differs from the one that was solved, so the schedule's lower bound and "
            "gap are not proven for it."
        )
    report = audit_sheets(sheets, case, plan, schedule, clock)
    return Verdict(report, sheets.number(summary.TOTAL_COST), tuple(notes))


def audit_sheets(
    sheets: ScheduleSheets, case: Case, plan: Plan, schedule: Schedule | None, clock: Clock | None
) -> AuditReport:
    """The engine's audit, and then the figures that follow from the audited ones."""
    total, bound = sheets.number(summary.TOTAL_COST), sheets.optional_number(summary.LOWER_BOUND)
    worst_case = sheets.series(layout.WORST_CASE, case)
    derived = (*_curtailment_faults(sheets, case, plan), *_gap_faults(sheets, total, bound))
    sheets.require_readable()
    if schedule is None:
        report = Auditor(case).check(
            plan, total_cost=total, lower_bound=bound, worst_case=worst_case, clock=clock
        )
    else:
        report = Auditor(case).check_schedule(schedule, bound, clock)
    return replace(report, faults=report.faults + derived)


def _curtailment_faults(sheets: ScheduleSheets, case: Case, plan: Plan) -> Iterator[str]:
    if sheets.has_sheet(layout.CURTAILMENT.sheet):
        farms = case.renewables
        error = np.abs(sheets.series(layout.CURTAILMENT, case) - (farms.upper - plan.caps))
        rule = "the curtailment shown for {} differs by {} from Upper less its cap"
        yield from breaches([Rule("curtailment", rule, farms.names, error)], mw_tolerance(case))


def _gap_faults(sheets: ScheduleSheets, total: float, bound: float | None) -> Iterator[str]:
    shown, due = sheets.optional_number(summary.GAP), relative_gap(total, bound)
    # A gap that is rounded, or wider than the bounds make it, misleads nobody.
    if shown is not None and due is not None and due > 1.01 * shown + 1e-6:
        yield f"The gap is shown as {shown:.4%}, but the two bounds make it {due:.4%}."
