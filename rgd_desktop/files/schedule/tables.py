"""A result as tables, which both the workbook and the CSV files hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rgd_desktop.files.schedule import sheet_schema
from rgd_desktop.files.schedule.calls import call_table
from rgd_desktop.files.schedule.reasons import limit_tables, outage_tables
from rgd_desktop.files.schedule.summary import summary_table
from rgd_desktop.files.tabular import MONEY, ONE_DECIMAL, PERCENT, WHOLE, Table
from rgd_desktop.reporting.figures import expected_curtailment, planned_curtailment
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.reporting.why.reasons import reasons_for
from solver.data.case import Case
from solver.data.result import Result
from solver.data.schedule import Schedule
from solver.errors import UserError


def audited_schedule(result: Result) -> Schedule:
    """The one gate through which a schedule reaches a file."""
    if result.schedule is None:
        raise UserError(f"There is no schedule to export. {result.message}")
    if result.audit is None or not result.audit.passed:
        raise UserError("This schedule has not passed the audit, so it is not exported.")
    return result.schedule


def period_table(
    name: str, columns: Sequence[str], values: np.ndarray, number_format: str = ONE_DECIMAL
) -> Table:
    """`values` is [column, period]."""
    # Arrays, not lists: the garbage collector would pause every thread to walk a large grid's.
    rows = list(np.column_stack([np.arange(1.0, values.shape[1] + 1), values.T]))
    return Table(name, ("Period", *columns), rows, number_format, {0: WHOLE})


def result_tables(
    case: Case, result: Result, committed: bool = False, warnings: Sequence[str] = ()
) -> Iterator[Table]:
    """Every sheet of results. `rgd verify` builds them again, to check a workbook's figures."""
    day = Timetable.of(case)
    times = [day.span(period) for period in range(case.periods) if day.by_clock]
    for table in _tables(case, result, audited_schedule(result), committed, warnings):
        is_timed = table.header[0] == "Period" and table.name != sheet_schema.PERIODS
        meaning = "" if table.name == sheet_schema.SUMMARY else sheet_schema.MEANINGS[table.name]
        yield replace(table, subtitle=meaning, times=times if is_timed else ())


def time_columns(day: Timetable) -> dict[str, list[str]]:
    """When each period begins and ends, with the date if there is one. Empty with no clock."""
    edges = [day.stamp(edge) for edge in range(day.periods + 1)]
    ends = ["24:00" if edge == "00:00" else edge for edge in edges[1:]]
    return {"From": edges[:-1], "To": ends} if day.by_clock else {}


def _tables(
    case: Case, result: Result, schedule: Schedule, committed: bool, warnings: Sequence[str]
) -> Iterator[Table]:
    yield summary_table(case, result, schedule, committed, warnings)
    if (day := Timetable.of(case)).by_clock:
        columns = {"Period": range(1, day.periods + 1), **time_columns(day)}
        columns["Time"] = [day.clock(period) for period in range(day.periods)]
        rows = list(zip(*columns.values(), strict=True))
        yield Table(sheet_schema.PERIODS, tuple(columns), rows, WHOLE)
    yield _totals_table(case, schedule)
    yield from outage_tables(reasons := reasons_for(case, schedule))
    if schedule.call_orders:
        yield call_table(case, schedule)
    for series in sheet_schema.ALL_SERIES:
        if series.needed(case):
            values = series.values(case, schedule)
            yield period_table(series.sheet, series.names(case), values, series.number_format)
    yield from limit_tables(reasons)
    yield _iteration_table(result)


def _totals_table(case: Case, schedule: Schedule) -> Table:
    plan, farms = schedule.plan, case.renewables
    parts = {
        "Demand": case.demand,
        "Units": plan.output,
        "Scheduled renewables": plan.scheduled_renewables,
        "Reserve up": plan.reserve_up,
        "Reserve down": plan.reserve_down,
        "Lower": farms.lower,
        "Forecast": farms.forecast,
        "Upper": farms.upper,
        "Caps": plan.caps,
        "Planned curtailment": planned_curtailment(case, schedule),
        "Worst case": schedule.worst_day.renewables,
        "Worst-case curtailment": schedule.worst_day.curtailment,
        "Expected curtailment": expected_curtailment(case, schedule),
    }
    if len(case.requirements):
        parts["Contingency reserve"] = plan.contingency_reserve
    if len(case.storage):
        parts["Storage output"] = plan.storage_output
    sums = np.array([values.sum(axis=0) for values in parts.values()])
    return period_table(sheet_schema.TOTALS, tuple(parts), sums)


def _iteration_table(result: Result) -> Table:
    columns = sheet_schema.ITERATION_COLUMNS
    rows = [[getattr(step, field) for field in columns.values()] for step in result.iterations]
    formats = {0: WHOLE, 4: PERCENT, 5: WHOLE}
    return Table(sheet_schema.ITERATIONS, tuple(columns), rows, MONEY, formats)
