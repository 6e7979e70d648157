"""Two runs side by side, as tables and a chart: their inputs, their costs and their caps."""

from dataclasses import dataclass
from math import nan

import numpy as np

from rgd_desktop.document.differences import option_changes, table_changes
from rgd_desktop.document.runs import Run
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.figures import planned_curtailment
from rgd_desktop.reporting.palette import farm_colour
from rgd_desktop.views.widgets.table import Column
from solver.words import counted

_COSTS = {
    "total": "Total cost ($)",
    "generation": "Generation ($)",
    "reserve": "Reserve ($)",
    "planned_curtailment": "Planned curtailment ($)",
    "regulation": "Worst-day regulation ($)",
    "realtime_curtailment": "Worst-day curtailment ($)",
    "margin": "Margin of the proof ($)",
    "no_load": "No-load, apart ($)",
    "start": "Starts, apart ($)",
}
_PLANNED, _REALTIME = "Planned curtailment (MWh)", "Real-time curtailment (MWh)"
_LOWER_BOUND = "Lower bound ($)"


@dataclass(frozen=True)
class Comparison:
    inputs: list[Column]
    costs: list[Column]
    caps: Chart


def compare(before: Run, after: Run) -> Comparison:
    return Comparison(_inputs(before, after), _costs(before, after), _caps(before, after))


def headline_columns(runs: list[Run]) -> list[Column]:
    """The total cost and the planned curtailment of each run."""
    figures = [_figures(run) for run in runs]
    return [
        Column(name, np.array([each[name] for each in figures]), decimals)
        for name, decimals in ((_COSTS["total"], 2), (_PLANNED, 1))
    ]


def _figures(run: Run) -> dict[str, float]:
    """The total cost, the energy curtailed, then the cost's parts. NaN with no schedule."""
    figures = dict.fromkeys([_COSTS["total"], _PLANNED, _REALTIME, *_COSTS.values()], nan)
    schedule, hours = run.result.schedule, run.case.period_hours
    if schedule is not None:
        figures |= {name: getattr(schedule.costs, part) for part, name in _COSTS.items()}
        figures[_PLANNED] = planned_curtailment(run.case, schedule).sum() * hours
        figures[_REALTIME] = schedule.worst_day.curtailment.sum() * hours
    bound = run.result.lower_bound
    return figures | {_LOWER_BOUND: nan if bound is None else bound}


def _inputs(before: Run, after: Run) -> list[Column]:
    changes = option_changes(before.result.options, after.result.options)
    changes += table_changes(before.tables, after.tables)
    return [
        Column("Table", [change.table for change in changes]),
        Column("Input", [change.what for change in changes]),
        Column(before.name, [change.before for change in changes]),
        Column(after.name, [change.after for change in changes]),
    ]


def _costs(before: Run, after: Run) -> list[Column]:
    old, new = _figures(before), _figures(after)
    optional = [_COSTS[part] for part in ("margin", "no_load", "start")]
    names = [n for n in old if n not in optional or abs(old[n]) >= 0.005 or abs(new[n]) >= 0.005]
    was, now = (np.array([figures[name] for name in names]) for figures in (old, new))
    return [
        Column("Result", names),
        Column(before.name, was, 2),
        Column(after.name, now, 2),
        Column("Change", now - was, 2),
    ]


def _caps(before: Run, after: Run) -> Chart:
    title = f"Change in the caps, from {before.name} to {after.name}"
    axis = DayAxis(after.case.periods, after.case.period_hours)
    old, new = before.result.schedule, after.result.schedule
    if old is None or new is None:
        lacking = before if old is None else after
        return Chart(title=title, x=axis, empty=f"{lacking.name} has no schedule.")
    if axis != DayAxis(before.case.periods, before.case.period_hours):
        return Chart(title=title, x=axis, empty="The two runs have different periods.")
    old_caps = dict(zip(before.case.renewables.names, old.plan.caps, strict=True))
    series, details = [], []
    for farm, name in enumerate(after.case.renewables.names):
        if name in old_caps:
            was, now = old_caps[name], new.plan.caps[farm]
            series.append(Series(name, (now - was).round(6), Mark.STACK, farm_colour(farm)))
            columns = {before.name: was, after.name: now, "change": now - was}
            details += [Series(f"{name}, {part}", values) for part, values in columns.items()]
    moved = sum(bool(each.values.any()) for each in series)
    return Chart(
        title=title,
        x=axis,
        series=tuple(series),
        details=tuple(details),
        note=f"The caps differ for {moved} of {counted(len(series), 'farm')}.",
        empty="The two runs have no farm in common.",
    )
