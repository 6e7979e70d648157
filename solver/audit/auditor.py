"""Runs the checks in order and gives the verdict."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from solver.arrays import Floats
from solver.audit.accounts import cost_faults, unreadable_day, worst_day_faults
from solver.audit.findings import Undecided, unreadable
from solver.audit.power_flow import Grid
from solver.audit.robustness import Robustness
from solver.audit.rules import day_ahead_faults, unreadable_plan
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import AuditReport
from solver.data.schedule import Plan, Schedule


@dataclass(frozen=True)
class _Claims:
    plan: Plan
    total_cost: float
    lower_bound: float | None
    worst_case: Floats | None
    flows: Floats | None
    schedule: Schedule | None = None

    @property
    def margin(self) -> float:
        return 0.0 if self.schedule is None else self.schedule.costs.margin


class Auditor:
    """Checks schedules of one case. The network is factorised once, at the first check."""

    def __init__(self, case: Case) -> None:
        self._case = case

    def check(
        self,
        plan: Plan,
        *,
        total_cost: float,
        lower_bound: float | None = None,
        worst_case: Floats | None = None,
        flows: Floats | None = None,
        clock: Clock | None = None,
    ) -> AuditReport:
        """Prove that the plan keeps every rule, and meets every outcome within `total_cost`.

        An infinite `total_cost` claims nothing about the cost.
        """
        return self._report(_Claims(plan, total_cost, lower_bound, worst_case, flows), clock)

    def check_schedule(
        self, schedule: Schedule, lower_bound: float | None = None, clock: Clock | None = None
    ) -> AuditReport:
        """As `check`, and also the cost's parts and the worst day's re-dispatch."""
        total, worst_case = schedule.costs.total, schedule.worst_day.renewables
        claims = _Claims(schedule.plan, total, lower_bound, worst_case, schedule.flows, schedule)
        return self._report(claims, clock)

    @cached_property
    def _grid(self) -> Grid:
        return Grid(self._case)

    def _report(self, claims: _Claims, clock: Clock | None) -> AuditReport:
        started = time.monotonic()
        faults, complete, proof = list(self._unreadable(claims)), True, None
        try:
            if not faults:
                faults += day_ahead_faults(self._case, self._grid, claims.plan, claims.flows)
                # The proof leans on the day-ahead rules, so it is tried only when they hold.
                if not faults:
                    proof = Robustness(self._case, self._grid, claims.plan, clock or Clock())
                    faults += proof.faults(
                        claims.total_cost, claims.lower_bound, claims.worst_case, claims.margin
                    )
                if claims.schedule is not None:
                    faults += worst_day_faults(self._case, self._grid, claims.schedule)
                    faults += cost_faults(self._case, claims.schedule)
        except Interrupted:
            complete = False
        except Undecided as reason:
            complete = False
            faults.append(f"The audit could not be finished: {reason}.")
        return AuditReport(
            faults=tuple(faults),
            complete=complete,
            cost_at_least=None if proof is None else proof.at_least,
            cost_at_most=None if proof is None else proof.at_most,
            seconds=time.monotonic() - started,
        )

    def _unreadable(self, claims: _Claims) -> Iterator[str]:
        case = self._case
        yield from unreadable_plan(case, claims.plan)
        if not claims.total_cost > -math.inf:
            yield "The total cost is not a number."
        if claims.lower_bound is not None and math.isnan(claims.lower_bound):
            yield "The lower bound is not a number."
        if claims.worst_case is not None:
            yield from unreadable(
                "Worst case", claims.worst_case, case.renewables.names, case.periods
            )
        if claims.flows is not None:
            yield from unreadable("Flows", claims.flows, case.lines.names, case.periods)
        if claims.schedule is not None:
            yield from unreadable_day(case, claims.schedule.worst_day)
