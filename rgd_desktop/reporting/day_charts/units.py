"""The units: their output, and the reserve that they hold."""

from collections.abc import Sequence

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.grouping import (
    MOST_IN_A_STACK,
    Choice,
    folded,
    folded_by_cost,
    part_of,
    total,
)
from rgd_desktop.reporting.palette import (
    CONTINGENCY,
    GREYS,
    INK,
    RENEWABLE,
    STANDING,
    STORE,
    VERMILION,
    unit_colours,
)
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.schedule import Schedule
from solver.words import counted


def reserve_chart(case: Case, schedule: Schedule, choice: Choice) -> Chart:
    """Reserve for the band. Units that are on spin, and quick-start units that are off stand."""
    units, plan, hues = case.units, schedule.plan, unit_colours(case.units)
    up, standing = plan.reserve_up * plan.commitment, plan.reserve_up * ~plan.commitment
    spinning = {
        k: Series(units.names[k], up[k], Mark.MIRROR, hues[k], plan.reserve_down[k])
        for k in _holders(up + plan.reserve_down, choice.units)
    }
    stores = [
        Series(name, plan.storage_reserve_up[k], Mark.MIRROR, STORE, plan.storage_reserve_down[k])
        for k, name in enumerate(case.storage.names)
    ]
    waiting = _holders(standing, choice.units)
    idle = [
        Series(f"{units.names[k]} standing", standing[k], Mark.STACK, members=(units.names[k],))
        for k in waiting
    ]
    name = "Spinning" if idle or stores else "Total"
    sums = [total([*spinning.values()], name, Mark.READOUT, INK)] if spinning else []
    stack = folded(choice.grouped(units, spinning), MOST_IN_A_STACK, "unit")
    stack += [total(stores, "Storage", Mark.MIRROR, STORE)] if stores else []
    stack += [total(idle, "Standing", Mark.STACK, STANDING)] if idle else []
    note = (
        "Up above the axis, down below it, read out as up / down. "
        f"Held by {len({*spinning, *waiting}):,} of {counted(len(choice.units), 'unit')}."
    )
    return Chart(
        title="Reserve for the band" + part_of(choice.units, len(units), "unit"),
        note=note + " Standing reserve is on quick-start units that are off." * bool(idle),
        x=DayAxis.of(case),
        series=(*sums, *stack),
        details=(*sums, *spinning.values(), *stores, *idle),
        empty="No reserve is held." if choice.units else "No unit is chosen.",
    )


def requirement_charts(case: Case, schedule: Schedule, choice: Choice) -> list[Chart]:
    """For each requirement, the contingency reserve of all the units that count towards it."""
    units, held, hues = case.units, schedule.plan.contingency_reserve, unit_colours(case.units)
    least, charts = case.by_period("requirements", "minimum"), []
    for place, zone in enumerate(case.requirements.zone):
        within = [k for k, own in enumerate(units.zone) if zone in ("", own)]
        each = {
            k: Series(units.names[k], held[k], Mark.STACK, hues[k]) for k in _holders(held, within)
        }
        sums = (
            Series("Required", least[place], Mark.STEPS, INK, dashed=True),
            Series("Held", held[within].sum(axis=0), Mark.READOUT),
        )
        where = f"in zone {zone}" if zone else "anywhere"
        chart = Chart(
            title=f"Contingency reserve: {case.requirements.names[place]}",
            note=f"Held by units {where}, on top of their reserve for the band.",
            x=DayAxis.of(case),
            series=(*sums, *folded(choice.grouped(units, each), MOST_IN_A_STACK, "unit")),
            details=(*sums, *each.values()),
        )
        charts.append(chart)
    return charts


def dispatch_chart(case: Case, schedule: Schedule, choice: Choice) -> Chart:
    units, plan, hues = case.units, schedule.plan, unit_colours(case.units)
    each = [Series(name, plan.output[k], Mark.STACK, hues[k]) for k, name in enumerate(units.names)]
    running = _holders(np.abs(plan.output), range(len(units)))
    cost = case.by_period("units", "cost").mean(axis=1)
    if choice.groups(units, running):
        cost_of = dict(zip(units.names, cost, strict=True))
        stack = choice.grouped(units, {k: each[k] for k in running})
        stack.sort(key=lambda group: float(np.mean([cost_of[name] for name in group.members])))
        stack = folded(stack, MOST_IN_A_STACK, "unit")
    else:
        # The units that stand alone are those that produce most, unless the user chose others.
        weight = np.abs(plan.output[running]).sum(axis=1) * np.isin(running, choice.units)
        stack = folded_by_cost(
            [each[k] for k in running], weight, cost[running], MOST_IN_A_STACK - 1
        )
    demand = Series("Demand", case.demand.sum(axis=0), Mark.STEPS, INK)
    top = _above_the_units(case, schedule, choice)
    return Chart(
        title="Dispatch against demand",
        note="Scheduled output, with the cheapest units at the bottom."
        + " Storage hangs below the axis while it charges." * bool(len(case.storage)),
        x=DayAxis.of(case),
        series=(demand, *stack, *top),
        details=(demand, *top, *each),
    )


def unit_chart(case: Case, schedule: Schedule, unit: int) -> Chart:
    plan, colour = schedule.plan, unit_colours(case.units)[unit]
    output, held = plan.output[unit], plan.contingency_reserve[unit]
    high, low = output + plan.reserve_up[unit], output - plan.reserve_down[unit]
    most = case.by_period("units", "maximum") * case.by_period("units", "in_service")
    series = [
        Series("Scheduled", output, Mark.STEPS, INK),
        Series("With reserves", high, Mark.BAND, colour, low),
        Series("Worst case", output + schedule.worst_day.regulation[unit], Mark.POINTS, VERMILION),
        Series("Max", most[unit], Mark.STEPS, GREYS[0], dashed=True),
    ]
    if held.max() > words.NEGLIGIBLE:
        series.append(Series("Contingency", high + held, Mark.BAND, CONTINGENCY, high))
    return Chart(
        title=f"Output of {case.units.names[unit]}", x=DayAxis.of(case), series=tuple(series)
    )


def _above_the_units(case: Case, schedule: Schedule, choice: Choice) -> list[Series]:
    plan = schedule.plan
    parts = (
        ("Storage", plan.storage_output, STORE),
        ("Renewables", plan.scheduled_renewables, RENEWABLE),
    )
    top = [
        Series(name, rows.sum(axis=0), Mark.STACK, hue) for name, rows, hue in parts if len(rows)
    ]
    if choice.grouping == "technology" and any(case.renewables.technology):
        farms = zip(case.renewables.names, plan.scheduled_renewables, strict=True)
        each = dict(enumerate(Series(name, output, Mark.STACK) for name, output in farms))
        top[-1:] = folded(choice.grouped(case.renewables, each), MOST_IN_A_STACK, "farm")
    return top


def _holders(megawatts: Floats, among: Sequence[int]) -> list[int]:
    holds = megawatts.sum(axis=1) > words.NEGLIGIBLE
    return [k for k in among if holds[k]]
