"""One solve of a study: what is asked for, and the figures that are kept of its answer."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.data.case import Case
from solver.data.result import Options, Result, Status
from solver.model.devices.renewables import expected_loss

FAILED = "failed"
"""The status of a run that crashed, or whose answer was lost."""
NOT_RUN = "not_run"

_COSTS = {
    "generation_cost": "generation",
    "reserve_cost": "reserve",
    "planned_curtailment_cost": "planned_curtailment",
    "regulation_cost": "regulation",
    "realtime_curtailment_cost": "realtime_curtailment",
    "storage_cost": "storage",
    "link_cost": "links",
    "call_cost": "calls",
    "margin": "margin",
}
"""The name in a study's rows of each part of `Costs`."""
_FIGURES = (
    *("total_cost", "lower_bound", "gap", *_COSTS),
    *("expected_curtailment", "planned_curtailment", "realtime_curtailment"),
    *("iterations", "seconds", "cpu_seconds"),
)


@dataclass(frozen=True)
class Job:
    label: str
    case: Callable[[], Case]
    """Called just before the solve, so that a long batch holds few cases at a time."""
    options: Options
    setting: Mapping[str, Any] = field(default_factory=dict)
    """What tells its row of the report from the others."""
    take: Callable[[Case, Result], None] = lambda case, result: None
    """Gets the whole result, of which a `Run` keeps only the figures."""
    mark: Callable[[], str] = str
    """Whatever else must be unchanged for an earlier run to stand for this one."""


@dataclass(frozen=True)
class Run:
    label: str
    status: str = NOT_RUN
    """A solve's status, `FAILED` or `NOT_RUN`."""
    message: str = ""
    figures: Mapping[str, float] = field(default_factory=lambda: _figures({}))
    """Costs are in dollars and curtailment in MWh, for the day. NaN where there is none."""
    resumed: bool = False
    """Whether it was taken from the journal of an earlier study."""

    @property
    def has_schedule(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


def summarise(label: str, case: Case, result: Result, cpu_seconds: float = math.nan) -> Run:
    known = {"total_cost": result.total_cost, "lower_bound": result.lower_bound, "gap": result.gap}
    known |= {"iterations": len(result.iterations), "seconds": result.seconds}
    if (schedule := result.schedule) is not None:
        hours, caps = case.period_hours, schedule.plan.caps
        known |= {name: getattr(schedule.costs, part) for name, part in _COSTS.items()}
        known["expected_curtailment"] = hours * expected_loss(case, caps).sum()
        known["planned_curtailment"] = hours * (case.renewables.upper - caps).sum()
        known["realtime_curtailment"] = hours * schedule.worst_day.curtailment.sum()
    known["cpu_seconds"] = cpu_seconds
    return Run(label, result.status.value, result.message, _figures(known))


def resumed_run(label: str, entry: Any) -> Run:
    """From the plain data that a journal has kept of it."""
    status, figures = Status(entry["status"]).value, _figures(entry["figures"])
    return Run(label, status, str(entry["message"]), figures, resumed=True)


def _figures(known: Mapping[str, Any]) -> dict[str, float]:
    return {name: math.nan if known.get(name) is None else float(known[name]) for name in _FIGURES}
