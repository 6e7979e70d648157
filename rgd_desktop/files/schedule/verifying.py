"""Auditing a schedule workbook against a case.

The audit proves the schedule. The export's tables are then built again from it and compared with
the workbook, so that each figure is either checked or named as not checked.
"""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from rgd_desktop.files.case import build_case
from rgd_desktop.files.case.kept_prices import with_defaults_of
from rgd_desktop.files.case.reading import carried_tables
from rgd_desktop.files.case.writing import IN_SCHEDULE
from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.comparing import Comparison
from rgd_desktop.files.schedule.hashes import case_hash, result_hash
from rgd_desktop.files.schedule.records import read_plan, read_result, read_schedule
from rgd_desktop.files.schedule.result_tables import result_tables
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from solver.audit import Auditor, commitment_faults, mw_tolerance
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import AuditReport, Result, Status, relative_gap
from solver.data.schedule import Schedule

# Only the solve can vouch for these. The Result hash shows whether the first two were edited.
_FROM_THE_SOLVE = (
    *(summary.LOWER_BOUND, summary.GAP_ASKED, summary.CAPS_SETTLED),
    *(summary.TIME_LIMIT, summary.SOLVE_TIME, layout.ITERATIONS),
)
_CHECKED_APART = (summary.TOTAL_COST, summary.GAP, layout.VERSION_ITEM)
_OF_THE_WORST_DAY = ("regulation", "realtime_curtailment", "calls")


@dataclass(frozen=True)
class Verdict:
    audit: AuditReport
    total_cost: float
    """As the workbook states it."""
    notes: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    """The sheets, columns and items whose figures were not checked."""


def verify_schedule(
    case: Case, path: Path, *, any_commitment: bool = False, clock: Clock | None = None
) -> Verdict:
    """With `any_commitment`, the case leaves open which units run."""
    sheets = ScheduleSheets(path)
    plan, total = read_plan(sheets, case), sheets.number(summary.TOTAL_COST)
    sheets.series(layout.WORST_CASE, case)
    sheets.require_readable()
    sheets.partial, notes, faults = True, list[str](), list[str]()
    chosen = sheets.text(summary.COMMITMENT).startswith(summary.CHOSEN)
    if (any_commitment or chosen) and (plan.commitment != case.commitment).any():
        case = replace(case, commitment=plan.commitment)
        notes.append("The schedule has its own commitment, and is audited with that one.")
        faults += commitment_faults(case, plan)
    saved_hash, carried = sheets.text(summary.CASE_HASH), build_case(carried_tables(sheets.raw))[0]
    same_case = not saved_hash or saved_hash == case_hash(case, like=saved_hash)
    as_solved = with_defaults_of(case, carried or case)
    if not same_case and saved_hash == case_hash(as_solved):
        case, same_case = as_solved, True
        notes.append(
            "The case has today's default curtailment prices. The schedule is audited with the "
            "prices that it was solved with."
        )
    schedule = read_schedule(sheets, case)
    claimed = read_result(sheets, case, schedule)
    report = audit_sheets(sheets, case, schedule, clock)
    faults += _gap_faults(sheets, total, claimed)
    if same_case:
        faults += _edits(sheets, case, claimed, notes)
    else:
        notes.append(
            "The case differs from the one that was solved, so the schedule's lower bound and "
            "gap are not proven for it."
        )
    unchecked: list[str] = []
    # The tables of a schedule that breaks the rules would only repeat its faults.
    if report.passed:
        figures = _compare(sheets, case, replace(claimed, schedule=schedule, audit=report))
        if carried and case_hash(carried) == case_hash(case):
            figures.accept(IN_SCHEDULE)
        # Figures that were worked out for another case say nothing about this one.
        faults += figures.wrong() if same_case else []
        items = ", ".join(filter(sheets.text, _FROM_THE_SOLVE))
        unchecked = [f"{layout.SUMMARY}: {items}"] * bool(items) + figures.unchecked(not same_case)
    unproven = [f"Figures in the workbook, under {place}." for place in unchecked]
    report = replace(report, unproven=(*report.unproven, *unproven))
    if faults:
        report = replace(report, faults=(*report.faults, *faults), proven=(), unproven=())
    return Verdict(report, total, tuple(notes), tuple(unchecked))


def audit_sheets(
    sheets: ScheduleSheets, case: Case, schedule: Schedule, clock: Clock | None
) -> AuditReport:
    """The solve's own audit, of as much of the schedule as the workbook shows."""
    total, bound = sheets.number(summary.TOTAL_COST), sheets.optional_number(summary.LOWER_BOUND)
    sheets.require_readable()
    return Auditor(case).check(
        schedule.plan,
        total_cost=total if total < math.inf else math.nan,
        lower_bound=bound,
        worst_case=schedule.worst_day.renewables,
        flows=None if np.isnan(schedule.flows).any() else schedule.flows,
        worst_day=schedule.worst_day if _shows_worst_day(schedule) else None,
        costs={part: cost for part, cost in asdict(schedule.costs).items() if not math.isnan(cost)},
        call_orders=schedule.call_orders,
        clock=clock,
    )


def _shows_worst_day(schedule: Schedule) -> bool:
    return not any(np.isnan(series).any() for series in vars(schedule.worst_day).values())


def _gap_faults(sheets: ScheduleSheets, total: float, claimed: Result) -> Iterator[str]:
    due, shown = relative_gap(total, claimed.lower_bound), sheets.number(summary.GAP)
    optimal = claimed.options.gap if claimed.status is Status.OPTIMAL else math.nan
    for claim, words in ((shown, "The gap is shown as"), (optimal, "Optimal means a gap of")):
        if due is None and not math.isnan(claim):
            yield f"{words} {claim:.4%}, but there is no lower bound."
        # A gap that is rounded, or wider than the bounds make it, misleads nobody.
        elif due is not None and due > 1.01 * claim + 1e-6:
            yield f"{words} {claim:.4%}, but the two bounds make it {due:.4%}."


def _edits(sheets: ScheduleSheets, case: Case, claimed: Result, notes: list[str]) -> Iterator[str]:
    saved = sheets.text(summary.RESULT_HASH)
    if saved and saved == result_hash(case, claimed, like=saved):
        return
    figures = "status, total cost, lower bound, gap or prices"
    if saved and sheets.has_sheet(layout.PRICES.sheet) and math.isfinite(claimed.total_cost or 0):
        yield f"The {figures} were changed after the export: the Result hash does not match."
    elif sheets.text(layout.VERSION_ITEM):
        notes.append(
            f"Parts of the export are missing, so an edit of its {figures} would not show."
        )


def _compare(sheets: ScheduleSheets, case: Case, result: Result) -> Comparison:
    """What the audit has not checked is NaN in the tables that are built again."""
    schedule = result.schedule
    assert schedule is not None
    if not _shows_worst_day(schedule):
        day = vars(schedule.worst_day)
        unknown = {name: np.nan * day[name] for name in day if name not in ("renewables", "calls")}
        costs = replace(schedule.costs, **dict.fromkeys(_OF_THE_WORST_DAY, math.nan))
        schedule = replace(schedule, worst_day=replace(schedule.worst_day, **unknown), costs=costs)
    figures = Comparison(sheets.raw, mw_tolerance(case))
    for table in result_tables(case, replace(result, schedule=schedule)):
        if table.name == layout.SUMMARY:
            figures.compare(table, settled=(*_FROM_THE_SOLVE, *_CHECKED_APART))
        elif table.name not in (layout.ITERATIONS, layout.PRICES.sheet):
            figures.compare(table)
    return figures
