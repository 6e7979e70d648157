"""The cheapest robust commitment by brute force, sharing no code with the product's model."""

import itertools

import highspy
import numpy as np


def keeps_minimum_times(case, on):
    """A run that the day's start or end cuts off may be shorter, unless it begins with a switch."""
    units = case.units
    for unit, row in enumerate(on):
        initial = units.initial_output[unit]
        before = row[0] if np.isnan(initial) else initial != 0
        runs = [(state, len(list(run))) for state, run in itertools.groupby([before, *row])]
        for state, length in runs[1:-1]:
            if length * case.period_hours < (units.min_up if state else units.min_down)[unit]:
                return False
    return True


def cheapest(case):
    """The least `cost_of` any commitment; None if none is robust."""
    every = itertools.product([False, True], repeat=case.commitment.size)
    allowed = (np.reshape(flat, case.commitment.shape) for flat in every)
    costs = [cost_of(case, on) for on in allowed if keeps_minimum_times(case, on)]
    return min((cost for cost in costs if cost is not None), default=None)


def cost_of(case, on):
    """Starts, no-load, generation and reserve, for a case with no quadratic or curtailment cost."""
    units, farms, hours = case.units, case.renewables, case.period_hours
    if (units.maximum @ on + farms.forecast.sum(axis=0) < case.demand.sum(axis=0)).any():
        return None
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("threads", 1)
    fixed, ranges = 0.0, [{} for _ in range(case.periods)]
    for unit, period in np.argwhere(on).tolist():
        initial = units.initial_output[unit]
        was_on = on[unit, period - 1] if period else initial != 0
        fixed += hours * units.no_load_cost[unit] + (not was_on) * units.start_cost[unit]
        low, _, high = ranges[period][unit] = _add_unit(lp, case, unit)
        if was_on and (period or not np.isnan(initial)):
            was_low, _, was_high = ranges[period - 1][unit] if period else [float(initial)] * 3
            lp.addConstr(high - was_low <= hours * units.ramp_up[unit])
            lp.addConstr(low - was_high >= -hours * units.ramp_down[unit])
    for period, running in enumerate(ranges):
        forecast = farms.forecast[:, period]
        counted = [lp.addVariable(0 if case.curtail_below_forecast else mw, mw) for mw in forecast]
        _add_grid(lp, case, period, {unit: row[1] for unit, row in running.items()}, counted)
        for outcome in _falls(case, period):
            moved = {unit: lp.addVariable(-np.inf) for unit in running}
            for unit, (low, _, high) in running.items():
                lp.addConstrs(moved[unit] >= low, moved[unit] <= high)
            _add_grid(lp, case, period, moved, [lp.addVariable(0, mw) for mw in outcome])
    lp.run()
    optimal = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return fixed + lp.getObjectiveValue() if optimal else None


def _add_unit(lp, case, unit):
    units, steps, hours = case.units, case.units.cost_steps, case.period_hours
    output = lp.addVariable(-np.inf, obj=hours * units.cost[unit])
    up = lp.addVariable(0, units.reserve_up_limit[unit], hours * units.reserve_up_cost[unit])
    down = lp.addVariable(0, units.reserve_down_limit[unit], hours * units.reserve_down_cost[unit])
    lp.addConstrs(output + up <= units.maximum[unit], output - down >= units.minimum[unit])
    for step in np.flatnonzero(steps.unit == unit):
        lp.addConstr(output - lp.addVariable(obj=hours * steps.rise[step]) <= steps.start[step])
    return output - down, output, output + up


def _falls(case, period):
    """Let the farms fall as far as they may, in every order."""
    farms, found = case.renewables, set()
    for order in itertools.permutations(range(len(farms))):
        outcome, left = farms.forecast[:, period].copy(), case.spatial_budget
        for farm in order:
            share = min(1, case.temporal_budget, left)
            outcome[farm] -= share * (outcome[farm] - farms.lower[farm, period])
            left -= share
        found.add(tuple(outcome))
    return found


def _add_grid(lp, case, period, from_units, from_farms):
    lines = case.lines
    angle = [lp.addVariable(-np.inf) for _ in case.buses.names]
    net = [0 * each for each in angle]
    for line, (start, end) in enumerate(zip(lines.from_bus, lines.to_bus, strict=True)):
        flow = lp.addVariable(-lines.limit[line], lines.limit[line])
        drop = angle[start] - angle[end] - float(np.radians(lines.shift[line]) * case.base_power)
        lp.addConstr(float(lines.reactance[line] * lines.tap[line]) * flow == drop)
        net[start], net[end] = net[start] - flow, net[end] + flow
    for unit, power in from_units.items():
        net[case.units.bus[unit]] += power
    for bus, power in zip(case.renewables.bus, from_farms, strict=True):
        net[bus] += power
    lp.addConstrs(total == float(mw) for total, mw in zip(net, case.demand[:, period], strict=True))
