"""What the control room may do with each unit in one period, given the plan and the past."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.program import NOISE
from solver.studies.backtest.state import State


@dataclass(frozen=True, kw_only=True)
class Leeway:
    must_be_on: Bools
    may_be_on: Bools
    least: Floats
    most: Floats
    """MW, if it is on."""
    least_for_next: Floats
    most_for_next: Floats
    """The outputs from which it can still do all that the plan asks in the next period."""


def leeway(case: Case, plan: Plan, period: int, state: State) -> Leeway:
    """Committed units run, and may use their whole range. Quick-start units may join them."""

    def now(attribute: str) -> Floats:
        return case.by_period("units", attribute)[:, period]

    units, hours, planned = case.units, case.period_hours, plan.commitment[:, period]
    minimum, maximum = now("minimum"), now("maximum")
    # A derate may take a unit further than its ramps would.
    least = np.clip(np.fmax(state.output - hours * now("ramp_down"), minimum), None, maximum)
    most = np.clip(np.fmin(state.output + hours * now("ramp_up"), maximum), minimum, None)
    at_start = np.minimum(now("startup_limit"), np.where(planned, np.inf, now("reserve_up_limit")))

    quick = ~planned & np.logical_and(now("quick_start"), now("in_service"))
    ahead = plan.commitment[:, period:]
    hours_to_start = np.where(ahead.any(axis=1), hours * ahead.argmax(axis=1), np.inf)
    cannot_stop = (
        (state.hours < units.min_up - NOISE)
        | (hours_to_start < units.min_down - NOISE)
        | (state.output > now("shutdown_limit") + NOISE)
    )
    least_for_next, most_for_next = _for_next(case, plan, period)
    return Leeway(
        must_be_on=planned | (quick & state.on & cannot_stop),
        may_be_on=planned | (quick & (state.on | (state.hours >= units.min_down - NOISE))),
        least=np.where(state.on, least, minimum),
        most=np.where(state.on, most, np.minimum(maximum, at_start).clip(minimum * planned)),
        least_for_next=least_for_next,
        most_for_next=most_for_next,
    )


def _for_next(case: Case, plan: Plan, period: int) -> tuple[Floats, Floats]:
    after, planned = min(period + 1, case.periods - 1), plan.commitment[:, period]
    stays = planned & plan.commitment[:, after] & (after > period)
    stops = planned & ~plan.commitment[:, after]
    up, down = (
        case.period_hours * case.by_period("units", ramp)[:, after]
        for ramp in ("ramp_up", "ramp_down")
    )
    output, last = plan.output[:, after], case.by_period("units", "shutdown_limit")[:, period]
    return (
        np.where(stays, output + plan.reserve_up[:, after] - up, -np.inf),
        np.select([stays, stops], [output - plan.reserve_down[:, after] + down, last], np.inf),
    )
