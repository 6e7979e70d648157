"""The tables of the printed report."""

from collections.abc import Iterator, Sequence

import numpy as np

from rgd_desktop.reporting import figures
from rgd_desktop.reporting.columns import Column, TableData, period_columns
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.reporting.why import calls, cap_causes, limits, outages
from rgd_desktop.reporting.why.reasons import Reasons
from solver.arrays import Floats, Ints

_ELEMENTS_ACROSS, _PERIODS_ACROSS = 8, 12
"""What an A4 page has room for."""


def report_tables(reasons: Reasons) -> Iterator[TableData]:
    case, schedule, plan = reasons.case, reasons.schedule, reasons.schedule.plan
    day = Timetable.of(case)
    lists = (
        outages.outage_table(case),
        outages.unsecured_table(case, reasons.splitting),
        limits.whole_day_table(case, reasons.limits),
        cap_causes.whole_day_table(case, reasons.caps),
        calls.call_table(case, schedule, range(case.periods)),
    )
    yield from (table for table in lists if table.places)
    capped = np.where(figures.is_capped(case, schedule), plan.caps, np.nan)
    note = "A dash means no limit."
    yield from _series(
        "Caps (MW)", day, case.renewables.names, capped, note, figures.cap_decimals(case)
    )
    running = np.flatnonzero(plan.commitment.any(axis=1))
    running = running[np.argsort(-np.abs(plan.output[running]).sum(axis=1), kind="stable")]
    output = np.where(plan.commitment, plan.output, np.nan)[running]
    note = "Largest first. A dash means off, and units that are off all day are left out."
    yield from _series(
        "Unit outputs (MW)", day, [case.units.names[k] for k in running], output, note
    )
    stores, flows = case.storage.names, figures.interface_flows(case, schedule.flows)
    names = [f"{name} {part}" for part in ("output (MW)", "energy (MWh)") for name in stores]
    names += [f"{name} flow (MW)" for name in (*case.links.names, *case.interfaces.names)]
    energy = figures.stored_energy(case, plan.storage_output)
    rows = np.vstack([plan.storage_output, energy, plan.link_flows, flows])
    yield from _series("Storage, links and interfaces", day, names, rows)


def _series(
    title: str,
    day: Timetable,
    names: Sequence[str],
    values: Floats,
    note: str = "",
    decimals: int | Ints = 1,
) -> Iterator[TableData]:
    """A few elements stand side by side. Many get a row each, with the periods across."""
    if len(names) > _ELEMENTS_ACROSS:
        for first in range(0, day.periods, _PERIODS_ACROSS):
            periods = range(day.periods)[first : first + _PERIODS_ACROSS]
            columns = [Column(day.clock(t) or str(t + 1), values[:, t], decimals) for t in periods]
            when = day.span(first, periods[-1]) or f"periods {first + 1} to {periods[-1] + 1}"
            yield TableData(f"{title}, {when}", [Column("Name", names), *columns], [], note)
    elif names:
        each = np.broadcast_to(decimals, len(names)).tolist()
        columns = [Column(*parts) for parts in zip(names, values, each, strict=True)]
        yield TableData(title, [*period_columns(day, range(day.periods)), *columns], [], note)
