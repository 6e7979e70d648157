"""The costs that a schedule shows, worked out again."""

from collections.abc import Iterator

import numpy as np

from solver.audit.findings import breaches, dollar_tolerance, unreadable
from solver.audit.power_flow import Grid
from solver.audit.rules import network_faults
from solver.data.case import Case
from solver.data.schedule import Plan, Schedule, WorstDay


def day_ahead_costs(case: Case, plan: Plan) -> dict[str, float]:
    units, farms, steps = case.units, case.renewables, case.units.cost_steps
    output = plan.output * case.commitment
    beyond = np.maximum(output[steps.unit] - steps.start[:, None], 0) * case.commitment[steps.unit]
    hourly = {
        "generation": units.cost @ output + units.quadratic_cost @ output**2 + steps.rise @ beyond,
        "reserve": units.reserve_up_cost @ plan.reserve_up
        + units.reserve_down_cost @ plan.reserve_down,
        "planned_curtailment": farms.planned_curtailment_cost @ (farms.upper - plan.caps) ** 2,
    }
    return {part: float(cost.sum() * case.period_hours) for part, cost in hourly.items()}


def unreadable_day(case: Case, day: WorstDay) -> Iterator[str]:
    periods = case.periods
    yield from unreadable("Real-time curtailment", day.curtailment, case.renewables.names, periods)
    yield from unreadable("Regulation", day.regulation, case.units.names, periods)
    yield from unreadable("Worst-case flows", day.flows, case.lines.names, periods)


def worst_day_faults(case: Case, grid: Grid, schedule: Schedule) -> Iterator[str]:
    """Whether the re-dispatch shown for the worst day works."""
    plan, day = schedule.plan, schedule.worst_day
    beyond = np.maximum(day.regulation - plan.reserve_up, -day.regulation - plan.reserve_down)
    rule = "unit {} moves {} beyond its reserve on the worst day"
    yield from breaches(rule, case.units.names, beyond)
    outside = np.maximum(day.curtailment - day.renewables, -day.curtailment)
    rule = "the real-time curtailment of {} is {} outside what it produces on the worst day"
    yield from breaches(rule, case.renewables.names, outside)
    injection = grid.injection(plan.output + day.regulation, day.renewables - day.curtailment)
    yield from network_faults(case, grid, injection, day.flows, "on the worst day")


def cost_faults(case: Case, schedule: Schedule) -> Iterator[str]:
    costs, tolerance = schedule.costs, dollar_tolerance(schedule.costs.total)
    parts = day_ahead_costs(case, schedule.plan) | _worst_day_costs(case, schedule.worst_day)
    for part, due in (parts | _commitment_costs(case)).items():
        shown = getattr(costs, part)
        if not abs(shown - due) <= tolerance:
            title = part.replace("realtime", "real-time").replace("no_", "no-").replace("_", " ")
            yield f"The {title} cost is shown as ${shown:,.2f}, but comes to ${due:,.2f}."
    if costs.margin < -tolerance:
        yield f"The margin of the proof is negative: ${costs.margin:,.2f}."


def _worst_day_costs(case: Case, day: WorstDay) -> dict[str, float]:
    units, step = case.units, case.curtailment_step
    regulation = units.regulation_up_cost @ np.maximum(day.regulation, 0.0)
    regulation += units.regulation_down_cost @ np.maximum(-day.regulation, 0.0)
    curtailed = np.maximum(day.curtailment, 0.0)
    past_step = curtailed % step
    chord = curtailed**2 + past_step * (step - past_step)
    curtailment = case.renewables.realtime_curtailment_cost @ chord
    return {
        "regulation": float(regulation.sum() * case.period_hours),
        "realtime_curtailment": float(curtailment.sum() * case.period_hours),
    }


def _commitment_costs(case: Case) -> dict[str, float]:
    units, on = case.units, case.commitment
    # A unit whose initial output is unknown is taken to have been as it is in the first period.
    initially = np.where(np.isnan(units.initial_output), on[:, 0], units.initial_output != 0)
    starts = on & ~np.column_stack([initially, on[:, :-1]])
    return {
        "no_load": float(units.no_load_cost @ on.sum(axis=1) * case.period_hours),
        "start": float(units.start_cost @ starts.sum(axis=1)),
    }
