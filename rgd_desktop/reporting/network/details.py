"""What there is to say about one element: its figures in a period, and its chart."""

import numpy as np

from rgd_desktop.reporting import day_charts, explanations, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.elements import Element, Kind, element_of
from rgd_desktop.reporting.figures import planned_curtailment
from rgd_desktop.reporting.network.moment import LEVELS, Moment
from rgd_desktop.reporting.overview import Listing, Row
from rgd_desktop.reporting.palette import BLUE, INK, VERMILION, unit_colours
from solver.data.case import Case
from solver.data.schedule import Schedule

_MOST_AT_A_BUS = 4


def element_title(case: Case, element: Element) -> str:
    if element.kind is Kind.LINE:
        return f"Line {words.line_name(case, element.index)}"
    titles = case.buses.titles
    title = titles[element.index] if element.kind is Kind.BUS and titles else ""
    return f"{element.kind.capitalize()} {element.name}" + (f" · {title}" if title else "")


def element_listing(moment: Moment, element: Element) -> Listing:
    rows = {Kind.BUS: _bus, Kind.LINE: _line, Kind.UNIT: _unit, Kind.FARM: _farm}[element.kind]
    return Listing(element_title(moment.case, element), rows(moment, element.index))


def hover_text(moment: Moment, element: Element) -> str:
    listing = element_listing(moment, element)
    return "\n".join([listing.title, *(f"{row.name}: {row.value}" for row in listing.rows)])


def most_loaded(moment: Moment, most: int) -> Listing:
    if moment.flows is None:
        return Listing("Most loaded lines", [], "Solve to see the flows.")
    case, loading = moment.case, moment.loading
    rows = [
        Row(
            words.line_name(case, line),
            _loading(moment, line),
            element_of(case, Kind.LINE, line),
            f"{words.power(abs(moment.flows[line]))} of {words.power(case.lines.limit[line])}",
        )
        for line in np.argsort(-loading, kind="stable")[:most].tolist()
        if np.isfinite(case.lines.limit[line])
    ]
    return Listing("Most loaded lines", rows, "No line has a limit.")


def element_chart(case: Case, schedule: Schedule | None, element: Element) -> Chart:
    if element.kind is Kind.FARM:
        return day_charts.band_chart(case, schedule, [element.index])
    day, name = DayAxis.of(case), element.name
    if element.kind is Kind.BUS:
        if schedule is None or schedule.prices is None:
            demand = Series("Demand", case.demand[element.index], Mark.STEPS, INK)
            return Chart(title=f"Demand at bus {name}", x=day, series=(demand,))
        price = Series("Price", schedule.prices[element.index], Mark.STEPS, BLUE)
        demand = Series("Demand", case.demand[element.index], Mark.READOUT, unit="MW")
        return Chart(title=f"Price at bus {name}", unit="$/MWh", x=day, series=(price, demand))
    if schedule is None:
        return Chart(title=element_title(case, element), x=day, empty="Solve to see its chart.")
    if element.kind is Kind.LINE:
        return _flow_chart(case, schedule, element.index)
    series = _unit_series(case, schedule, element.index)
    return Chart(title=f"Output of {name}", x=day, series=series)


def _flow_chart(case: Case, schedule: Schedule, line: int) -> Chart:
    """Drawn so that the line's usual direction of flow is positive."""
    flows = np.array([schedule.flows[line], schedule.worst_day.flows[line]])
    direction = 1 if flows.sum() >= 0 else -1
    flows, limit = direction * flows, np.full(case.periods, case.lines.limit[line])
    series = [
        Series("Scheduled", flows[0], Mark.STEPS, BLUE),
        Series("Worst case", flows[1], Mark.POINTS, VERMILION),
    ]
    if np.isfinite(limit[0]):
        # A limit far above the flow would flatten it.
        mark = Mark.STEPS if limit[0] <= 5 * np.abs(flows).max() else Mark.READOUT
        series.append(Series("Limit", limit, mark, INK, dashed=True))
        if flows.min() < -limit[0] / 2:
            series.append(Series("Limit in reverse", -limit, Mark.STEPS, INK, dashed=True))
    title = f"Flow on {words.line_name(case, line, direction)}"
    return Chart(title=title, x=DayAxis.of(case), series=tuple(series))


def _unit_series(case: Case, schedule: Schedule, unit: int) -> tuple[Series, ...]:
    plan, colour = schedule.plan, unit_colours(case.units)[unit]
    output = plan.output[unit]
    high, low = output + plan.reserve_up[unit], output - plan.reserve_down[unit]
    return (
        Series("Scheduled", output, Mark.STEPS, INK),
        Series("With reserves", high, Mark.BAND, colour, low),
        Series("Worst case", output + schedule.worst_day.regulation[unit], Mark.POINTS, VERMILION),
    )


def _bus(moment: Moment, bus: int) -> list[Row]:
    case, schedule, period = moment.case, moment.schedule, moment.period
    rows = [Row("Demand", words.power(case.demand[bus, period]))]
    if schedule is not None and schedule.prices is not None:
        price = f"{words.money(schedule.prices[bus, period])}/MWh"
        rows.append(Row("Price", price, help=explanations.PRICE))
    farms, units = np.flatnonzero(case.renewables.bus == bus), np.flatnonzero(case.units.bus == bus)
    sources = [element_of(case, Kind.FARM, farm) for farm in farms.tolist()]
    sources += [element_of(case, Kind.UNIT, unit) for unit in units.tolist()]
    for source in sources[:_MOST_AT_A_BUS]:
        rows.append(Row(source.name, _delivered(moment, source), source))
    if len(sources) > _MOST_AT_A_BUS:
        rows.append(Row("Others here", f"{len(sources) - _MOST_AT_A_BUS:,}"))
    return rows


def _line(moment: Moment, line: int) -> list[Row]:
    case, flows, limit = moment.case, moment.flows, moment.case.lines.limit[line]
    ends = [_bus_row(case, "From", case.lines.from_bus[line])]
    ends.append(_bus_row(case, "To", case.lines.to_bus[line]))
    rating = Row("Limit", words.power(limit) if np.isfinite(limit) else "none")
    if flows is None:
        return [*ends, rating, Row("Reactance", f"{case.lines.reactance[line]:.4g} pu")]
    source, sink = ends if flows[line] >= 0 else ends[::-1]
    rows = [Row(f"Flow {source.value} → {sink.value}", words.power(abs(flows[line]))), rating]
    return [*rows, *([Row("Loading", _loading(moment, line))] if np.isfinite(limit) else []), *ends]


def _unit(moment: Moment, unit: int) -> list[Row]:
    case, units, period = moment.case, moment.case.units, moment.period
    rows = [
        _bus_row(case, "Bus", units.bus[unit]),
        Row("Range", f"{words.number(units.minimum[unit])} to {words.power(units.maximum[unit])}"),
        Row("Cost", f"{words.money(units.cost[unit])}/MWh"),
    ]
    if moment.schedule is not None:
        plan = moment.schedule.plan
        up, down = plan.reserve_up[unit, period], plan.reserve_down[unit, period]
        rows.append(Row("Output", _delivered(moment, element_of(case, Kind.UNIT, unit))))
        rows.append(Row("Reserve", f"↑ {words.number(up)}  ↓ {words.power(down)}"))
    return rows


def _farm(moment: Moment, farm: int) -> list[Row]:
    case, farms, at = moment.case, moment.case.renewables, (farm, moment.period)
    rows = [_bus_row(case, "Bus", farms.bus[farm])]
    if moment.schedule is None:
        band = f"{words.number(farms.lower[at])} to {words.power(farms.upper[at])}"
        return [*rows, Row("Forecast", words.power(farms.forecast[at])), Row("Band", band)]
    cut = planned_curtailment(case, moment.schedule)[at]
    return [
        *rows,
        Row("Output", _delivered(moment, element_of(case, Kind.FARM, farm))),
        Row("Cap", words.power(moment.schedule.plan.caps[at])),
        Row("Planned curtailment", words.power(cut), help=explanations.PLANNED_CURTAILMENT),
    ]


def _delivered(moment: Moment, source: Element) -> str:
    """What a farm or unit feeds in, which agrees with the flows shown."""
    schedule, at = moment.schedule, (source.index, moment.period)
    if source.kind is Kind.UNIT and not moment.running[source.index]:
        return "off"
    if schedule is None:
        return (
            "on" if source.kind is Kind.UNIT else words.power(moment.case.renewables.forecast[at])
        )
    plan, worst = schedule.plan, schedule.worst_day
    if source.kind is Kind.UNIT:
        return words.power(plan.output[at] + moment.worst * worst.regulation[at])
    used = worst.renewables[at] - worst.curtailment[at]
    return words.power(used if moment.worst else plan.scheduled_renewables[at])


def _loading(moment: Moment, line: int) -> str:
    """Only a line at its limit shows as 100%."""
    full = moment.levels[line] == len(LEVELS) - 1
    return "100%" if full else f"{min(100 * moment.loading[line], 99.9):.1f}%"


def _bus_row(case: Case, name: str, bus: int) -> Row:
    return Row(name, case.buses.names[bus], element_of(case, Kind.BUS, bus))
