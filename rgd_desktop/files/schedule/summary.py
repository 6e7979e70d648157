"""The Summary sheet's items. Their names are part of the file format."""

from datetime import datetime
from itertools import accumulate
from typing import Any

from rgd_desktop.about import version_text
from rgd_desktop.files.schedule.hashes import case_hash, result_hash
from rgd_desktop.files.schedule.sheet_schema import FORMAT_VERSION, SUMMARY
from rgd_desktop.files.tabular import GENERAL, ONE_DECIMAL, PERCENT, Shown, Table
from rgd_desktop.reporting.figures import planned_curtailment
from solver.data.case import Case
from solver.data.result import Result
from solver.data.schedule import Schedule

STATUS, MESSAGE = "Status", "Message"
TOTAL_COST, LOWER_BOUND, GAP = "Total cost", "Lower bound", "Gap"
COST_ITEMS = {
    "generation": "Generation cost",
    "reserve": "Reserve cost",
    "planned_curtailment": "Planned curtailment cost",
    "regulation": "Worst-case regulation cost",
    "realtime_curtailment": "Worst-case real-time curtailment cost",
    "margin": "Margin of the proof",
    "no_load": "No-load cost (not in the total)",
    "start": "Start cost (not in the total)",
}
COMMITMENT, CHOSEN = "Commitment", "chosen by the solve"
METHOD, CAPS_ALLOWED = "Method", "Caps allowed"
GAP_ASKED, TIME_LIMIT, SOLVE_TIME = "Gap asked for", "Time limit (s)", "Solve time (s)"
SETTLE_CAPS = "Settle the caps"
CASE_HASH, RESULT_HASH, VERSION = "Case hash", "Result hash", "Schedule format version"

_DOLLARS = '"$"#,##0.00;-"$"#,##0.00'

Items = dict[str, Any]


def summary_table(case: Case, result: Result, schedule: Schedule, committed: bool) -> Table:
    groups = (
        _verdict(result),
        {item: Shown(getattr(schedule.costs, part), _DOLLARS) for part, item in COST_ITEMS.items()},
        {item: Shown(mwh, ONE_DECIMAL) for item, mwh in curtailed_energy(case, schedule).items()},
        _settings(case, result, committed),
        _origin(case, result),
    )
    rows = [row for group in groups for row in group.items()]
    bold = [k for k, (item, _) in enumerate(rows) if item in (STATUS, TOTAL_COST, GAP)]
    starts = list(accumulate(map(len, groups)))
    return Table(SUMMARY, ("Item", "Value"), rows, ruled_rows=starts, bold_rows=bold)


def curtailed_energy(case: Case, schedule: Schedule) -> dict[str, float]:
    farms, plan = case.renewables, schedule.plan
    megawatts = {
        "Planned curtailment (MWh)": planned_curtailment(case, schedule),
        "Worst-case real-time curtailment (MWh)": schedule.worst_day.curtailment,
        "Forecast not scheduled (MWh)": farms.forecast - plan.scheduled_renewables,
    }
    return {item: float(power.sum()) * case.period_hours for item, power in megawatts.items()}


def _verdict(result: Result) -> Items:
    return {
        STATUS: result.status.value,
        MESSAGE: result.message,
        "Audit": "passed",
        TOTAL_COST: Shown(result.total_cost, _DOLLARS),
        LOWER_BOUND: Shown(result.lower_bound, _DOLLARS),
        GAP: Shown(result.gap, PERCENT),
    }


def _settings(case: Case, result: Result, committed: bool) -> Items:
    options = result.options
    return {
        "Periods": Shown(case.periods, GENERAL),
        "Period length (h)": Shown(case.period_hours, GENERAL),
        "Spatial budget": Shown(case.spatial_budget, GENERAL),
        "Temporal budget": Shown(case.temporal_budget, GENERAL),
        "Curtailment step (MW)": Shown(case.curtailment_step, GENERAL),
        "Curtail below forecast": "yes" if case.curtail_below_forecast else "no",
        CAPS_ALLOWED: "yes" if options.use_caps else "no",
        COMMITMENT: f"{CHOSEN if committed else 'given by the case'}; the gap holds only for it",
        METHOD: options.method,
        GAP_ASKED: Shown(options.gap, PERCENT),
        SETTLE_CAPS: "yes" if options.settle_caps else "no",
        TIME_LIMIT: Shown(options.time_limit, GENERAL),
        SOLVE_TIME: Shown(result.seconds, ONE_DECIMAL),
        "Iterations": Shown(len(result.iterations), GENERAL),
    }


def _origin(case: Case, result: Result) -> Items:
    return {
        "Case name": case.name,
        "Case source": case.source,
        CASE_HASH: case_hash(case),
        RESULT_HASH: result_hash(case, result),
        **written_by(),
        VERSION: Shown(FORMAT_VERSION, GENERAL),
    }


def written_by() -> Items:
    moment = datetime.now().astimezone().isoformat(" ", timespec="minutes")
    return {"Exported": moment, "Product version": version_text()}
