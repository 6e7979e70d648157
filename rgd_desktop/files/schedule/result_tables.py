"""A result as tables, which both the workbook and the CSV files hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule.lists import call_table, iteration_table, shadow_price_table
from rgd_desktop.files.schedule.summary import summary_table
from rgd_desktop.files.tabular import ONE_DECIMAL, WHOLE, Table
from rgd_desktop.reporting.columns import TableData
from rgd_desktop.reporting.figures import expected_curtailment, planned_curtailment
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.reporting.why.limits import binding_title
from rgd_desktop.reporting.why.outages import outage_table, unsecured_table
from rgd_desktop.reporting.why.reasons import Reasons, reasons_for
from solver.binding import binding_limits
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


def result_tables(case: Case, result: Result, warnings: Sequence[str] = ()) -> Iterator[Table]:
    """Every sheet of results. `rgd verify` builds them again, to check a workbook's figures."""
    day = Timetable.of(case)
    times = [day.span(period) for period in range(case.periods) if day.by_clock]
    for table in _tables(case, result, audited_schedule(result), warnings):
        is_timed = table.header[0] == "Period" and table.name != layout.PERIODS
        meaning = "" if table.name == layout.SUMMARY else layout.MEANINGS[table.name]
        yield replace(table, subtitle=meaning, times=times if is_timed else ())


def time_columns(day: Timetable) -> dict[str, list[str]]:
    """When each period begins and ends, with the date if there is one. Empty with no clock."""
    edges = [day.stamp(edge) for edge in range(day.periods + 1)]
    ends = ["24:00" if edge == "00:00" else edge for edge in edges[1:]]
    return {"From": edges[:-1], "To": ends} if day.by_clock else {}


def _tables(
    case: Case, result: Result, schedule: Schedule, warnings: Sequence[str]
) -> Iterator[Table]:
    yield summary_table(case, result, schedule, warnings)
    if (day := Timetable.of(case)).by_clock:
        columns = {"Period": range(1, day.periods + 1), **time_columns(day)}
        columns["Time"] = [day.clock(period) for period in range(day.periods)]
        rows = list(zip(*columns.values(), strict=True))
        yield Table(layout.PERIODS, tuple(columns), rows, WHOLE)
    yield _totals_table(case, schedule)
    reasons = reasons_for(case, schedule)
    if (outages := outage_table(case)).places:
        yield _table(layout.OUTAGES, outages)
    if case.n1_security:
        yield _table(layout.SKIPPED, unsecured_table(case, reasons.splitting))
    if schedule.call_orders:
        yield call_table(case, schedule)
    for series in layout.ALL_SERIES:
        if series.is_in(case):
            values = series.values(case, schedule)
            yield period_table(series.sheet, series.names(case), values, series.number_format)
    yield from _limit_tables(reasons)
    yield iteration_table(result.iterations)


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
    return period_table(layout.TOTALS, tuple(parts), sums)


def _limit_tables(reasons: Reasons) -> Iterator[Table]:
    """The sheets that explain a schedule, in the words of the Why tab."""
    yield _binding_table(reasons)
    if (prices := reasons.schedule.shadow_prices) is not None:
        yield shadow_price_table(reasons.model, prices)
        farms = reasons.case.renewables.names
        rows = [(t + 1, farms[k], why.cause, why.sentence) for (k, t), why in reasons.caps.items()]
        yield Table(layout.CAP_REASONS, ("Period", "Renewable", "Cause", "Why"), rows, WHOLE)


def _binding_table(reasons: Reasons) -> Table:
    case = reasons.case
    # Without what only the shadow prices show, so that the rows can be verified.
    plain = replace(reasons.schedule, shadow_prices=None)
    rows = []
    for found in binding_limits(reasons.model, plain):
        name = getattr(case, found.part).names[found.element]
        name += f" after the loss of {case.lines.names[found.lost]}" if found.lost >= 0 else ""
        rows.append((found.period + 1, binding_title(found), name, found.value, found.limit))
    header = ("Period", "Kind", "Element", "Value (MW)", "Limit (MW)")
    return Table(layout.BINDING, header, rows, formats={0: WHOLE})


def _table(name: str, data: TableData) -> Table:
    rows = list(zip(*(column.cells for column in data.columns), strict=True))
    return Table(name, [column.header for column in data.columns], rows)
