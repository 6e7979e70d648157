"""The charts of a case and its schedule, as data."""

from collections.abc import Sequence

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import CategoryAxis, Chart, DayAxis, Mark, NumberAxis, Series
from rgd_desktop.reporting.figures import planned_curtailment
from rgd_desktop.reporting.grouping import folded, folded_by_cost, totalled
from rgd_desktop.reporting.palette import (
    BLUE,
    GREYS,
    INK,
    ORANGE,
    RENEWABLE,
    VERMILION,
    farm_colour,
    unit_colours,
)
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.result import Iteration
from solver.data.schedule import Schedule
from solver.words import counted

Chosen = Sequence[int] | None
"""Positions of farms or units in the case; None stands for all of them."""

NEGLIGIBLE = 1e-4
"""MW: less than this is the solver's rounding."""
MOST_FARM_BANDS = 6
_MOST_FARMS, _MOST_IN_A_STACK = 21, 10


def curtailment_chart(case: Case, schedule: Schedule, farms: Chosen = None) -> Chart:
    names, cut = case.renewables.names, planned_curtailment(case, schedule)
    chosen = _positions(farms, len(names))
    mark = Mark.STACK if case.periods > 1 else Mark.BARS
    each = [Series(names[k], cut[k], mark, farm_colour(k)) for k in chosen]
    total = totalled(each, "Total", Mark.STEPS if case.periods > 1 else Mark.READOUT, INK)
    most = len(each) if len(each) <= _MOST_FARMS else _MOST_IN_A_STACK
    hourly = cut[chosen].sum(axis=0)
    note = f"{words.number(hourly.sum() * case.period_hours)} MWh in all"
    if case.periods > 1 and hourly.max() >= 0.05:
        when = words.period_name(case, int(hourly.argmax())).replace("P", "p", 1)
        note += f", and at most {words.number(hourly.max())} MW, in {when}"
    return Chart(
        title="Day-ahead curtailment" + _of(chosen, len(names), "farm"),
        note=f"The top of each farm's band less its cap: {note}." if chosen else "",
        x=DayAxis.of(case),
        series=(*total, *folded(each, cut[chosen].sum(axis=1), most, "farm")),
        details=(*total, *each),
        empty=_no_farms(case),
    )


def reserve_chart(case: Case, schedule: Schedule, units: Chosen = None) -> Chart:
    names, up, down = case.units.names, schedule.plan.reserve_up, schedule.plan.reserve_down
    hues = unit_colours(case.units)
    chosen, held = _positions(units, len(names)), (up + down).sum(axis=1)
    holders = [k for k in chosen if held[k] > NEGLIGIBLE]
    each = [Series(names[k], up[k], Mark.MIRROR, hues[k], down[k]) for k in holders]
    total = totalled(each, "Total", Mark.READOUT, INK)
    return Chart(
        title="Reserve by unit" + _of(chosen, len(names), "unit"),
        note=f"Up above the axis, down below it, read out as up / down. Held by {len(holders):,} "
        f"of {counted(len(chosen), 'unit')}.",
        x=DayAxis.of(case),
        series=(*total, *folded(each, held[holders], _MOST_IN_A_STACK, "unit")),
        details=(*total, *each),
        empty="No reserve is held." if chosen else "No unit is chosen.",
    )


def band_charts(case: Case, schedule: Schedule | None, farms: Chosen = None) -> list[Chart]:
    """A chart for each farm if they are few, and otherwise one for them all."""
    chosen = _positions(farms, len(case.renewables))
    if case.periods > 1 and 0 < len(chosen) <= MOST_FARM_BANDS:
        return [band_chart(case, schedule, [farm]) for farm in chosen]
    return [band_chart(case, schedule, chosen)]


def band_chart(case: Case, schedule: Schedule | None, chosen: list[int]) -> Chart:
    farms = case.renewables
    side_by_side = case.periods == 1

    def taken(values: Floats) -> Floats:
        return values[chosen, 0] if side_by_side else values[chosen].sum(axis=0)

    colour = farm_colour(chosen[0]) if len(chosen) == 1 else RENEWABLE
    series = [
        Series("Band", taken(farms.upper), Mark.BAND, colour, taken(farms.lower)),
        Series("Forecast", taken(farms.forecast), Mark.STEPS, colour, dashed=True),
    ]
    if schedule is not None:
        worst = schedule.worst_day
        series.append(Series("Cap", taken(schedule.plan.caps), Mark.STEPS, INK))
        if case.curtail_below_forecast:
            scheduled = taken(schedule.plan.scheduled_renewables)
            series.append(Series("Scheduled", scheduled, Mark.STEPS, INK, dashed=True))
        series.append(Series("Worst case", taken(worst.renewables), Mark.POINTS, VERMILION))
        series.append(Series("Cut in real time", taken(worst.curtailment), Mark.READOUT))
    names = tuple(farms.names[k] for k in chosen)
    summed = len(chosen) > 1 and not side_by_side
    title = "Renewable bands" if len(names) != 1 else f"Band of {names[0]}"
    return Chart(
        title=f"Band of {len(names)} farms together" if summed else title,
        note=f"Choose up to {MOST_FARM_BANDS} farms to see each by itself." if summed else "",
        x=CategoryAxis("Farm", names) if side_by_side else DayAxis.of(case),
        series=tuple(series) if chosen else (),
        empty=_no_farms(case),
    )


def dispatch_chart(case: Case, schedule: Schedule, units: Chosen = None) -> Chart:
    names, output, hues = case.units.names, schedule.plan.output, unit_colours(case.units)
    each = [Series(name, output[k], Mark.STACK, hues[k]) for k, name in enumerate(names)]
    running = np.flatnonzero(np.abs(output).max(axis=1, initial=0) > NEGLIGIBLE)
    # The units that stand alone are those that produce most, unless the user chose others.
    weight = np.abs(output).sum(axis=1) * np.isin(range(len(names)), _positions(units, len(names)))
    stack = folded_by_cost(
        [each[k] for k in running], weight[running], case.units.cost[running], _MOST_IN_A_STACK - 1
    )
    frame = [Series("Demand", case.demand.sum(axis=0), Mark.STEPS, INK)]
    renewables = schedule.plan.scheduled_renewables
    top = [Series("Renewables", renewables.sum(axis=0), Mark.STACK, RENEWABLE)][: len(renewables)]
    return Chart(
        title="Dispatch against demand",
        note="Scheduled output, with the cheapest units at the bottom.",
        x=DayAxis.of(case),
        series=(*frame, *stack, *top),
        details=(*frame, *top, *each),
    )


def net_load_chart(case: Case, schedule: Schedule | None) -> Chart:
    """The paper's chart: caps are needed where the band rises above what the grid can take."""
    farms, demand = case.renewables, case.demand.sum(axis=0)
    on = case.commitment if schedule is None else schedule.plan.commitment
    least, most = demand - case.units.maximum @ on, demand - case.units.minimum @ on
    series = [
        Series("Net-load range", most, Mark.BAND, GREYS[1], least, dashed=True),
        Series("Renewable band", farms.upper.sum(axis=0), Mark.BAND, RENEWABLE, farms.lower.sum(0)),
    ]
    if schedule is not None:
        series.append(Series("Caps", schedule.plan.caps.sum(axis=0), Mark.STEPS, INK))
    return Chart(
        title=f"{'Renewables' if schedule is None else 'Caps'} against the net-load range",
        note="Net load is demand less the committed units' output, from all at Max to all at Min. "
        "Renewable output above it cannot be used.",
        x=DayAxis.of(case),
        series=tuple(series if len(farms) else series[:1]),
        # Far below zero, the range would flatten what matters. A top below zero does matter.
        floor=1.2 * float(min(most.min(), farms.lower.sum(axis=0).min(), 0)),
    )


def outlook_chart(case: Case) -> Chart:
    """What there is to see before a solve."""
    farms = case.renewables
    series = (
        Series("Demand", case.demand.sum(axis=0), Mark.STEPS, INK),
        Series("Renewable band", farms.upper.sum(axis=0), Mark.BAND, RENEWABLE, farms.lower.sum(0)),
        Series("Forecast", farms.forecast.sum(axis=0), Mark.STEPS, RENEWABLE, dashed=True),
    )
    return Chart(
        title="Demand and renewable forecast" if len(farms) else "Demand",
        x=DayAxis.of(case),
        series=series if len(farms) else series[:1],
    )


def convergence_chart(iterations: Sequence[Iteration]) -> Chart:
    def run(field: str) -> Floats:
        return np.array([getattr(each, field) for each in iterations], float)

    series = (
        Series("Best schedule", run("upper_bound"), Mark.LINE, ORANGE),
        Series("Lower bound", run("lower_bound"), Mark.LINE, BLUE),
        Series("Gap", 100 * run("gap"), Mark.READOUT, unit="%"),
        Series("Time", run("seconds"), Mark.READOUT, unit="s"),
    )
    proven = any(np.isfinite(each.values).any() for each in series[:2])
    return Chart(
        title="Convergence",
        note="The cheapest robust schedule costs between these two proven bounds.",
        unit="$",
        y_label="Cost",
        x=NumberAxis("Iteration", run("number")),
        series=series if proven else (),
        empty="No bound has been proven.",
    )


def _positions(chosen: Chosen, count: int) -> list[int]:
    return list(range(count) if chosen is None else chosen)


def _of(chosen: list[int], count: int, noun: str) -> str:
    return "" if len(chosen) == count else f" ({len(chosen)} of {counted(count, noun)})"


def _no_farms(case: Case) -> str:
    return "No farm is chosen." if len(case.renewables) else "This case has no renewables."
