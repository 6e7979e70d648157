"""One solve of a study: what is asked for, and the figures that are kept of its answer."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.data.case import Case
from solver.data.result import Options, Result, Status
from solver.model.devices.renewables import expected_loss

FAILED = "failed"
"""The status of a run that crashed, or whose answer was lost."""
NOT_RUN = "not_run"


@dataclass(frozen=True)
class Job:
    label: str
    case: Callable[[], Case]
    """Called just before the solve, so that a long batch holds few cases at a time."""
    options: Options
    take: Callable[[Case, Result], None] | None = None
    """Gets the whole result, of which a `Run` keeps only the figures."""
    mark: Callable[[], str] = str
    """Whatever else must be unchanged for an earlier run to stand for this one."""

    @classmethod
    def of(
        cls,
        label: str,
        case: Case,
        options: Options,
        take: Callable[[Case, Result], None] | None = None,
    ) -> "Job":
        return cls(label, lambda: case, options, take)


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Costs are in dollars and curtailment in MWh, for the day. NaN where there is none."""

    total_cost: float = math.nan
    lower_bound: float = math.nan
    gap: float = math.nan
    generation_cost: float = math.nan
    reserve_cost: float = math.nan
    planned_curtailment_cost: float = math.nan
    regulation_cost: float = math.nan
    realtime_curtailment_cost: float = math.nan
    storage_cost: float = math.nan
    link_cost: float = math.nan
    call_cost: float = math.nan
    margin: float = math.nan
    expected_curtailment: float = math.nan
    """What the caps cut on average."""
    planned_curtailment: float = math.nan
    """The top of the band less the caps."""
    realtime_curtailment: float = math.nan
    """On the worst day."""
    iterations: float = math.nan
    seconds: float = math.nan
    cpu_seconds: float = math.nan


@dataclass(frozen=True)
class Run:
    label: str
    status: str = NOT_RUN
    """A solve's status, `FAILED` or `NOT_RUN`."""
    message: str = ""
    figures: Figures = field(default_factory=Figures)
    resumed: bool = False
    """Whether it was taken from the journal of an earlier study."""

    @property
    def has_schedule(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


def summarise(label: str, case: Case, result: Result, cpu_seconds: float = math.nan) -> Run:
    known = {"total_cost": result.total_cost, "lower_bound": result.lower_bound, "gap": result.gap}
    known |= {"iterations": len(result.iterations), "seconds": result.seconds}
    if (schedule := result.schedule) is not None:
        costs, hours = schedule.costs, case.period_hours
        known |= {
            "generation_cost": costs.generation,
            "reserve_cost": costs.reserve,
            "planned_curtailment_cost": costs.planned_curtailment,
            "regulation_cost": costs.regulation,
            "realtime_curtailment_cost": costs.realtime_curtailment,
            "storage_cost": costs.storage,
            "link_cost": costs.links,
            "call_cost": costs.calls,
            "margin": costs.margin,
            "expected_curtailment": hours * expected_loss(case, schedule.plan.caps).sum(),
            "planned_curtailment": hours * (case.renewables.upper - schedule.plan.caps).sum(),
            "realtime_curtailment": hours * schedule.worst_day.curtailment.sum(),
        }
    figures = {name: float(value) for name, value in known.items() if value is not None}
    figures["cpu_seconds"] = cpu_seconds
    return Run(label, result.status.value, result.message, Figures(**figures))
