"""What a plan costs, and the schedule that presents it."""

import numpy as np

from solver.arrays import Floats
from solver.control import Clock
from solver.data.case import Case
from solver.data.schedule import Costs, Plan, Schedule, WorstDay
from solver.model.network import Network
from solver.model.redispatch import Redispatch


def day_ahead_costs(case: Case, plan: Plan) -> Floats:
    """Dollars [part, period] for generation, reserve and planned curtailment."""
    units, steps, farms, output = case.units, case.units.cost_steps, case.renewables, plan.output
    above_step = np.maximum(output[steps.unit] - steps.start[:, None], 0)
    stepped = steps.rise @ (above_step * plan.commitment[steps.unit])
    hourly = [
        units.cost @ output + units.quadratic_cost @ output**2 + stepped,
        units.reserve_up_cost @ plan.reserve_up + units.reserve_down_cost @ plan.reserve_down,
        farms.planned_curtailment_cost @ (farms.upper - plan.caps) ** 2,
    ]
    return case.period_hours * np.array(hourly)


def day_ahead_cost(case: Case, plan: Plan) -> float:
    """The first stage of the paper's objective, with the quadratic costs exact."""
    return float(day_ahead_costs(case, plan).sum())


def build_schedule(
    case: Case,
    plan: Plan,
    worst_renewables: Floats,
    recourse_bound: float,
    prices: Floats | None = None,
    clock: Clock | None = None,
) -> Schedule:
    """Present a plan whose re-dispatch is proven to cost at most `recourse_bound` on any day."""
    network, clock = Network(case), clock or Clock()
    regulation, curtailment = np.zeros(plan.output.shape), np.zeros(plan.caps.shape)
    regulation_cost = redispatch_cost = 0.0
    for period in range(case.periods):
        model = Redispatch(case, network, period, plan, clock)
        response = model.respond(worst_renewables[:, period])
        regulation[:, period] = model.regulation(response.moves)
        curtailment[:, period] = model.curtailment(response.moves)
        regulation_cost += model.regulation_cost(response.moves)
        redispatch_cost += response.cost
    generation, reserve, planned_curtailment = day_ahead_costs(case, plan).sum(axis=1).tolist()
    on = plan.commitment
    started = on & ~np.column_stack([case.units.initial_output != 0, on[:, :-1]])
    return Schedule(
        plan=plan,
        worst_day=WorstDay(
            renewables=worst_renewables,
            curtailment=curtailment,
            regulation=regulation,
            flows=network.flows(plan.output + regulation, worst_renewables - curtailment),
        ),
        costs=Costs(
            generation=generation,
            reserve=reserve,
            planned_curtailment=planned_curtailment,
            regulation=regulation_cost,
            realtime_curtailment=redispatch_cost - regulation_cost,
            margin=max(recourse_bound - redispatch_cost, 0.0),
            no_load=case.period_hours * float((case.units.no_load_cost @ on).sum()),
            start=float((case.units.start_cost @ started).sum()),
        ),
        flows=network.flows(plan.output, plan.scheduled_renewables),
        prices=prices,
    )
