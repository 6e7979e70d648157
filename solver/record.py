"""The state of a solve: the best audited schedule, the best proven bound, and their history."""

from collections.abc import Sequence
from dataclasses import replace

from solver.arrays import Floats
from solver.audit import Auditor
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import (
    AuditReport,
    Iteration,
    OnProgress,
    OnSchedule,
    Options,
    Result,
    Status,
    relative_gap,
)
from solver.data.schedule import Call, Plan, Schedule, ShadowPrice
from solver.model.costs import build_schedule, day_ahead_costs
from solver.model.model import Model, in_period
from solver.model.redispatch import Redispatch
from solver.program import SolverError

ROUNDING = 1e-7
"""The share of the cost by which two bounds may differ through the solver's tolerances alone."""
_SETTLED = 5e-5
"""The gap at which the caps count as settled, as a share of the costs that they affect. Most of
the total is fuel, so a gap on that leaves them free to move by tens of percent."""


class Record:
    """Every method reports here, so none can show a schedule that has not passed the audit."""

    def __init__(
        self,
        case: Case,
        options: Options,
        clock: Clock,
        progress: OnProgress | None = None,
        on_schedule: OnSchedule | None = None,
    ) -> None:
        self._case, self._options, self._clock = case, options, clock
        self._progress, self._on_schedule = progress, on_schedule
        self.model = Model(case, use_caps=options.use_caps)
        self._auditor = Auditor(case)
        self._schedule: Schedule | None = None
        self._audit: AuditReport | None = None
        self._proven: float | None = None
        self._iterations: list[Iteration] = []
        self._notes: list[str] = []
        self._infeasible = False
        self._refusal = ""

    @property
    def upper_bound(self) -> float | None:
        return None if self._schedule is None else self._schedule.costs.total

    @property
    def lower_bound(self) -> float | None:
        if self._proven is None or self.upper_bound is None:
            return self._proven
        return min(self._proven, self.upper_bound)

    @property
    def gap_met(self) -> bool:
        return self.is_within(self._options.gap)

    def is_within(self, gap: float) -> bool:
        proven = relative_gap(self.upper_bound, self.lower_bound)
        return proven is not None and proven <= max(gap, ROUNDING)

    @property
    def settling_gap(self) -> float:
        """Dollars."""
        if self._schedule is None:
            return 0.0
        costs = self._schedule.costs
        affected = abs(costs.reserve) + costs.planned_curtailment + costs.calls
        affected += costs.regulation + costs.realtime_curtailment
        return max(_SETTLED * affected, 2 * ROUNDING * max(abs(costs.total), 1.0))

    @property
    def caps_settled(self) -> bool | None:
        if self.upper_bound is None:
            return None
        _, least, most = self.model.series["caps"]
        if not (least < most).any():
            return True
        bound = self.lower_bound
        return bound is not None and self.upper_bound - bound <= self.settling_gap

    def offer(
        self,
        plan: Plan,
        worst_renewables: Floats,
        recourse_bound: float,
        prices: Floats | None = None,
        shadow_prices: tuple[ShadowPrice, ...] | None = None,
        call_orders: tuple[tuple[Call, ...], ...] = (),
        redispatches: Sequence[Redispatch] = (),
    ) -> bool:
        """Keep a robust plan if it is the cheapest so far and passes the audit.

        A method that has each period's re-dispatch at hand passes them, to save solving them again.
        """
        model, best = self.model, self.upper_bound
        if best is not None and day_ahead_costs(model, plan).sum() + recourse_bound >= best:
            return False
        redispatches = redispatches or [
            Redispatch(model, t, in_period(plan, t), self._clock) for t in range(model.case.periods)
        ]
        schedule = build_schedule(
            model, plan, worst_renewables, recourse_bound, prices, redispatches
        )
        if model.reserve.standing.any():
            schedule = replace(schedule, call_orders=call_orders or ((),) * model.case.periods)
        if best is not None and schedule.costs.total >= best:
            return False
        audit = self._auditor.check_schedule(schedule, clock=self._clock)
        if audit.faults:
            self.note(f"A schedule failed the audit and was discarded: {audit.faults[0]}")
            return False
        if not audit.complete:
            raise Interrupted
        self._schedule, self._audit = replace(schedule, shadow_prices=shadow_prices), audit
        self._check_bounds()
        if self._on_schedule is not None:
            self._on_schedule(self._result("A robust schedule is found; the solve continues."))
        return True

    def prove(self, lower_bound: float) -> None:
        """Take note that no schedule costs less than this."""
        if lower_bound > (float("-inf") if self._proven is None else self._proven):
            self._proven = float(lower_bound)
            self._check_bounds()

    def prove_infeasible(self) -> None:
        if self._schedule is not None:
            raise SolverError("The day was found infeasible, though a schedule passed the audit.")
        self._infeasible, self._proven = True, None

    def refuse(self, reason: str) -> None:
        """The method cannot take this case."""
        self._refusal = reason

    def note(self, text: str) -> None:
        """Add a sentence to the result's message."""
        if text not in self._notes:
            self._notes.append(text)

    def iterate(self, stage: str, scenarios: int = 0) -> None:
        """End an iteration, and report the bounds as they stand."""
        iteration = Iteration(
            number=len(self._iterations) + 1,
            seconds=self._clock.elapsed,
            stage=stage,
            upper_bound=self.upper_bound,
            lower_bound=self.lower_bound,
            scenarios=scenarios,
        )
        self._iterations.append(iteration)
        if self._progress is not None:
            self._progress(iteration)

    def finish(self, ending: str) -> Result:
        """The final result. `ending` says why the work ended, should that be short of the gap."""
        if self._refusal:
            return Result(status=Status.INVALID, message=self._refusal, options=self._options)
        if self._infeasible:
            return self._result("No schedule can handle every outcome in the forecast band.")
        if self.gap_met:
            return self._result("The schedule is robust, and proven to be within the gap.")
        if self._schedule is None:
            return self._result(f"{ending} before a robust schedule was found.")
        return self._result(f"{ending} before the gap was met. The schedule is robust.")

    def _check_bounds(self) -> None:
        if self._proven is None or self.upper_bound is None:
            return
        highest = self.upper_bound + 10 * ROUNDING * abs(self.upper_bound) + 0.01
        # What the audit would refuse in an export is never reported by a solve.
        allowed = self._audit.highest_bound if self._audit else None
        if self._proven > (
            allowed if allowed is not None and allowed < self.upper_bound else highest
        ):
            self._proven = None
            raise SolverError("The lower bound passed an audited cost, so it is withdrawn.")

    def _result(self, message: str) -> Result:
        if self._schedule is None:
            status = Status.INFEASIBLE if self._infeasible else Status.NO_SCHEDULE
        else:
            status = Status.OPTIMAL if self.gap_met else Status.FEASIBLE
        return Result(
            status=status,
            message=" ".join([message, *self._notes]),
            options=self._options,
            schedule=self._schedule,
            lower_bound=self.lower_bound,
            audit=self._audit,
            iterations=tuple(self._iterations),
            caps_settled=self.caps_settled,
            remedies=self._case.remedies,
            seconds=self._clock.elapsed,
        )
