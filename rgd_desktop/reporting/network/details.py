"""What there is to say about one element: its figures in a period, and its chart."""

import numpy as np

from rgd_desktop.reporting import explanations, figures, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.day_charts import renewables, storage, transfers, units
from rgd_desktop.reporting.element_reference import Element, Kind, element_of, element_title
from rgd_desktop.reporting.network.moment import FULL, OVER, Moment
from rgd_desktop.reporting.overview import Listing, Row
from rgd_desktop.reporting.palette import BLUE, INK
from solver.data.case import Case
from solver.data.schedule import Schedule

_MOST_LISTED = 4
"""Of the sources at a bus, or the lines of an interface: a tooltip has room for no more."""


def element_listing(moment: Moment, element: Element) -> Listing:
    rows = _ROWS[element.kind](moment, element.index)
    if element.kind is not Kind.BUS and not _in_service(moment, element):
        rows.insert(0, Row("Status", "out of service", strong=True))
    return Listing(element_title(moment.case, element), rows)


def hover_text(moment: Moment, element: Element) -> str:
    listing = element_listing(moment, element)
    return "\n".join([listing.title, *(f"{row.name}: {row.value}" for row in listing.rows)])


def most_loaded(moment: Moment, most: int) -> Listing:
    if moment.flows is None:
        return Listing("Most loaded lines", [], "Solve to see the flows.")
    rows = [
        Row(
            words.line_name(moment.case, line),
            _loading(moment, line),
            element_of(moment.case, Kind.LINE, line),
            f"{words.power(abs(moment.flows[line]))} of {words.power(moment.limits[line])}",
        )
        for line in np.argsort(-moment.loading, kind="stable")[:most].tolist()
        if np.isfinite(moment.limits[line]) and moment.closed[line]
    ]
    return Listing("Most loaded lines", rows, "No line has a limit.")


def element_chart(case: Case, schedule: Schedule | None, element: Element) -> Chart:
    day, name, index = DayAxis.of(case), element.name, element.index
    if element.kind is Kind.FARM:
        return renewables.band_chart(case, schedule, [index])
    if element.kind is Kind.BUS:
        if schedule is None or schedule.prices is None:
            demand = Series("Demand", case.demand[index], Mark.STEPS, INK)
            return Chart(title=f"Demand at bus {name}", x=day, series=(demand,))
        price = Series("Price", schedule.prices[index], Mark.STEPS, BLUE)
        demand = Series("Demand", case.demand[index], Mark.READOUT, unit="MW")
        return Chart(title=f"Price at bus {name}", unit="$/MWh", x=day, series=(price, demand))
    if schedule is None:
        return Chart(title=element_title(case, element), x=day, empty="Solve to see its chart.")
    if element.kind is Kind.STORE:
        return storage.power_chart(case, schedule, [index])
    return {
        Kind.LINE: transfers.line_chart,
        Kind.LINK: transfers.link_chart,
        Kind.INTERFACE: transfers.interface_chart,
        Kind.UNIT: units.unit_chart,
    }[element.kind](case, schedule, index)


def _bus(moment: Moment, bus: int) -> list[Row]:
    case, schedule, period = moment.case, moment.schedule, moment.period
    rows = [Row("Demand", words.power(case.demand[bus, period]))]
    if schedule is not None and schedule.prices is not None:
        price = f"{words.money(schedule.prices[bus, period])}/MWh"
        rows.append(Row("Price", price, help=explanations.PRICE))
    sources = [
        element_of(case, kind, index)
        for kind in (Kind.FARM, Kind.STORE, Kind.UNIT)
        for index in np.flatnonzero(getattr(case, kind.part).bus == bus).tolist()
    ]
    return rows + _first_few([Row(each.name, _delivered(moment, each), each) for each in sources])


def _line(moment: Moment, line: int) -> list[Row]:
    case, flows, limit = moment.case, moment.flows, moment.limits[line]
    ends = _ends(case, "lines", line)
    ratings = [Row("Limit", _rating(moment.value("lines", "limit")[line]))]
    emergency = moment.value("lines", "emergency_limit")[line]
    if case.n1_security or emergency != moment.value("lines", "limit")[line]:
        ratings.append(Row("Emergency limit", _rating(emergency)))
    if flows is None or not moment.closed[line]:
        return [*ends, *ratings, Row("Reactance", f"{case.lines.reactance[line]:.4g} pu")]
    loading = [Row("Loading", _loading(moment, line))] if np.isfinite(limit) else []
    return [_flow(ends, flows[line]), *ratings, *loading, *ends]


def _link(moment: Moment, link: int) -> list[Row]:
    ends, schedule = _ends(moment.case, "links", link), moment.schedule
    flow = [_flow(ends, schedule.plan.link_flows[link, moment.period])] if schedule else []
    return [*flow, _range(moment, "links", link), *ends]


def _interface(moment: Moment, interface: int) -> list[Row]:
    case, members = moment.case, moment.case.interfaces.members
    rows = [_range(moment, "interfaces", interface)]
    if moment.flows is not None:
        across = figures.interface_flows(case, moment.flows[:, None])[interface, 0]
        rows.insert(0, Row("Flow", words.power(across)))
    own = members.interface == interface
    return rows + _first_few(
        [
            Row(words.line_name(case, line), f"× {weight:g}", element_of(case, Kind.LINE, line))
            for line, weight in zip(members.line[own], members.weight[own], strict=True)
        ]
    )


def _unit(moment: Moment, unit: int) -> list[Row]:
    case, at = moment.case, (unit, moment.period)
    rows = [
        _bus_row(case, "Bus", case.units.bus[unit]),
        _range(moment, "units", unit),
        Row("Cost", f"{words.money(moment.value('units', 'cost')[unit])}/MWh"),
    ]
    if moment.schedule is not None:
        plan = moment.schedule.plan
        rows.append(Row("Output", _delivered(moment, element_of(case, Kind.UNIT, unit))))
        standing = not plan.commitment[at] and plan.reserve_up[at] > words.NEGLIGIBLE
        reserves = words.reserves(plan.reserve_up[at], plan.reserve_down[at])
        rows.append(Row("Standing reserve" if standing else "Reserve", reserves))
        if len(case.requirements):
            rows.append(Row("Contingency reserve", words.power(plan.contingency_reserve[at])))
    return rows


def _store(moment: Moment, store: int) -> list[Row]:
    case, at = moment.case, (store, moment.period)
    rows = [_bus_row(case, "Bus", case.storage.bus[store])]
    full = words.energy(moment.value("storage", "energy")[store])
    if moment.schedule is None:
        return [*rows, Row("Energy", full)]
    plan = moment.schedule.plan
    held = figures.stored_energy(case, plan.storage_output)[at]
    return [
        *rows,
        Row("Output", _delivered(moment, element_of(case, Kind.STORE, store))),
        Row("Reserve", words.reserves(plan.storage_reserve_up[at], plan.storage_reserve_down[at])),
        Row("Energy", f"{words.number(held)} of {full}", help="As scheduled, at the period's end."),
    ]


def _farm(moment: Moment, farm: int) -> list[Row]:
    case, farms, at = moment.case, moment.case.renewables, (farm, moment.period)
    rows = [_bus_row(case, "Bus", farms.bus[farm])]
    if moment.schedule is None:
        band = f"{words.number(farms.lower[at])} to {words.power(farms.upper[at])}"
        return [*rows, Row("Forecast", words.power(farms.forecast[at])), Row("Band", band)]
    cuts = {
        "Expected curtailment": figures.expected_curtailment(case, moment.schedule)[at],
        "Planned curtailment": figures.planned_curtailment(case, moment.schedule)[at],
    }
    return [
        *rows,
        Row("Output", _delivered(moment, element_of(case, Kind.FARM, farm))),
        Row("Cap", words.power(moment.schedule.plan.caps[at])),
        *(Row(term, words.power(cut), help=explanations.TERMS[term]) for term, cut in cuts.items()),
    ]


_ROWS = {
    Kind.BUS: _bus,
    Kind.LINE: _line,
    Kind.LINK: _link,
    Kind.INTERFACE: _interface,
    Kind.UNIT: _unit,
    Kind.STORE: _store,
    Kind.FARM: _farm,
}


def _delivered(moment: Moment, source: Element) -> str:
    """What a farm, unit or store feeds in, which agrees with the flows shown."""
    schedule, at = moment.schedule, (source.index, moment.period)
    if not _in_service(moment, source):
        return "out"
    if source.kind is Kind.UNIT and not moment.running[source.index]:
        return "off"
    if schedule is None:
        forecast = moment.case.renewables.forecast
        return words.power(forecast[at]) if source.kind is Kind.FARM else "on"
    plan, worst = schedule.plan, schedule.worst_day
    if source.kind is Kind.UNIT:
        return words.power(plan.output[at] + moment.worst * worst.regulation[at])
    if source.kind is Kind.STORE:
        return words.power(plan.storage_output[at] + moment.worst * worst.storage_regulation[at])
    used = worst.renewables[at] - worst.curtailment[at]
    return words.power(used if moment.worst else plan.scheduled_renewables[at])


def _loading(moment: Moment, line: int) -> str:
    """Only a line at its limit shows as 100%."""
    level, percent = moment.levels[line], 100 * moment.loading[line]
    if level == FULL:
        return "100%"
    return f"{max(percent, 100.1) if level == OVER else min(percent, 99.9):,.1f}%"


def _in_service(moment: Moment, element: Element) -> bool:
    return bool(moment.value(element.kind.part, "in_service")[element.index])


def _first_few(rows: list[Row]) -> list[Row]:
    others = len(rows) - _MOST_LISTED
    return rows[:_MOST_LISTED] + [Row("Others", f"{others:,}")] * (others > 0)


def _ends(case: Case, part: str, index: int) -> list[Row]:
    table = getattr(case, part)
    return [
        _bus_row(case, "From", table.from_bus[index]),
        _bus_row(case, "To", table.to_bus[index]),
    ]


def _flow(ends: list[Row], flow: float) -> Row:
    source, sink = ends if flow >= 0 else ends[::-1]
    return Row(f"Flow {source.value} → {sink.value}", words.power(abs(flow)))


def _range(moment: Moment, part: str, index: int) -> Row:
    least, most = (moment.value(part, column)[index] for column in ("minimum", "maximum"))
    if np.isfinite(least) and np.isfinite(most):
        return Row("Range", f"{words.number(least)} to {words.power(most)}")
    return Row("Min", words.power(least)) if np.isfinite(least) else Row("Max", _rating(most))


def _rating(limit: float) -> str:
    return words.power(limit) if np.isfinite(limit) else "none"


def _bus_row(case: Case, name: str, bus: int) -> Row:
    return Row(name, case.buses.names[bus], element_of(case, Kind.BUS, bus))
