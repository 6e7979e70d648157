"""Building the engine's records from a schedule workbook's sheets."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule import summary
from rgd_desktop.files.schedule.lists import read_calls, read_iterations, read_shadow_prices
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from rgd_desktop.files.tabular import WHOLE
from solver.data.case import Case
from solver.data.result import Options, Result, Status
from solver.data.schedule import Costs, Plan, Schedule, WorstDay


def read_plan(sheets: ScheduleSheets, case: Case) -> Plan:
    return Plan(**_series_of("plan.", sheets, case))


def read_schedule(sheets: ScheduleSheets, case: Case) -> Schedule:
    """Everything but the prices, which the audit does not check."""
    return Schedule(
        plan=read_plan(sheets, case),
        worst_day=WorstDay(**_series_of("worst_day.", sheets, case)),
        costs=_read_costs(sheets, case),
        flows=sheets.series(layout.FLOWS, case),
        call_orders=read_calls(sheets, case),
    )


def _series_of(record: str, sheets: ScheduleSheets, case: Case) -> dict[str, Any]:
    held = (s for s in layout.ALL_SERIES if str(s.source).startswith(record) and s.is_in(case))
    return {str(s.source).removeprefix(record): _values(s, sheets, case) for s in held}


def _values(series: layout.Series, sheets: ScheduleSheets, case: Case) -> np.ndarray:
    values = sheets.series(series, case)
    if series.number_format != WHOLE:
        return values
    if (np.abs(values - (values > 0.5)) > 1e-6).any():
        sheets.note("A value is neither 1 nor 0.", "Enter 1 or 0.", series.sheet)
    return values > 0.5


def _read_costs(sheets: ScheduleSheets, case: Case) -> Costs:
    costs = Costs(**{part: sheets.number(item) for part, item in summary.cost_items(case).items()})
    # Total cost is the claim to be audited, whether or not its parts still add up to it.
    total = sheets.number(summary.TOTAL_COST)
    if math.isclose(total, costs.total, rel_tol=1e-13):
        return costs
    return replace(costs, margin=costs.margin + total - costs.total)


def read_result(sheets: ScheduleSheets, case: Case, schedule: Schedule) -> Result:
    """The schedule, with what only its solve can vouch for."""
    if sheets.has_sheet(layout.PRICES.sheet):
        prices = sheets.series(layout.PRICES, case, blanks=True)
        schedule = replace(schedule, prices=None if np.isnan(prices).all() else prices)
    shadow_prices = read_shadow_prices(sheets, case, sheets.text(summary.SHADOW_PRICE_HASH))
    time_limit = sheets.optional_number(summary.TIME_LIMIT)
    settled = sheets.text(summary.CAPS_SETTLED).split(":")[0]
    return Result(
        status=Status.OPTIMAL if sheets.text(summary.STATUS) == "optimal" else Status.FEASIBLE,
        message=sheets.text(summary.MESSAGE),
        options=Options(
            gap=sheets.number(summary.GAP_ASKED),
            settle_caps=sheets.text(summary.SETTLE_CAPS) == "yes",
            time_limit=math.inf if time_limit is None else time_limit,
            method=sheets.text(summary.METHOD),
            use_caps=sheets.text(summary.CAPS_ALLOWED) != "no",
        ),
        schedule=replace(schedule, shadow_prices=shadow_prices),
        lower_bound=sheets.optional_number(summary.LOWER_BOUND),
        iterations=read_iterations(sheets),
        seconds=sheets.optional_number(summary.SOLVE_TIME) or 0.0,
        caps_settled={"yes": True, "no": False}.get(settled),
        remedies=case.remedies,
    )
