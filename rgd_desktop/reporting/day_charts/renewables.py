"""The farms: what their caps cut, and their bands."""

from dataclasses import replace

from rgd_desktop.reporting import figures, words
from rgd_desktop.reporting.chart import CategoryAxis, Chart, DayAxis, Mark, Series
from rgd_desktop.reporting.grouping import MOST_FARMS, Choice, folded, part_of
from rgd_desktop.reporting.palette import INK, RENEWABLE, VERMILION, farm_colour
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.schedule import Schedule

_MOST_BANDS = 6
"""More charts than this, one below another, are a long way to scroll."""


def expected_curtailment_chart(case: Case, schedule: Schedule, choice: Choice) -> Chart:
    cut = figures.expected_curtailment(case, schedule)
    planned = figures.planned_curtailment(case, schedule)[choice.farms].sum(axis=0)
    beside = Series("Planned total", planned, Mark.READOUT)
    return _cut_chart(case, choice, cut, "Expected", "What the caps cut on average", beside)


def planned_curtailment_chart(case: Case, schedule: Schedule, choice: Choice) -> Chart:
    cut = figures.planned_curtailment(case, schedule)
    return _cut_chart(case, choice, cut, "Planned", "The top of each farm's band less its cap")


def band_charts(case: Case, schedule: Schedule | None, choice: Choice) -> list[Chart]:
    """A chart for each farm or group if they are few, and otherwise one for them all."""
    chosen, groups = choice.farms, choice.groups(case.renewables, choice.farms)
    if case.periods > 1 and 0 < len(groups) <= _MOST_BANDS:
        return [
            replace(band_chart(case, schedule, farms), title=f"Band of {name}", note="")
            for name, farms in groups.items()
            if case.renewables.upper[farms].any()
        ]
    if case.periods > 1 and 0 < len(chosen) <= _MOST_BANDS:
        return [band_chart(case, schedule, [farm]) for farm in chosen]
    return [band_chart(case, schedule, chosen)] if len(case.renewables) else []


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
        note=f"Up to {_MOST_BANDS} chosen farms get a chart each." if summed else "",
        x=CategoryAxis("Farm", names) if side_by_side else DayAxis.of(case),
        series=tuple(series) if chosen else (),
        empty=_no_farms(case),
    )


def _cut_chart(
    case: Case, choice: Choice, cut: Floats, kind: str, meaning: str, *beside: Series
) -> Chart:
    farms, hourly = case.renewables, cut[choice.farms].sum(axis=0)
    title = f"{kind} curtailment" + part_of(choice.farms, len(farms), "farm")
    if not choice.farms:
        return Chart(title=title, x=DayAxis.of(case), empty=_no_farms(case))
    mark, outline = (Mark.STACK, Mark.STEPS) if case.periods > 1 else (Mark.BARS, Mark.READOUT)
    each = {k: Series(farms.names[k], cut[k], mark, farm_colour(k)) for k in choice.farms}
    sums = (*beside, Series("Total", hourly, outline, INK))
    note = f"{meaning}: {words.energy(hourly.sum() * case.period_hours)} in all"
    if case.periods > 1 and hourly.max() >= 0.05:
        when = words.period_name(case, int(hourly.argmax())).replace("P", "p", 1)
        note += f", and at most {words.power(hourly.max())}, in {when}"
    return Chart(
        title=title,
        note=f"{note}.",
        x=DayAxis.of(case),
        series=(*sums, *folded(choice.grouped(farms, each), MOST_FARMS, "farm")),
        details=(*sums, *each.values()),
    )


def _no_farms(case: Case) -> str:
    return "No farm is chosen." if len(case.renewables) else "This case has no renewables."
