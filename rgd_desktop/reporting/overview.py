"""A case and its result in a few figures and rankings, for the overview and report."""

from dataclasses import dataclass

import numpy as np

from rgd_desktop.reporting import figures, words
from rgd_desktop.reporting.chart import Chart
from rgd_desktop.reporting.element_reference import Element, Kind, element_of
from rgd_desktop.reporting.explanations import MARGIN, TERMS
from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.result import AuditReport, Result
from solver.data.schedule import Costs, Schedule
from solver.words import counted


@dataclass(frozen=True)
class Figure:
    title: str
    value: str
    caption: str = ""
    help: str = ""
    """In place of what `TERMS` says of its title."""
    tone: str = ""
    """`good`, `warning` or `bad` where the figure is a verdict."""


@dataclass(frozen=True)
class Row:
    name: str
    value: str
    element: Element | None = None
    help: str = ""
    strong: bool = False
    colour: str = ""


@dataclass(frozen=True)
class Listing:
    title: str
    rows: list[Row]
    empty: str = ""


def case_figures(case: Case) -> list[Figure]:
    demand, farms, hours = case.demand.sum(axis=0), case.renewables, case.period_hours
    day, forecast = Timetable.of(case), words.energy(farms.forecast.sum() * hours)
    periods = f"{counted(case.periods, 'period')} of {hours:.4g} h"
    equipment = f"{counted(len(case.lines), 'line')}, {counted(len(case.units), 'unit')}"
    return [
        Figure("Day", str(day.day or "No date"), periods, day.title),
        Figure("Peak demand", words.power(demand.max()), day.name(int(demand.argmax()))),
        Figure("Renewable forecast", forecast, f"from {counted(len(farms), 'farm')}"),
        Figure("Grid", counted(len(case.buses), "bus", "buses"), equipment),
        *budget_figures(case),
    ]


def budget_figures(case: Case) -> list[Figure]:
    farms, periods = counted(len(case.renewables), "farm"), counted(case.periods, "period")
    return [
        Figure("Spatial budget", f"{case.spatial_budget:g}", f"of {farms}"),
        Figure("Temporal budget", f"{case.temporal_budget:g}", f"of {periods}"),
    ]


def result_figures(case: Case, result: Result, schedule: Schedule) -> list[Figure]:
    expected = _energy(case, figures.expected_curtailment(case, schedule))
    planned = _energy(case, figures.planned_curtailment(case, schedule))
    realtime = _energy(case, schedule.worst_day.curtailment)
    share = f"{words.number(100 * figures.expected_share(case, schedule))}% of available"
    share = share if result.options.use_caps else "caps are off"
    total, full = words.money(schedule.costs.total), words.money(figures.full_cost(schedule.costs))
    both_costs = f"{TERMS['Total cost']}\nFull cost: {TERMS['Full cost']}"
    verdict = words.audit_verdict(result.audit)
    faults = "\n".join(result.audit.faults[:5]) if result.audit else ""
    return [
        Figure("Expected curtailment", expected, share),
        Figure("Planned curtailment", planned, "at the top of the band"),
        Figure("Real-time curtailment", realtime, "on the worst day"),
        Figure("Total cost", total, f"full cost {full}", both_costs),
        _gap_figure(result),
        Figure("Audit", verdict.title, verdict.detail, faults, verdict.tone),
    ]


def what_was_proven(audit: AuditReport | None) -> dict[str, tuple[str, ...]]:
    """What the audit proved and what it did not, as sentences under their headings."""
    if audit is not None and audit.faults:
        return {"Broken rules. Do not use this schedule": audit.faults}
    if audit is None or not audit.complete:
        return {"Nothing is proven": ("No audit has run to its end.",)}
    return {"Proven by the audit": audit.proven, "Not proven by the audit": audit.unproven}


def cost_listing(costs: Costs) -> Listing:
    decimals = 2 if abs(costs.total) < 1e5 else 0

    def row(name: str, dollars: float, help: str = "", strong: bool = False) -> Row:
        return Row(name, words.money(dollars, decimals), help=help, strong=strong)

    def if_any(name: str, dollars: float, help: str = "") -> list[Row]:
        return [row(name, dollars, help)] if round(dollars, decimals) else []

    worst = "On the costliest day found within the bands and budgets."
    rows = [
        row("Generation", costs.generation),
        *if_any("Storage", costs.storage),
        *if_any("Links", costs.links),
        row("Reserve", costs.reserve),
        row("Planned curtailment", costs.planned_curtailment),
        row("Worst-day regulation", costs.regulation, worst),
        row("Worst-day curtailment", costs.realtime_curtailment, worst),
        *if_any("Worst-day calls", costs.calls, worst),
        *if_any("Margin of the proof", costs.margin, MARGIN),
        row("Total cost", costs.total, TERMS["Total cost"], strong=True),
    ]
    if apart := if_any("No-load", costs.no_load) + if_any("Starts", costs.start):
        full = figures.full_cost(costs)
        rows += [*apart, row("Full cost", full, TERMS["Full cost"], strong=True)]
    return Listing("Cost", rows)


def curtailed_farms(case: Case, schedule: Schedule, most: int, chart: Chart) -> Listing:
    """Each swatch is that of the farm's bar in `chart`."""
    cut, rows = figures.expected_curtailment(case, schedule), []
    planned = figures.planned_curtailment(case, schedule).sum(axis=1) * case.period_hours
    for farm in _leaders(cut.sum(axis=1), most):
        element, peak = element_of(case, Kind.FARM, farm), int(cut[farm].argmax())
        help = (
            f"Most in {words.period_name(case, peak)}: {words.power(cut[farm, peak])}.\n"
            f"Planned curtailment: {words.energy(planned[farm])}."
        )
        energy = words.energy(cut[farm].sum() * case.period_hours)
        rows.append(Row(element.name, energy, element, help, colour=chart.swatch(element.name)))
    count = int((cut.sum(axis=1) > words.NEGLIGIBLE).sum())
    return Listing(titled("Curtailed farms", rows, count), rows, "No curtailment is planned.")


def reserve_holders(case: Case, schedule: Schedule, most: int) -> Listing:
    plan = schedule.plan
    up = np.vstack([plan.reserve_up, plan.storage_reserve_up]).mean(axis=1)
    down = np.vstack([plan.reserve_down, plan.storage_reserve_down]).mean(axis=1)
    rows, units = [], len(case.units)
    for k in _leaders(up + down, most):
        holder = element_of(case, *((Kind.UNIT, k) if k < units else (Kind.STORE, k - units)))
        help = "Reserve for the band, up and down, averaged over the day."
        rows.append(Row(holder.name, words.reserves(up[k], down[k]), holder, help))
    title = titled("Mean reserve", rows, int((up + down > words.NEGLIGIBLE).sum()))
    return Listing(title, rows, "No reserve is held.")


def _energy(case: Case, megawatts: Floats) -> str:
    """Without tenths where they are noise, so that six figures fit a narrow window."""
    megawatt_hours = megawatts.sum() * case.period_hours
    return f"{words.number(megawatt_hours, 1 if megawatt_hours < 1000 else 0)} MWh"


def _gap_figure(result: Result) -> Figure:
    if result.gap is None or result.lower_bound is None:
        return Figure("Proven gap", "Not proven", "no lower bound", tone="warning")
    facts = (
        f"Lower bound {words.money(result.lower_bound)}; "
        f"gap asked for {words.percent(result.options.gap)}."
    )
    gap, help = words.percent(result.gap), f"{TERMS['Proven gap']}\n{facts}"
    return Figure("Proven gap", gap, "for this commitment", help)


def _leaders(amounts: Floats, most: int) -> list[int]:
    order = np.argsort(-amounts, kind="stable")[:most]
    return [int(k) for k in order if amounts[k] > words.NEGLIGIBLE]


def titled(title: str, rows: list[Row], count: int) -> str:
    return title if count <= len(rows) else f"{title}: top {len(rows)} of {count:,}"
