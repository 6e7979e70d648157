"""What a plan costs, and the schedule that presents it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.data.schedule import Costs, Plan, Schedule, WorstDay
from solver.model.devices.renewables import planned_curtailment_costs
from solver.model.model import Model
from solver.model.redispatch import Redispatch

_OF_THE_COMMITMENT = ("no_load", "start")


def cost_parts(model: Model, plan: Plan) -> dict[str, Floats]:
    """Dollars [period] under each name of `Costs` that the plan settles, with curves exact."""
    values, parts = model.values(plan), defaultdict[str, Any](float)
    for name, dollars in model.costs:
        parts[name] += dollars.value(values).sum(axis=0)
    for name, variables, curve, _ in model.curves:
        parts[name] += curve.value(values[variables]).sum(axis=0)
    parts["planned_curtailment"] = planned_curtailment_costs(model.case, plan.caps).sum(axis=0)
    return parts


def day_ahead_costs(model: Model, plan: Plan) -> Floats:
    """The first stage of the paper's objective, in dollars [period]."""
    parts = cost_parts(model, plan)
    return np.sum([parts[name] for name in parts if name not in _OF_THE_COMMITMENT], axis=0)


def build_schedule(
    model: Model,
    plan: Plan,
    worst_renewables: Floats,
    recourse_bound: float,
    prices: Floats | None,
    redispatches: Sequence[Redispatch],
) -> Schedule:
    """Present a plan whose re-dispatch is proven to cost at most `recourse_bound` on any day."""
    periods = range(model.case.periods)
    deployed, curtailment = np.zeros(model.reserve.price.shape), np.zeros(plan.caps.shape)
    calls, redispatch_cost, fees = np.zeros(plan.output.shape, bool), 0.0, 0.0
    for period, redispatch in enumerate(redispatches):
        response, called = redispatch.respond_whole(worst_renewables[:, period])
        calls[model.units_of(called), period] = True
        fees += float(model.reserve.fee[called, period].sum())
        deployed[:, period] = redispatch.deployed(response.moves)
        curtailment[:, period] = redispatch.curtailment(response.moves)
        redispatch_cost += response.cost
    regulation_cost = float((model.reserve.price * deployed).sum())
    moved, regulation = model.reserve.sign[:, None] * deployed, defaultdict[str, Any](float)
    scheduled = model.injection(plan)
    worst, farms = scheduled.copy(), worst_renewables - curtailment - plan.scheduled_renewables
    np.add.at(worst, np.r_[model.reserve.bus, model.case.renewables.bus], np.vstack([moved, farms]))
    for reserve in model.reserves:
        own, moved = np.split(moved, [len(reserve.bus)])
        regulation[reserve.regulation] += own
    return Schedule(
        plan=plan,
        worst_day=WorstDay(
            renewables=worst_renewables,
            curtailment=curtailment,
            calls=calls,
            flows=model.network.flows(worst, periods),
            **regulation,
        ),
        costs=Costs(
            regulation=regulation_cost,
            realtime_curtailment=redispatch_cost - regulation_cost - fees,
            calls=fees,
            margin=max(recourse_bound - redispatch_cost, 0.0),
            **{name: float(dollars.sum()) for name, dollars in cost_parts(model, plan).items()},
        ),
        flows=model.network.flows(scheduled, periods),
        prices=prices,
    )
