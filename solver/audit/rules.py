"""The day-ahead rules. Each yields one sentence for each place where it is broken."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.audit.findings import breaches, unreadable
from solver.audit.power_flow import Grid
from solver.data.case import Case
from solver.data.schedule import Plan


def unreadable_plan(case: Case, plan: Plan) -> Iterator[str]:
    units, farms = case.units.names, case.renewables.names
    yield from unreadable("Commitment", plan.commitment, units, case.periods)
    yield from unreadable("Output", plan.output, units, case.periods)
    yield from unreadable("Reserve up", plan.reserve_up, units, case.periods)
    yield from unreadable("Reserve down", plan.reserve_down, units, case.periods)
    yield from unreadable("Caps", plan.caps, farms, case.periods)
    yield from unreadable("Scheduled renewables", plan.scheduled_renewables, farms, case.periods)


def day_ahead_faults(case: Case, grid: Grid, plan: Plan, flows: Floats | None) -> Iterator[str]:
    yield from _commitment(case, plan)
    yield from _unit_limits(case, plan)
    yield from _ramps(case, plan)
    yield from _renewables(case, plan)
    injection = grid.injection(plan.output, plan.scheduled_renewables)
    yield from network_faults(case, grid, injection, flows, "as scheduled")


def network_faults(
    case: Case, grid: Grid, injection: Floats, shown: Floats | None, when: str
) -> Iterator[str]:
    """Balance and line limits, and whether the flows shown are the true ones."""
    islands = [f"the island of bus {case.buses.names[bus]}" for bus in grid.first_bus]
    areas = islands if grid.islands > 1 else ["the grid"]
    surplus = grid.by_island(injection)
    yield from breaches("{} has {} more supply than demand " + when, areas, surplus)
    yield from breaches("{} has {} less supply than demand " + when, areas, -surplus)
    flows, names = grid.flows(injection), case.lines.names
    overload = np.abs(flows) - case.lines.limit[:, None]
    yield from breaches("line {} is {} over its limit " + when, names, overload)
    if shown is not None:
        error = np.abs(shown - flows)
        yield from breaches("the flow shown for line {} is wrong by {} " + when, names, error)


def _commitment(case: Case, plan: Plan) -> Iterator[str]:
    changed = np.argwhere(plan.commitment != case.commitment)
    if len(changed):
        unit, period = changed[0]
        state = "on" if case.commitment[unit, period] else "off"
        others = f" So do {len(changed) - 1:,} more entries." if len(changed) > 1 else ""
        yield (
            f"In period {period + 1}, the commitment of unit {case.units.names[unit]} differs from "
            f"the case, which has it {state}.{others}"
        )


def _unit_limits(case: Case, plan: Plan) -> Iterator[str]:
    units, up, down = case.units, plan.reserve_up, plan.reserve_down
    highest = np.where(case.commitment, units.maximum[:, None], 0.0)
    lowest = np.where(case.commitment, units.minimum[:, None], 0.0)
    rules = {
        "unit {} with its up reserve is {} above its maximum": plan.output + up - highest,
        "unit {} with its down reserve is {} below its minimum": lowest - plan.output + down,
        "unit {} holds a reserve {} below zero": -np.minimum(up, down),
        "unit {} is {} over its up reserve limit": up - units.reserve_up_limit[:, None],
        "unit {} is {} over its down reserve limit": down - units.reserve_down_limit[:, None],
    }
    for rule, excess in rules.items():
        yield from breaches(rule, units.names, excess)


def _ramps(case: Case, plan: Plan) -> Iterator[str]:
    units = case.units
    initial = np.where(np.isfinite(units.initial_output), units.initial_output, 0.0)
    top = np.column_stack([initial, plan.output + plan.reserve_up])
    bottom = np.column_stack([initial, plan.output - plan.reserve_down])
    running = np.column_stack([initial != 0, case.commitment])
    linked = running[:, :-1] & running[:, 1:]
    for way, move, rate in (
        ("up", top[:, 1:] - bottom[:, :-1], units.ramp_up),
        ("down", top[:, :-1] - bottom[:, 1:], units.ramp_down),
    ):
        excess = np.where(linked, move - rate[:, None] * case.period_hours, 0.0)
        rule = f"unit {{}} is {{}} over its ramp {way} limit with reserves deployed"
        yield from breaches(rule, units.names, excess)


def _renewables(case: Case, plan: Plan) -> Iterator[str]:
    farms, scheduled = case.renewables, plan.scheduled_renewables
    if case.curtail_below_forecast:
        lowest_cap = least = np.zeros(scheduled.shape)
        most = np.minimum(farms.forecast, plan.caps)
    else:
        lowest_cap, least, most = farms.lower, farms.forecast, farms.forecast
    rules = {
        "the cap of {} is {} above the top of its band": plan.caps - farms.upper,
        "the cap of {} is {} below the lowest cap allowed": lowest_cap - plan.caps,
        "the scheduled output of {} is {} too high": scheduled - most,
        "the scheduled output of {} is {} too low": least - scheduled,
    }
    for rule, excess in rules.items():
        yield from breaches(rule, farms.names, excess)
