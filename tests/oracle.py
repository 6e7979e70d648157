"""Brute-force answers for tiny cases, from bus angles and every vertex of the uncertainty set.

A vertex is reached by letting some (farm, period, direction) entries, one after another, take all
that their range and both budgets leave. This shares no code with the engine or the audit.
"""

import functools
import itertools
from dataclasses import dataclass

import highspy
import numpy as np

from solver.data.schedule import Plan


@dataclass(frozen=True)
class Optimum:
    at_least: float
    at_most: float
    """The exact worst-case cost of `plan`."""
    plan: Plan
    worst_case: np.ndarray


def optimum(case, *, use_caps=True, gap=2e-7):
    """Bracket the best robust cost; None if no robust schedule exists."""
    master = _Master(case, use_caps)
    for _ in range(200):
        if not _solved(master.model):
            return None
        bound = master.bound()
        plan, allowed = master.polish()
        cost, day, order = worst_day(case, plan)
        total = day_ahead_cost(case, plan) + cost
        if total < np.inf and total - bound <= gap * max(abs(total), 1):
            return Optimum(bound, total, plan, day)
        if cost > allowed + 1e-6:
            master.add_day(order)
    raise AssertionError("The brute force did not converge.")


def day_ahead_cost(case, plan):
    units, farms, steps = case.units, case.renewables, case.units.cost_steps
    total = (farms.planned_curtailment_cost[:, None] * (farms.upper - plan.caps) ** 2).sum()
    for i, t in np.argwhere(case.commitment):
        output = plan.output[i, t]
        total += units.cost[i] * output + units.quadratic_cost[i] * output**2
        total += (steps.rise * np.maximum(output - steps.start, 0))[steps.unit == i].sum()
        total += units.reserve_up_cost[i] * plan.reserve_up[i, t]
        total += units.reserve_down_cost[i] * plan.reserve_down[i, t]
    return total * case.period_hours


def worst_day(case, plan):
    """The costliest day's re-dispatch cost (infinite if it has none), its outputs and its order."""
    farms = case.renewables
    costs = [period_cost(case, plan, t) for t in range(case.periods)]
    worst = (-1.0, None, None)
    for shares, order in _vertices(case, plan.caps).items():
        share = np.reshape(shares, plan.caps.shape)
        width = np.where(share > 0, farms.upper - farms.forecast, farms.forecast - farms.lower)
        day = np.minimum(farms.forecast + share * width, plan.caps)
        cost = sum(cost_at(*outputs) for cost_at, outputs in zip(costs, day.T, strict=True))
        if cost > worst[0]:
            worst = (cost, day, order)
    return worst


def period_cost(case, plan, t):
    """The function from the farms' outputs to the cheapest re-dispatch in period t."""
    model = _new_model()
    model.setOptionValue("primal_feasibility_tolerance", 1e-6)
    wind = [model.addVariable() for _ in case.renewables.names]
    fixed = (plan.output[:, t], plan.reserve_up[:, t], plan.reserve_down[:, t])
    model.setObjective(_add_redispatch(model, case, t, *(part.tolist() for part in fixed), wind))

    @functools.cache
    def cost_at(*outputs):
        for column, output in zip(wind, outputs, strict=True):
            model.changeColBounds(column.index, output, output)
        return model.getObjectiveValue() if _solved(model) else np.inf

    return cost_at


def _vertices(case, caps):
    """Each vertex's signed shares of the bands, with one order that reaches it."""
    farms = case.renewables
    rise = farms.upper - farms.forecast
    reach = np.clip(caps - farms.forecast, 0, rise) / np.where(rise > 0, rise, 1)
    ranges = {1: reach, -1: 1.0 * (farms.forecast > farms.lower)}
    found = {(0.0,) * caps.size: ()}
    waiting = list(found)
    while waiting:
        shares = waiting.pop()
        spent = np.abs(shares).reshape(caps.shape)
        left = np.minimum.outer(
            case.temporal_budget - spent.sum(axis=1), case.spatial_budget - spent.sum(axis=0)
        )
        for (j, t), sign in itertools.product(np.argwhere((spent == 0) & (left > 1e-11)), (1, -1)):
            at = j * case.periods + t
            taken = round(sign * float(min(left[j, t], ranges[sign][j, t])), 12)
            grown = (*shares[:at], taken, *shares[at + 1 :])
            if grown not in found:
                found[grown] = (*found[shares], (j, t, sign))
                waiting.append(grown)
    return found


def _new_model():
    model = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0, "presolve": "off"}
    options |= {"mip_feasibility_tolerance": 1e-8, "mip_heuristic_run_feasibility_jump": False}
    for name, value in options.items():
        model.setOptionValue(name, value)
    return model


def _solved(model):
    model.run()
    status = model.getModelStatus()
    assert status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return status == highspy.HighsModelStatus.kOptimal


def _add_network(model, case, t, from_units, from_farms):
    lines = case.lines
    angle = [model.addVariable(lb=-1e5, ub=1e5) for _ in case.buses.names]
    net = [0 * value for value in angle]
    for k, (start, end) in enumerate(zip(lines.from_bus, lines.to_bus, strict=True)):
        flow = model.addVariable(lb=-lines.limit[k], ub=lines.limit[k])
        drop = angle[start] - angle[end] - float(np.radians(lines.shift[k]) * case.base_power)
        model.addConstr(float(lines.reactance[k] * lines.tap[k]) * flow == drop)
        net[start], net[end] = net[start] - flow, net[end] + flow
    buses = [*case.units.bus, *case.renewables.bus]
    for bus, power in zip(buses, [*from_units, *from_farms], strict=True):
        net[bus] = net[bus] + power
    for bus, power in enumerate(net):
        model.addConstr(power == float(case.demand[bus, t]))


def _add_redispatch(model, case, t, output, up, down, wind):
    units, farms, step = case.units, case.renewables, case.curtailment_step
    cost, from_units, from_farms = highspy.highs_linear_expression(), [], []
    for i in range(len(units)):
        more, less = model.addVariable(), model.addVariable()
        model.addConstr(more <= up[i])
        model.addConstr(less <= down[i])
        from_units.append(more - less + output[i])
        cost += more * units.regulation_up_cost[i] + less * units.regulation_down_cost[i]
    for j in range(len(farms)):
        curtailed, square = model.addVariable(), model.addVariable()
        model.addConstr(curtailed <= wind[j])
        for start in np.arange(0, farms.upper[j, t], step).tolist():
            model.addConstr(square >= (2 * start + step) * curtailed - start * (start + step))
        from_farms.append(wind[j] - curtailed)
        cost += square * farms.realtime_curtailment_cost[j]
    _add_network(model, case, t, from_units, from_farms)
    return cost * case.period_hours


class _Master:
    """The whole problem over some of the orders, with tangents for the squares: a lower bound."""

    def __init__(self, case, use_caps):
        self.case, self.model = case, _new_model()
        self._choices, self._squares, self._lessers = [], [], {}
        self._recourse = self.model.addVariable(obj=1)
        self._add_units()
        self._add_ramps()
        self._add_farms(use_caps)
        for t in range(case.periods):
            _add_network(self.model, case, t, self._output[:, t], self._scheduled[:, t])

    def bound(self):
        info = self.model.getInfo()
        return info.mip_dual_bound if self._choices else info.objective_function_value

    def polish(self):
        """Add tangents, with the binaries held. Return the plan and its re-dispatch cost so far."""
        values = np.array(self.model.getSolution().col_value)
        held = np.array([choice.index for choice in self._choices], np.int32)
        self._hold(held, values[held].round(), values[held].round(), integer=False)
        while self._add_missing_tangents(values) and _solved(self.model):
            values = np.array(self.model.getSolution().col_value)
        self._hold(held, np.zeros(len(held)), np.ones(len(held)), integer=True)
        return self._plan(values), values[self._recourse.index]

    def _hold(self, columns, lower, upper, integer):
        self.model.changeColsBounds(len(columns), columns, lower, upper)
        self.model.changeColsIntegrality(
            len(columns), columns, np.full(len(columns), integer, "u1")
        )

    def _plan(self, values):
        read = np.vectorize(lambda column: values[column.index], otypes=[float])
        return Plan(
            commitment=self.case.commitment,
            output=read(self._output),
            reserve_up=read(self._up).clip(0),
            reserve_down=read(self._down).clip(0),
            caps=read(self._caps).clip(0),
            scheduled_renewables=read(self._scheduled),
        )

    def _add_missing_tangents(self, values):
        missing = [
            (square, column, centre, values[column.index])
            for square, column, centre in self._squares
            if (values[column.index] - centre) ** 2 > values[square.index] + 1e-5
        ]
        for tangent in missing:
            self._add_tangent(*tangent)
        return bool(missing)

    def _columns(self, lower, upper, hourly_cost=0.0):
        parts = np.broadcast_arrays(lower, upper, hourly_cost * self.case.period_hours)
        columns = np.empty(parts[0].shape, object)
        for at in np.ndindex(columns.shape):
            columns[at] = self.model.addVariable(*(float(part[at]) for part in parts))
        return columns

    def _add_square(self, price, column, centre, low, high):
        if price > 0:
            square = self.model.addVariable(obj=price * self.case.period_hours)
            self._squares.append((square, column, float(centre)))
            for at in np.linspace(low, high, 8).tolist():
                self._add_tangent(square, column, float(centre), at)

    def _add_tangent(self, square, column, centre, at):
        distance = round(at - centre, 7)
        self.model.addConstr(square >= 2 * distance * (column - centre) - distance**2)

    def _add_units(self):
        units, on, steps = self.case.units, self.case.commitment, self.case.units.cost_steps
        low, high = units.minimum[:, None] * on, units.maximum[:, None] * on
        self._output = self._columns(low, high, units.cost[:, None])
        self._up, self._down = (
            self._columns(0, np.where(on, limit[:, None], 0), price[:, None])
            for limit, price in (
                (units.reserve_up_limit, units.reserve_up_cost),
                (units.reserve_down_limit, units.reserve_down_cost),
            )
        )
        for i, t in np.argwhere(on):
            output = self._output[i, t]
            self.model.addConstr(output + self._up[i, t] <= high[i, t])
            self.model.addConstr(output - self._down[i, t] >= low[i, t])
            self._add_square(units.quadratic_cost[i], output, 0, low[i, t], high[i, t])
            for k in np.flatnonzero(steps.unit == i):
                above = self.model.addVariable(obj=steps.rise[k] * self.case.period_hours)
                self.model.addConstr(above >= output - float(steps.start[k]))

    def _add_ramps(self):
        units, on, hours = self.case.units, self.case.commitment, self.case.period_hours
        for i, t in np.argwhere(on):
            if t > 0 and on[i, t - 1]:
                before = self._deployed(i, t - 1)
            elif t == 0 and abs(units.initial_output[i]) > 0:
                before = [float(units.initial_output[i])]
            else:
                continue
            for then, now in itertools.product(before, self._deployed(i, t)):
                self.model.addConstr(now - then <= units.ramp_up[i] * hours)
                self.model.addConstr(now - then >= -units.ramp_down[i] * hours)

    def _deployed(self, i, t):
        return [self._output[i, t] + self._up[i, t], self._output[i, t] - self._down[i, t]]

    def _add_farms(self, use_caps):
        farms, below = self.case.renewables, self.case.curtail_below_forecast
        lowest = 0 * farms.lower if below else farms.lower
        self._caps = self._columns(lowest if use_caps else farms.upper, farms.upper)
        self._scheduled = self._columns(0 if below else farms.forecast, farms.forecast)
        for (j, t), cap in np.ndenumerate(self._caps):
            top = farms.upper[j, t]
            self._add_square(farms.planned_curtailment_cost[j], cap, top, lowest[j, t], top)
            if below:
                self.model.addConstr(self._scheduled[j, t] <= cap)

    def _lesser(self, first, second):
        first, second = (highspy.highs_linear_expression(term) for term in (first, second))
        key = (str(first.simplify()), str(second.simplify()))
        if key not in self._lessers:
            self._lessers[key] = self._new_lesser(first, second)
        return self._lessers[key]

    def _new_lesser(self, first, second):
        low, high = self._range(first - second)
        if high <= 1e-9 or low >= -1e-9:
            return first if high <= 1e-9 else second
        lesser = self.model.addVariable(*np.minimum(self._range(first), self._range(second)))
        self._choices.append(choice := self.model.addBinary())
        for term, excuse in ((first, high * choice), (second, low * (choice - 1))):
            self.model.addConstr(lesser <= term)
            self.model.addConstr(lesser >= term - excuse)
        return lesser

    def _range(self, term):
        ends = np.full(2, term.constant or 0.0)
        for column, factor in zip(*term.unique_elements(), strict=True):
            ends += sorted(factor * bound for bound in self.model.getCol(column)[2:4])
        return ends.tolist()

    def add_day(self, order):
        case, farms = self.case, self.case.renewables
        spatial, temporal = (
            [case.spatial_budget] * case.periods,
            [case.temporal_budget] * len(farms),
        )
        weather = farms.forecast.tolist()
        for j, t, sign in order:
            forecast, cap = weather[j][t], self._caps[j, t]
            width = float((farms.upper if sign > 0 else farms.lower)[j, t]) - forecast
            reach = -self._lesser((forecast - cap) / width, 0.0) if sign > 0 else 1.0
            share = self._lesser(self._lesser(reach, temporal[j]), spatial[t])
            spatial[t], temporal[j] = spatial[t] - share, temporal[j] - share
            weather[j][t] = forecast + width * share
        cost = highspy.highs_linear_expression()
        for t in range(case.periods):
            wind = [self._lesser(self._caps[j, t], weather[j][t]) for j in range(len(farms))]
            units = (self._output[:, t], self._up[:, t], self._down[:, t])
            cost += _add_redispatch(self.model, case, t, *units, wind)
        self.model.addConstr(self._recourse >= cost)
