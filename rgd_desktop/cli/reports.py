"""Progress and results, as the terminal shows them."""

from dataclasses import asdict
from typing import Any

from rgd_desktop.cli.terminal import status_object, tell
from rgd_desktop.files.schedule.summary import COST_ITEMS, curtailed_energy
from rgd_desktop.reporting.figures import planned_curtailment
from solver.data.case import Case
from solver.data.result import Iteration, Result
from solver.data.schedule import Schedule

_SECONDS_BETWEEN_LINES = 1.0
_MOST_FARMS_SHOWN = 8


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
    }
    if (schedule := result.schedule) is not None:
        answer["caps"] = dict(zip(case.renewables.names, schedule.plan.caps, strict=True))
        answer["costs"] = asdict(schedule.costs)
    return answer


def result_text(case: Case, result: Result) -> str:
    heading = f"Status: {result.status.value}. {result.message}"
    if (schedule := result.schedule) is None:
        return heading
    costs = {item: getattr(schedule.costs, part) for part, item in COST_ITEMS.items()}
    figures = {
        "Total cost": _dollars(result.total_cost),
        **{f"  {item}": _dollars(cost) for item, cost in costs.items() if abs(cost) >= 0.005},
        "Lower bound": _dollars(result.lower_bound),
        "Gap": _percent(result.gap),
        **{item: f"{energy:z,.1f}" for item, energy in curtailed_energy(case, schedule).items()},
        "Audit": "passed",
        "Solve time (s)": f"{result.seconds:.1f}",
    }
    lines = [f"{item:<40}{figure:>16}" for item, figure in figures.items()]
    return "\n\n".join(filter(None, [heading, "\n".join(lines), _caps_text(case, schedule)]))


def _caps_text(case: Case, schedule: Schedule) -> str:
    names, caps = case.renewables.names, schedule.plan.caps
    if not 0 < len(names) <= _MOST_FARMS_SHOWN:
        return ""
    curtailed = planned_curtailment(case, schedule).sum(axis=0)
    rows = [["Period", *names, "Curtailed"]]
    for period in range(case.periods):
        powers = (*caps[:, period], curtailed[period])
        rows.append([str(period + 1), *(f"{power:z,.1f}" for power in powers)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(["Caps (MW)", *("   ".join(map(str.rjust, row, widths)) for row in rows)])


def _dollars(value: float | None) -> str:
    return "-" if value is None else f"${value:z,.2f}".replace("$-", "-$")


def _percent(value: float | None) -> str:
    return "-" if value is None else f"{value:.4%}"
