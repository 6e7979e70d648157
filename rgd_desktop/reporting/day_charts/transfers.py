"""Flows against their limits: on lines, across interfaces and on links."""

import numpy as np

from rgd_desktop.reporting import figures, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.grouping import MOST_IN_A_STACK, part_of
from rgd_desktop.reporting.palette import BLUE, INK, INTERFACE, LINK, VERMILION
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.schedule import Schedule

_MOST_CHARTS = 4
"""Of interfaces, and of links. More share one chart, and each is still on the network."""
_FAR = 5
"""A limit more than this many times the flow is only read out, or it would flatten the flow."""


def transfer_charts(case: Case, schedule: Schedule) -> list[Chart]:
    charts = []
    for table, flows, chart in (
        (case.interfaces, figures.interface_flows(case, schedule.flows), interface_chart),
        (case.links, schedule.plan.link_flows, link_chart),
    ):
        if len(table) <= _MOST_CHARTS:
            charts += [chart(case, schedule, k) for k in range(len(table))]
            continue
        each = [Series(name, flows[k], Mark.STEPS) for k, name in enumerate(table.names)]
        largest = np.sort(np.argsort(-np.abs(flows).max(axis=1))[:MOST_IN_A_STACK]).tolist()
        title = f"Scheduled flow of each {table.noun}" + part_of(largest, len(table), table.noun)
        series = tuple(each[k] for k in largest)
        charts.append(Chart(title=title, x=DayAxis.of(case), series=series, details=tuple(each)))
    return charts


def line_chart(case: Case, schedule: Schedule, line: int) -> Chart:
    """Drawn so that the line's usual direction of flow is positive."""
    flows = np.array([schedule.flows[line], schedule.worst_day.flows[line]])
    direction = 1 if flows.sum() >= 0 else -1
    closed = case.by_period("lines", "in_service")[line]
    limit = np.where(closed, case.by_period("lines", "limit")[line], np.nan)
    limits = {"Limit": limit}
    if (direction * flows < -limit / 2).any():
        limits["Limit in reverse"] = -limit
    title = f"Flow on {words.line_name(case, line, direction)}"
    return _flow_chart(case, title, BLUE, np.where(closed, direction * flows, np.nan), limits)


def interface_chart(case: Case, schedule: Schedule, interface: int) -> Chart:
    days = (schedule.flows, schedule.worst_day.flows)
    flows = np.array([figures.interface_flows(case, each)[interface] for each in days])
    title = f"Flow across interface {case.interfaces.names[interface]}"
    return _flow_chart(case, title, INTERFACE, flows, _range(case, "interfaces", interface))


def link_chart(case: Case, schedule: Schedule, link: int) -> Chart:
    title = f"Flow on link {words.link_name(case, link)}"
    flows = schedule.plan.link_flows[[link]]
    return _flow_chart(case, title, LINK, flows, _range(case, "links", link))


def _range(case: Case, part: str, index: int) -> dict[str, Floats]:
    serving = case.by_period(part, "in_service")[index]
    return {
        name: np.where(serving, case.by_period(part, column)[index], np.nan)
        for name, column in (("Max", "maximum"), ("Min", "minimum"))
    }


def _flow_chart(
    case: Case, title: str, colour: str, flows: Floats, limits: dict[str, Floats]
) -> Chart:
    """`flows` holds the scheduled flow and then, if it can differ, the worst day's."""
    series = [Series("Scheduled", flows[0], Mark.STEPS, colour)]
    series += [Series("Worst case", worst, Mark.POINTS, VERMILION) for worst in flows[1:]]
    largest = np.abs(np.nan_to_num(flows)).max()
    for name, limit in limits.items():
        if np.isfinite(limit).any():
            near = (np.abs(limit) <= _FAR * largest).any()
            series.append(
                Series(name, limit, Mark.STEPS if near else Mark.READOUT, INK, dashed=True)
            )
    return Chart(title=title, x=DayAxis.of(case), series=tuple(series))
