"""Generating units, under the case's commitment or with on and off as decisions."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.model.devices.requirements import contingency_reserve
from solver.model.expression import Expression
from solver.model.statement import Resource, Statement
from solver.model.tangent_cuts import Curve


def add_units(model: Statement) -> None:
    units = Resource(model, "units")
    on, starts = _commitment(units)
    least, most = units["minimum"] * on, units["maximum"] * on
    output = units.decision("output", model.range(least)[0], model.range(most)[1])
    model.injections.append(("output", model.case.units.bus, 1.0))
    held = contingency_reserve(model, (units["maximum"] - units["minimum"]) * model.range(on)[1])
    limits = ("unit_maximum", most), ("unit_minimum", least)
    top, bottom = units.reserves("", output, *limits, on, held)
    _ramps(units, top, bottom, on, on - starts)
    _start_limits(units, top, on, starts)
    _costs(units, output, on, starts)


def starts_of(case: Case, on: Bools) -> Bools:
    """A unit whose initial output is unknown does not start in the first period."""
    return on & ~np.column_stack([case.units.initial_output != 0, on[:, :-1]])


def ramp_limits(case: Case) -> Floats:
    """MW [up or down, unit, the period moved into]. A unit that starts or stops is not held."""
    was_on = np.nan_to_num(case.units.initial_output) != 0
    running = case.commitment & np.column_stack([was_on, case.commitment[:, :-1]])
    rates = np.array([case.by_period("units", ramp) for ramp in ("ramp_up", "ramp_down")])
    return np.where(running, case.period_hours * rates, np.inf)


def _commitment(units: Resource) -> tuple[Expression, Expression]:
    """Whether each unit is on, and whether it starts. Whoever commits makes `starts` exact."""
    model, case = units.model, units.model.case
    if model.commit:
        able = units["in_service"]
        on = units.decision("commitment", 0, able)
        return on, units.variable("starts", 0, able, lambda x, _: starts_of(case, x.commitment))
    on = Expression.of(case.commitment)
    model.series["commitment"] = on, on.constant, on.constant
    return on, Expression.of(starts_of(case, case.commitment))


def _ramps(
    units: Resource, top: Expression, bottom: Expression, on: Expression, stays: Expression
) -> None:
    """Ramps hold however the reserves are deployed, where the unit `stays` on."""
    case, initial = units.model.case, np.nan_to_num(units.model.case.units.initial_output)
    most, least = (Expression.of(units[end]) for end in ("maximum", "minimum"))
    was_on, linked = on.earlier(initial != 0), units.model.range(stays)[1] > 0
    linked[:, 0] &= initial != 0
    for name, move, high, on_high, low, on_low in (
        ("ramp_up", top - bottom.earlier(initial), most, on, least.earlier(initial), was_on),
        ("ramp_down", top.earlier(initial) - bottom, most.earlier(initial), was_on, least, on),
    ):
        step = case.period_hours * units[name]
        # In a period in which it starts or stops, only its range holds the unit.
        free = high.constant * (on_high - stays) - low.constant * (on_low - stays)
        units.at_most(name, move, step * stays + free, linked & (step < (high - low).constant))


def _start_limits(units: Resource, top: Expression, on: Expression, starts: Expression) -> None:
    stops_next = (starts - on + on.earlier()).later()
    for name, event in (("startup_limit", starts), ("shutdown_limit", stops_next)):
        cut = units["maximum"] - units[name]
        held = (cut > 0) & (units.model.range(event)[1] > 0)
        units.at_most(name, top, units["maximum"] * on - cut * event, held)


def _costs(units: Resource, output: Expression, on: Expression, starts: Expression) -> None:
    model, hours = units.model, units.model.case.period_hours
    steps = model.case.units.cost_steps
    beyond = output[steps.unit] - steps.start[:, None] * on[steps.unit]
    units.cost("generation", units["cost"] * output)
    units.cost("generation", steps.rise[:, None] * units.positive_part("cost_step", beyond))
    weight = hours * units["quadratic_cost"] * model.range(on)[1]
    curve = Curve.of(units["minimum"], units["maximum"], quadratic=weight)
    model.curves.append(("generation", output.variables[0], curve, on))
    units.cost("no_load", units["no_load_cost"] * on)
    units.cost("start", units["start_cost"] / hours * starts)
