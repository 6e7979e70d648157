"""The out-of-sample test: how a schedule fares on days that it was not planned for."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from solver.arrays import Bools, Floats
from solver.control import Clock
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.model import Model, in_period
from solver.model.redispatch import Redispatch

TAIL = 0.05
"""The share of the days, the costliest, that make up the tail."""

_DAYS_AT_ONCE = 500
"""A re-dispatch holds every move of every day that it is given, so this bounds the memory."""


@dataclass(frozen=True)
class Trial:
    """An outcome with no re-dispatch has no cost. It is counted, and left out of every cost."""

    cost: Floats
    """$ [day, period]; infinite where no re-dispatch exists."""
    curtailment: Floats
    """MW [day, period], in real time."""

    @property
    def infeasible(self) -> Bools:
        """[day, period]."""
        return ~np.isfinite(self.cost)

    @property
    def feasible_day_costs(self) -> Floats:
        """From the cheapest day to the costliest."""
        return np.sort(self.cost[~self.infeasible.any(axis=1)].sum(axis=1))

    @property
    def expected_cost(self) -> float:
        return _mean(self.feasible_day_costs)

    @property
    def expected_cost_by_periods(self) -> float:
        """The sum of each period's mean, which exists even if nearly every day fails somewhere."""
        return sum(_mean(costs[np.isfinite(costs)]) for costs in self.cost.T)

    @property
    def tail_threshold(self) -> float:
        """The 95th percentile of a day's cost."""
        costs = self.feasible_day_costs
        return float(np.quantile(costs, 1 - TAIL)) if len(costs) else math.nan

    @property
    def tail_cost(self) -> float:
        """The mean cost of the costliest days."""
        costs = self.feasible_day_costs
        return _mean(costs[len(costs) - math.ceil(round(TAIL * len(costs), 9)) :])

    @property
    def largest_curtailment(self) -> float:
        """MW, in any one period."""
        curtailed = self.curtailment[~self.infeasible]
        return float(curtailed.max()) if len(curtailed) else math.nan


def try_out(case: Case, plan: Plan, available: Floats, *, capped: bool, clock: Clock) -> Trial:
    """Re-dispatch days [day, farm, period] of what the farms could produce, in the set or not.

    A plan without caps sends the farms none but the pinned ones, so output may pass the band.
    """
    if not capped:
        plan = replace(plan, caps=np.where(np.isnan(case.pinned("caps")), np.inf, plan.caps))
    model, outputs = Model(case), np.clip(available, 0, plan.caps)
    cost, curtailment = np.zeros((2, len(available), case.periods))
    for first, period in product(range(0, len(available), _DAYS_AT_ONCE), range(case.periods)):
        clock.check()
        days = slice(first, first + _DAYS_AT_ONCE)
        outcomes = outputs[days, :, period]
        most = np.maximum(outcomes.max(axis=0), plan.scheduled_renewables[:, period])
        redispatch = Redispatch(model, period, in_period(plan, period), clock, most)
        cost[days, period], curtailment[days, period] = redispatch.whole_costs(outcomes)
    return Trial(cost, np.maximum(curtailment, 0))


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else math.nan
