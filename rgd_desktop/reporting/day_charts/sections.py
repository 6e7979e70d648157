"""Which charts a day has, in the order of the Charts page and the report."""

from rgd_desktop.reporting.chart import Chart
from rgd_desktop.reporting.day_charts import renewables, storage, system, transfers, units
from rgd_desktop.reporting.grouping import Choice
from solver.data.case import Case
from solver.data.schedule import Schedule

SECTIONS = ("Curtailment", "Reserves", "Bands", "Dispatch", "Storage", "Transfers", "Net load")


def section_charts(
    section: str, case: Case, schedule: Schedule | None, choice: Choice
) -> list[Chart]:
    if section == "Bands":
        return renewables.band_charts(case, schedule, choice)
    if section == "Net load":
        return [system.net_load_chart(case, schedule)]
    if schedule is None:
        return []
    match section:
        case "Curtailment":
            charts = (renewables.expected_curtailment_chart, renewables.planned_curtailment_chart)
            return [chart(case, schedule, choice) for chart in charts if len(case.renewables)]
        case "Reserves":
            required = units.requirement_charts(case, schedule, choice)
            return [units.reserve_chart(case, schedule, choice), *required]
        case "Dispatch":
            return [units.dispatch_chart(case, schedule, choice)]
        case "Storage":
            return storage.storage_charts(case, schedule)
    return transfers.transfer_charts(case, schedule)
