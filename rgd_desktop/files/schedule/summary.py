"""The Summary sheet's items. Their names are part of the file format."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from rgd_desktop.about import version_text
from rgd_desktop.files.schedule.hashes import case_hash, result_hash
from rgd_desktop.files.schedule.lists import shadow_price_hash
from rgd_desktop.files.schedule.revisions import now_text
from rgd_desktop.files.schedule.sheet_schema import (
    FORMAT_VERSION,
    SUMMARY,
    VERSION_ITEM,
    has_quick_start,
)
from rgd_desktop.files.tabular import GENERAL, ONE_DECIMAL, PERCENT, Shown, Table
from rgd_desktop.reporting import figures
from rgd_desktop.reporting.timetable import Timetable
from solver.commitment import GAP_CAVEAT
from solver.data.case import Case
from solver.data.result import Result
from solver.data.schedule import Schedule

STATUS, MESSAGE = "Status", "Message"
TOTAL_COST, LOWER_BOUND, GAP = "Total cost", "Lower bound", "Gap"
COST_ITEMS = {
    "generation": "Generation cost",
    "reserve": "Reserve cost",
    "planned_curtailment": "Planned curtailment cost",
    "storage": "Storage cost",
    "links": "Link cost",
    "regulation": "Worst-case regulation cost",
    "realtime_curtailment": "Worst-case real-time curtailment cost",
    "calls": "Worst-case call cost",
    "margin": "Margin of the proof",
    "no_load": "No-load cost (not in the total)",
    "start": "Start cost (not in the total)",
}
COMMITMENT, CHOSEN = "Commitment", "chosen by the solve"
METHOD, CAPS_ALLOWED = "Method", "Caps allowed"
GAP_ASKED, TIME_LIMIT, SOLVE_TIME = "Gap asked for", "Time limit (s)", "Solve time (s)"
SETTLE_CAPS, CAPS_SETTLED = "Settle the caps", "Caps settled"
SETTLED = {True: "yes", False: "no: a longer solve may move them", None: "not known"}
SHADOW_PRICE_HASH = "Shadow price hash"
CASE_HASH, RESULT_HASH = "Case hash", "Result hash"

FULL_COST, _REMEDY = "Full cost, with starts and no-load", "Remedy applied"
WARNING = "Warning on loading"
_IN_BOLD = (STATUS, TOTAL_COST, FULL_COST, _REMEDY, "Day", "Expected curtailment (MWh)")
_DOLLARS = '"$"#,##0.00;-"$"#,##0.00'

Items = dict[str, Any]


def summary_table(case: Case, result: Result, schedule: Schedule, warnings: Sequence[str]) -> Table:
    groups = (
        _verdict(case, result) | {f"{WARNING} {k}": text for k, text in enumerate(warnings, 1)},
        day_items(case),
        _costs(case, schedule),
        _curtailment(case, schedule),
        _settings(case, result),
        _origin(case, result, schedule),
    )
    rows = [row for group in groups for row in group.items()]
    bold = [k for k, (item, _) in enumerate(rows) if item.startswith(_IN_BOLD)]
    starts = list(accumulate(map(len, groups)))
    return Table(SUMMARY, ("Item", "Value"), rows, ruled_rows=starts, bold_rows=bold)


def cost_items(case: Case) -> dict[str, str]:
    """Those of `COST_ITEMS` that a schedule of this case can have."""
    has = {"storage": len(case.storage), "links": len(case.links), "calls": has_quick_start(case)}
    return {part: item for part, item in COST_ITEMS.items() if has.get(part, True)}


def day_items(case: Case) -> Items:
    day = Timetable.of(case)
    items = {"Day": day.title, "Start": day.stamp(0), "End": day.stamp(day.periods)}
    return items if day.title else {}


def printed_title(case: Case) -> str:
    return " · ".join(filter(None, [Timetable.of(case).title, case.name]))


def curtailed_energy(case: Case, schedule: Schedule) -> dict[str, float]:
    farms, plan = case.renewables, schedule.plan
    megawatts = {
        "Planned curtailment (MWh)": figures.planned_curtailment(case, schedule),
        "Worst-case real-time curtailment (MWh)": schedule.worst_day.curtailment,
        "Forecast not scheduled (MWh)": farms.forecast - plan.scheduled_renewables,
    }
    return {item: float(power.sum()) * case.period_hours for item, power in megawatts.items()}


def _costs(case: Case, schedule: Schedule) -> Items:
    dollars = {item: getattr(schedule.costs, part) for part, item in cost_items(case).items()}
    dollars[FULL_COST] = figures.full_cost(schedule.costs)
    return {item: Shown(cost, _DOLLARS) for item, cost in dollars.items()}


def _curtailment(case: Case, schedule: Schedule) -> Items:
    expected = figures.expected_curtailment(case, schedule).sum() * case.period_hours
    share = figures.expected_share(case, schedule)
    return {
        "Expected curtailment (MWh)": Shown(expected, ONE_DECIMAL),
        "Expected curtailment (share of the energy available)": Shown(share, "0.00%"),
        **{item: Shown(mwh, ONE_DECIMAL) for item, mwh in curtailed_energy(case, schedule).items()},
    }


def _verdict(case: Case, result: Result) -> Items:
    remedies = enumerate(result.remedies or case.remedies, 1)
    return {
        STATUS: result.status.value,
        MESSAGE: result.message,
        "Audit": "passed",
        TOTAL_COST: Shown(result.total_cost, _DOLLARS),
        LOWER_BOUND: Shown(result.lower_bound, _DOLLARS),
        GAP: Shown(result.gap, PERCENT),
        CAPS_SETTLED: SETTLED[result.caps_settled],
        **{f"{_REMEDY} {number}": remedy for number, remedy in remedies},
    }


def _settings(case: Case, result: Result) -> Items:
    # The message goes wherever the result goes, so an export from the archive says the same.
    options, committed = result.options, GAP_CAVEAT in result.message
    return {
        "Periods": Shown(case.periods, GENERAL),
        "Period length (h)": Shown(case.period_hours, GENERAL),
        "Spatial budget": Shown(case.spatial_budget, GENERAL),
        "Temporal budget": Shown(case.temporal_budget, GENERAL),
        "Curtailment step (MW)": Shown(case.curtailment_step, GENERAL),
        "Curtail below forecast": "yes" if case.curtail_below_forecast else "no",
        "N-1 security": "yes" if case.n1_security else "no",
        "Pins": Shown(len(case.pins), GENERAL),
        CAPS_ALLOWED: "yes" if options.use_caps else "no",
        COMMITMENT: f"{CHOSEN if committed else 'given by the case'}; the gap holds only for it",
        METHOD: options.method,
        GAP_ASKED: Shown(options.gap, PERCENT),
        SETTLE_CAPS: "yes" if options.settle_caps else "no",
        TIME_LIMIT: Shown(options.time_limit, GENERAL),
        SOLVE_TIME: Shown(result.seconds, ONE_DECIMAL),
        "Iterations": Shown(len(result.iterations), GENERAL),
    }


def _origin(case: Case, result: Result, schedule: Schedule) -> Items:
    prices = schedule.shadow_prices
    return {
        "Case name": case.name,
        "Case source": case.source,
        CASE_HASH: case_hash(case),
        RESULT_HASH: result_hash(case, result),
        **({} if prices is None else {SHADOW_PRICE_HASH: shadow_price_hash(prices)}),
        **written_by(),
        VERSION_ITEM: Shown(FORMAT_VERSION, GENERAL),
    }


def written_by() -> Items:
    return {"Exported": now_text(), "Product version": version_text()}
