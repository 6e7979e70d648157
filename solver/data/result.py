"""How a solve is asked for, how it reports, and how it ends."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from solver.data.schedule import Schedule


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INVALID = "invalid"
    INFEASIBLE = "infeasible"
    NO_SCHEDULE = "no_schedule"


DEFAULT_GAP = 1e-4
_NOT_GIVEN = float("nan")


@dataclass(frozen=True, kw_only=True)
class Options:
    gap: float = _NOT_GIVEN
    """The proven relative gap at which to stop: `DEFAULT_GAP` if it is not given."""
    settle_caps: bool | None = None
    """Go on past the gap until the caps stop moving. None means yes, unless a gap is given."""
    time_limit: float = 300.0
    """Seconds."""
    method: str = "adaptive"
    """`adaptive`, or one of the paper's algorithms: `printed` or `nested`."""
    use_caps: bool = True
    """False holds every cap at the top of its band: the paper's Model-2."""
    threads: int | None = None
    """None uses every core. The schedule does not depend on it."""

    def __post_init__(self) -> None:
        if self.settle_caps is None:
            object.__setattr__(self, "settle_caps", self.gap is _NOT_GIVEN)
        if self.gap is _NOT_GIVEN:
            object.__setattr__(self, "gap", DEFAULT_GAP)


def relative_gap(total_cost: float | None, lower_bound: float | None) -> float | None:
    if total_cost is None or lower_bound is None:
        return None
    # The floor of one dollar keeps the gap of a day that costs nothing finite.
    return max(total_cost - lower_bound, 0.0) / max(abs(total_cost), 1.0)


@dataclass(frozen=True, kw_only=True)
class Iteration:
    """The bounds at one moment of a solve. A bound that is not yet proven is None."""

    number: int
    seconds: float
    stage: str
    """What the solver was doing, in words for an operator."""
    upper_bound: float | None
    lower_bound: float | None
    scenarios: int = 0

    @property
    def gap(self) -> float | None:
        return relative_gap(self.upper_bound, self.lower_bound)


@dataclass(frozen=True, kw_only=True)
class AuditReport:
    """The verdict of the independent check of a schedule."""

    faults: tuple[str, ...]
    """One sentence for each rule that is broken, naming the element, the period and the MW."""
    complete: bool
    """False when the audit was stopped before it had proven everything."""
    cost_at_least: float | None
    """The cost of the costliest day that the audit found."""
    cost_at_most: float | None
    """The audit's own proven bound on the worst-case cost."""
    seconds: float
    highest_bound: float | None = None
    """A lower bound above this would fail the audit, since this schedule costs less."""
    proven: tuple[str, ...] = ()
    """One plain sentence for each thing that an audit which passed has proven."""
    unproven: tuple[str, ...] = ()
    """The same for what it has not."""

    @property
    def passed(self) -> bool:
        return self.complete and not self.faults


@dataclass(frozen=True, kw_only=True)
class Result:
    """The end of a solve, or its state so far. A schedule is here only if it passed the audit."""

    status: Status
    message: str
    """What happened, in words for an operator: above all, why a solve ended early."""
    options: Options
    schedule: Schedule | None = None
    lower_bound: float | None = None
    audit: AuditReport | None = None
    iterations: tuple[Iteration, ...] = ()
    seconds: float = 0.0
    caps_settled: bool | None = None
    """False when a longer solve may still move the caps. None when that is not known."""
    remedies: tuple[str, ...] = ()
    """The remedies that had been applied to the case, one sentence each."""

    @property
    def total_cost(self) -> float | None:
        return None if self.schedule is None else self.schedule.costs.total

    @property
    def gap(self) -> float | None:
        return relative_gap(self.total_cost, self.lower_bound)


OnProgress = Callable[[Iteration], None]
OnSchedule = Callable[[Result], None]
ShouldStop = Callable[[], bool]
