"""Runs the checks in order and gives the verdict."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property

from solver.arrays import Floats
from solver.audit.devices import DEVICES
from solver.audit.devices.units import Units
from solver.audit.dispatch import Dispatch
from solver.audit.findings import MW_TOLERANCE, Undecided, breaches, dollar_tolerance, unreadable
from solver.audit.monitored_flows import MonitoredFlows
from solver.audit.robustness import Robustness
from solver.audit.what_is_proven import what_is_not, what_is_proven
from solver.control import Clock, Interrupted
from solver.data.case import PINNED_PARTS, Case
from solver.data.result import AuditReport
from solver.data.schedule import Call, Plan, Schedule, WorstDay


class Auditor:
    """Checks schedules of one case. The network is factorised once, at the first check."""

    def __init__(self, case: Case) -> None:
        self._case = case

    def check_schedule(
        self, schedule: Schedule, lower_bound: float | None = None, clock: Clock | None = None
    ) -> AuditReport:
        return self.check(
            schedule.plan,
            total_cost=schedule.costs.total,
            lower_bound=lower_bound,
            worst_case=schedule.worst_day.renewables,
            flows=schedule.flows,
            worst_day=schedule.worst_day,
            costs=asdict(schedule.costs),
            call_orders=schedule.call_orders,
            clock=clock,
        )

    def check(
        self,
        plan: Plan,
        *,
        total_cost: float,
        lower_bound: float | None = None,
        worst_case: Floats | None = None,
        flows: Floats | None = None,
        worst_day: WorstDay | None = None,
        costs: Mapping[str, float] | None = None,
        call_orders: Sequence[Sequence[Call]] = (),
        clock: Clock | None = None,
    ) -> AuditReport:
        """Prove that the plan keeps every rule, and meets every outcome within `total_cost`.

        An infinite `total_cost` claims nothing. Each other figure is checked if it is given.
        """
        started, costs, complete, proof = time.monotonic(), costs or {}, True, None
        faults = list(self._unreadable(plan, worst_case, flows, worst_day))
        if not total_cost > -math.inf:
            faults.append("The total cost is not a number.")
        if lower_bound is not None and math.isnan(lower_bound):
            faults.append("The lower bound is not a number.")
        try:
            if not faults:
                dispatch = Dispatch(self._case, plan, self._monitored, clock or Clock())
                faults += dispatch.faults(flows)
                faults += Units(self._case, plan).call_order_faults(call_orders)
                # The proof leans on the day-ahead rules, so it is tried only when they hold.
                if not faults:
                    proof = Robustness(dispatch, call_orders)
                    # A schedule that states its margin is judged without its lower bound, so that
                    # the solve, which has none yet, comes to the same verdict as a later audit.
                    enough = math.inf if "margin" in costs else lower_bound or -math.inf
                    faults += proof.faults(total_cost, worst_case, enough, costs.get("margin", 0.0))
                    faults += _bound_faults(lower_bound, total_cost, proof)
                due = dispatch.costs()
                if worst_day is not None:
                    faults += dispatch.faults(worst_day.flows, worst_day)
                    due |= dispatch.costs(worst_day)
                faults += _cost_faults(costs, due, dollar_tolerance(total_cost))
        except Interrupted:
            complete = False
        except Undecided as reason:
            complete = False
            faults.append(f"The audit could not be finished: {reason}.")
        report = AuditReport(
            faults=tuple(faults),
            complete=complete,
            cost_at_least=None if proof is None else proof.at_least,
            cost_at_most=None if proof is None else proof.at_most,
            seconds=time.monotonic() - started,
            highest_bound=None if proof is None else proof.highest_bound,
        )
        if not report.passed:
            return report
        proven = what_is_proven(self._case, report, total_cost, bool(worst_day), any(call_orders))
        return replace(
            report, proven=tuple(proven), unproven=tuple(what_is_not(self._case, self._monitored))
        )

    @cached_property
    def _monitored(self) -> MonitoredFlows:
        return MonitoredFlows(self._case)

    def _unreadable(
        self, plan: Plan, worst_case: Floats | None, flows: Floats | None, day: WorstDay | None
    ) -> Iterator[str]:
        parts = {"commitment": "units", **PINNED_PARTS}
        tables = [(name, getattr(plan, name), part) for name, part in parts.items()]
        tables += [("worst case", worst_case, "renewables"), ("flows", flows, "lines")]
        if day is not None:
            series = {name: device.part for device in DEVICES for name in device.real_time}
            series["flows"] = "lines"
            tables += [(f"worst-case {name}", getattr(day, name), series[name]) for name in series]
        for name, values, part in tables:
            if values is not None:
                title, names = name.replace("_", " ").capitalize(), getattr(self._case, part).names
                yield from unreadable(title, values, names, self._case.periods)


def commitment_faults(case: Case, plan: Plan) -> Iterator[str]:
    """For a commitment that was chosen with the schedule, and not given by the user."""
    return breaches(Units(case, plan).commitment_rules(), MW_TOLERANCE)


def _bound_faults(bound: float | None, total_cost: float, proof: Robustness) -> Iterator[str]:
    if bound is not None and proof.highest_bound is not None and bound > proof.highest_bound:
        own = min(total_cost, proof.at_most or total_cost)
        yield f"The lower bound of ${bound:,.2f} is above this schedule's own cost, ${own:,.2f}."


def _cost_faults(shown: Mapping[str, float], due: dict[str, float], slack: float) -> Iterator[str]:
    for part in (part for part in due if not abs(shown.get(part, due[part]) - due[part]) <= slack):
        title = part.replace("realtime", "real-time").replace("no_", "no-").replace("_", " ")
        yield f"The {title} cost is shown as ${shown[part]:,.2f}, but comes to ${due[part]:,.2f}."
    if shown.get("margin", 0.0) < -slack:
        yield f"The margin of the proof is negative: ${shown['margin']:,.2f}."
