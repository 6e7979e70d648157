"""The stores: their power, and the energy that they hold."""

from rgd_desktop.reporting import figures, words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.palette import GREYS, INK, STORE, VERMILION
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.schedule import Schedule

_MOST_STORES = 4
"""Each has two charts. More stores are added together, and each is still on the network."""


def storage_charts(case: Case, schedule: Schedule) -> list[Chart]:
    stores = list(range(len(case.storage)))
    shown = [[store] for store in stores] if len(stores) <= _MOST_STORES else [stores]
    return [chart(case, schedule, each) for each in shown for chart in (power_chart, energy_chart)]


def power_chart(case: Case, schedule: Schedule, stores: list[int]) -> Chart:
    plan, serving = schedule.plan, case.by_period("storage", "in_service")
    output, up, down, moved, discharge, charge = (
        rows[stores].sum(axis=0)
        for rows in (
            plan.storage_output,
            plan.storage_reserve_up,
            plan.storage_reserve_down,
            schedule.worst_day.storage_regulation,
            case.by_period("storage", "discharge_limit") * serving,
            case.by_period("storage", "charge_limit") * serving,
        )
    )
    series = (
        Series("Scheduled", output, Mark.STEPS, INK),
        Series("With reserves", output + up, Mark.BAND, STORE, output - down),
        Series("Worst case", output + moved, Mark.POINTS, VERMILION),
        Series("Discharge limit", discharge, Mark.STEPS, GREYS[0], dashed=True),
        Series("Charge limit", -charge, Mark.STEPS, GREYS[0], dashed=True),
    )
    return Chart(
        title=f"Power of {_name(case, stores)}",
        note="Discharging is above the axis, and charging below it.",
        x=DayAxis.of(case),
        series=series,
        details=(*series, *_each(case, stores, plan.storage_output)),
    )


def energy_chart(case: Case, schedule: Schedule, stores: list[int]) -> Chart:
    plan = schedule.plan
    energy = figures.stored_energy(case, plan.storage_output)
    scheduled, least, most, top, bottom = (
        rows[stores].sum(axis=0)
        for rows in (
            energy,
            figures.stored_energy(case, plan.storage_output + plan.storage_reserve_up),
            figures.stored_energy(case, plan.storage_output - plan.storage_reserve_down),
            case.by_period("storage", "energy"),
            case.by_period("storage", "min_energy"),
        )
    )
    series = (
        Series("Scheduled", scheduled, Mark.STEPS, INK),
        Series("With reserves", most, Mark.BAND, STORE, least),
        Series("Full", top, Mark.STEPS, GREYS[0], dashed=True),
        Series("Min energy", bottom, Mark.STEPS, GREYS[0], dashed=True),
    )
    initial = words.energy(case.storage.initial_energy[stores].sum())
    return Chart(
        title=f"Energy of {_name(case, stores)}",
        note=f"At the end of each period, from {initial} at the start. The range is with reserve "
        "deployed in every period so far.",
        unit="MWh",
        x=DayAxis.of(case),
        series=series,
        details=(*series, *_each(case, stores, energy)),
    )


def _name(case: Case, stores: list[int]) -> str:
    return case.storage.names[stores[0]] if len(stores) == 1 else f"{len(stores)} stores together"


def _each(case: Case, stores: list[int], rows: Floats) -> list[Series]:
    return [Series(case.storage.names[k], rows[k]) for k in stores if len(stores) > 1]
