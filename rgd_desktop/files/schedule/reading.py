"""Building the engine's records from a schedule workbook's sheets."""

import math
from dataclasses import replace

import numpy as np

from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from solver.data.case import Case
from solver.data.schedule import Costs, Plan, Schedule, WorstDay


def read_plan(sheets: ScheduleSheets, case: Case) -> Plan:
    commitment = sheets.series(layout.COMMITMENT, case)
    if (np.abs(commitment - (commitment > 0.5)) > 1e-6).any():
        sheets.note("A commitment is neither 1 nor 0.", "Enter 1 or 0.", layout.COMMITMENT.sheet)
    return Plan(
        commitment=commitment > 0.5,
        output=sheets.series(layout.OUTPUT, case),
        reserve_up=sheets.series(layout.RESERVE_UP, case),
        reserve_down=sheets.series(layout.RESERVE_DOWN, case),
        caps=sheets.series(layout.CAPS, case),
        scheduled_renewables=sheets.series(layout.SCHEDULED, case),
    )


def is_whole(sheets: ScheduleSheets) -> bool:
    """Whether the workbook has what this product writes beyond the plan and the worst case."""
    details = (layout.WORST_CURTAILMENT, layout.WORST_REGULATION, layout.FLOWS, layout.WORST_FLOWS)
    items = (summary.VERSION, *summary.COST_ITEMS.values())
    return all(sheets.has_sheet(each.sheet) for each in details) and all(map(sheets.text, items))


def read_schedule(sheets: ScheduleSheets, case: Case) -> Schedule:
    """Everything but the prices, which the audit does not check."""
    return Schedule(
        plan=read_plan(sheets, case),
        worst_day=WorstDay(
            renewables=sheets.series(layout.WORST_CASE, case),
            curtailment=sheets.series(layout.WORST_CURTAILMENT, case),
            regulation=sheets.series(layout.WORST_REGULATION, case),
            flows=sheets.series(layout.WORST_FLOWS, case),
        ),
        costs=_read_costs(sheets),
        flows=sheets.series(layout.FLOWS, case),
    )


def _read_costs(sheets: ScheduleSheets) -> Costs:
    costs = Costs(**{part: sheets.number(item) for part, item in summary.COST_ITEMS.items()})
    # Total cost is the claim to be audited, whether or not its parts still add up to it.
    total = sheets.number(summary.TOTAL_COST)
    if math.isclose(total, costs.total, rel_tol=1e-13):
        return costs
    return replace(costs, margin=costs.margin + total - costs.total)
