"""The sheets that explain a schedule, in the words of the Why tab."""

from collections.abc import Iterator
from dataclasses import replace

from rgd_desktop.files.schedule import sheet_schema as layout
from rgd_desktop.files.schedule.shadow_prices import shadow_price_table
from rgd_desktop.files.tabular import WHOLE, Table
from rgd_desktop.reporting.columns import TableData
from rgd_desktop.reporting.why.limits import binding_title
from rgd_desktop.reporting.why.outages import outage_table, unsecured_table
from rgd_desktop.reporting.why.reasons import Reasons
from solver.binding import binding_limits


def outage_tables(reasons: Reasons) -> Iterator[Table]:
    if (outages := outage_table(reasons.case)).places:
        yield _table(layout.OUTAGES, outages)
    if reasons.case.n1_security:
        yield _table(layout.SKIPPED, unsecured_table(reasons.case, reasons.splitting))


def limit_tables(reasons: Reasons) -> Iterator[Table]:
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
