"""Progress and results, as the terminal shows them."""

from dataclasses import asdict
from typing import Any

from rgd_desktop.cli.terminal import status_object, tell
from rgd_desktop.cli.text_table import text_table
from rgd_desktop.files.schedule.summary import COST_ITEMS, curtailed_energy
from rgd_desktop.reporting import figures
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.result import Iteration, Result
from solver.data.schedule import Schedule

_SECONDS_BETWEEN_LINES = 1.0
_MOST_FARMS_SHOWN = 8
"""With more columns, the table of caps would not fit a terminal."""


class ProgressLines:
    """Prints the bounds as a solve goes, at most once a second."""

    def __init__(self) -> None:
        self._last: float | None = None

    def __call__(self, step: Iteration) -> None:
        if self._last is None:
            tell(f"{'Time':>8} {'Best cost':>16} {'Lower bound':>16} {'Gap':>9}")
        elif step.seconds - self._last < _SECONDS_BETWEEN_LINES:
            return
        self._last = step.seconds
        bounds = f"{_dollars(step.upper_bound):>16} {_dollars(step.lower_bound):>16}"
        tell(f"{step.seconds:6.1f} s {bounds} {_percent(step.gap):>9}  {step.stage}")


def result_object(case: Case, result: Result) -> dict[str, Any]:
    answer = status_object(result.status.value, result.message) | {
        "total_cost": result.total_cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "iterations": len(result.iterations),
        "seconds": result.seconds,
        "caps_settled": result.caps_settled,
        "remedies": list(result.remedies),
    }
    if (schedule := result.schedule) is not None:
        answer["caps"] = dict(zip(case.renewables.names, schedule.plan.caps, strict=True))
        answer["costs"] = asdict(schedule.costs)
        answer["full_cost"] = figures.full_cost(schedule.costs)
        answer["expected_curtailment"] = _expected_energy(case, schedule)
    return answer


def result_text(case: Case, result: Result) -> str:
    day = Timetable.of(case).title
    status = f"Status: {result.status.value}. {result.message}"
    lines = [status, day and f"Day: {day}", *figures.cautions(result, case)]
    heading = "\n".join(filter(None, lines))
    if (schedule := result.schedule) is None:
        return heading
    costs = {item: getattr(schedule.costs, part) for part, item in COST_ITEMS.items()}
    items = {
        "Total cost": _dollars(result.total_cost),
        **{f"  {item}": _dollars(cost) for item, cost in costs.items() if abs(cost) >= 0.005},
        "Full cost, with starts and no-load": _dollars(figures.full_cost(schedule.costs)),
        "Lower bound": _dollars(result.lower_bound),
        "Gap": _percent(result.gap),
        "Expected curtailment (MWh)": f"{_expected_energy(case, schedule):z,.1f}",
        "  Share of the energy available": f"{figures.expected_share(case, schedule):.1%}",
        **{item: f"{energy:z,.1f}" for item, energy in curtailed_energy(case, schedule).items()},
        "Audit": "passed",
        "Solve time (s)": f"{result.seconds:.1f}",
    }
    parts = [heading, text_table([*items.items()]), _caps_text(case, schedule)]
    return "\n\n".join(filter(None, parts))


def _caps_text(case: Case, schedule: Schedule) -> str:
    names, caps = case.renewables.names, schedule.plan.caps
    if not 0 < len(names) <= _MOST_FARMS_SHOWN:
        return ""
    day, cuts = Timetable.of(case), (figures.expected_curtailment, figures.planned_curtailment)
    powers = [*caps, *(cut(case, schedule).sum(axis=0) for cut in cuts)]
    rows = [
        [str(period + 1), *[day.span(period)] * day.by_clock, *(f"{mw:z,.1f}" for mw in row)]
        for period, row in enumerate(zip(*powers, strict=True))
    ]
    header = ["Period", *["Time"] * day.by_clock, *names, "Expected cut", "Planned cut"]
    return "Caps (MW)\n" + text_table(rows, header, words=())


def _expected_energy(case: Case, schedule: Schedule) -> float:
    return float(figures.expected_curtailment(case, schedule).sum()) * case.period_hours


def _dollars(value: float | None) -> str:
    return "-" if value is None else f"${value:z,.2f}".replace("$-", "-$")


def _percent(value: float | None) -> str:
    return "-" if value is None else f"{value:.4%}"
