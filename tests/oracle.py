"""Brute-force answers for tiny cases, from bus angles and every vertex of the uncertainty set.

A vertex is reached by letting some (farm, period, direction) entries, one after another, take all
that their range and both budgets leave. This shares no code with the engine or the audit.
"""

import functools
import itertools
from dataclasses import dataclass
from types import SimpleNamespace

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
    farms, steps = case.renewables, case.units.cost_steps
    unit, store, farm = _columns_of(case, "units", "storage", "renewables")
    above_step = np.maximum(plan.output[steps.unit] - steps.start[:, None], 0)
    expected = np.vectorize(_expected_cut, otypes=[float])
    hourly = (
        unit("cost") * plan.output + unit("quadratic_cost") * plan.output**2,
        steps.rise[:, None] * above_step * case.commitment[steps.unit],
        unit("reserve_up_cost") * (plan.reserve_up + plan.contingency_reserve),
        unit("reserve_down_cost") * plan.reserve_down,
        store("cost") * plan.storage_output.clip(0),
        store("reserve_up_cost") * plan.storage_reserve_up,
        store("reserve_down_cost") * plan.storage_reserve_down,
        case.by_period("links", "cost") * abs(plan.link_flows),
        farm("planned_curtailment_cost") * (farms.upper - plan.caps) ** 2,
        farm("curtailment_price") * expected(plan.caps, farms.lower, farms.forecast, farms.upper),
    )
    return sum(part.sum() for part in hourly) * case.period_hours


def _columns_of(case, *parts):
    return [functools.partial(case.by_period, part) for part in parts]


def _expected_cut(cap, lower, forecast, upper):
    """By the midpoint rule, on outcomes that are spread evenly over each side of the forecast."""
    return (_evenly_spread(lower, forecast, upper) - cap).clip(0).mean()


def _evenly_spread(lower, forecast, upper):
    return np.interp((np.arange(20_000) + 0.5) / 10_000, [0, 1, 2], [lower, forecast, upper])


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


def costliest_on_the_edges(case, plan, steps=8):
    """With calls, for one period: a search from each vertex to each other, which closes in on the
    worst point met. It is exact for one farm and a fine search, and never too high."""
    farms, cost_at = case.renewables, period_cost(case, plan, 0)

    def cost(shares):
        width = np.where(
            shares > 0, (farms.upper - farms.forecast).T, (farms.forecast - farms.lower).T
        )
        return cost_at(*np.minimum(farms.forecast.T + shares * width, plan.caps.T)[0])

    vertices = np.array(list(_vertices(case, plan.caps)))
    found = [(cost(vertex), vertex, vertex) for vertex in vertices]
    lines = [np.linspace(*ends, steps + 1) for ends in itertools.combinations(vertices, 2)]
    found += [(cost(p[k]), p[k - 1], p[k + 1]) for p in lines for k in range(1, steps)]
    worst = max(value for value, _, _ in found)
    for _, start, end in sorted(found, key=lambda one: -one[0])[:4]:
        for _ in range(12):
            points = np.linspace(start, end, 5)
            k = int(np.argmax([cost(point) for point in points]))
            worst, start, end = (
                max(worst, cost(points[k])),
                points[max(k - 1, 0)],
                points[min(k + 1, 4)],
            )
    return worst


def period_cost(case, plan, t):
    """The function from the farms' outputs to the cheapest re-dispatch in period t."""
    model = _new_model()
    model.setOptionValue("primal_feasibility_tolerance", 1e-6)
    wind = [model.addVariable() for _ in case.renewables.names]
    fixed = SimpleNamespace(
        **{name: 1.0 * series.astype(object) for name, series in vars(plan).items()}
    )
    model.setObjective(_add_redispatch(model, case, t, fixed, wind))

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


def _add_network(model, case, t, plan, outputs, from_farms):
    """One power flow for the intact grid, and one of its own after each loss."""
    line, interface = _columns_of(case, "lines", "interfaces")
    links, members, live = case.links, case.interfaces.members, line("in_service")[:, t]
    buses = [
        *case.units.bus,
        *case.storage.bus,
        *case.renewables.bus,
        *links.to_bus,
        *links.from_bus,
    ]
    powers = [*outputs, *from_farms, *plan.link_flows[:, t], *-plan.link_flows[:, t]]
    supply = list(zip(buses, powers, strict=True))
    flows = _add_power_flow(model, case, t, supply, live, line("limit")[:, t])
    for k in range(len(case.interfaces)):
        total = model.addVariable(interface("minimum")[k, t], interface("maximum")[k, t])
        own = np.flatnonzero(members.interface == k)
        model.addConstr(total == sum(flows[members.line[m]] * members.weight[m] for m in own))
    for lost in np.flatnonzero(live & line("contingency")[:, t] & case.n1_security):
        left = live & (np.arange(len(live)) != lost)
        if _count_islands(case, left) == _count_islands(case, live):
            _add_power_flow(model, case, t, supply, left, line("emergency_limit")[:, t])


def _count_islands(case, live):
    island = np.arange(len(case.buses))
    for start, end in zip(case.lines.from_bus[live], case.lines.to_bus[live], strict=True):
        island[island == island[start]] = island[end]
    return len(set(island))


def _add_power_flow(model, case, t, supply, live, limit):
    lines, limit = case.lines, np.where(live, limit, 0)
    angle = [model.addVariable(lb=-1e5, ub=1e5) for _ in case.buses.names]
    flows, net = [model.addVariable(lb=-mw, ub=mw) for mw in limit], [0 * value for value in angle]
    for k in np.flatnonzero(live):
        start, end = lines.from_bus[k], lines.to_bus[k]
        drop = angle[start] - angle[end] - float(np.radians(lines.shift[k]) * case.base_power)
        model.addConstr(float(lines.reactance[k] * lines.tap[k]) * flows[k] == drop)
        net[start], net[end] = net[start] - flows[k], net[end] + flows[k]
    for bus, power in supply:
        net[bus] = net[bus] + power
    for bus, power in enumerate(net):
        model.addConstr(power == float(case.demand[bus, t]))
    return flows


def _standby(case):
    """Off, able to start at once, and past its least time off."""
    units, on = case.units, case.commitment
    able = ~on & case.by_period("units", "quick_start") & case.by_period("units", "in_service")
    for i, t in np.argwhere(able):
        ran = np.flatnonzero(on[i, :t])
        before = 0 if abs(units.initial_output[i]) > 0 else units.initial_hours[i]
        off = (t - ran[-1] - 1) * case.period_hours if len(ran) else t * case.period_hours + before
        able[i, t] = off >= units.min_down[i]
    return able


def _add_redispatch(model, case, t, plan, wind):
    unit, store, farm = _columns_of(case, "units", "storage", "renewables")
    cost, outputs, from_farms = highspy.highs_linear_expression(), [], []
    step, standby = case.curtailment_step, _standby(case)[:, t]
    for of, output, up, down in (
        (unit, plan.output, plan.reserve_up, plan.reserve_down),
        (store, plan.storage_output, plan.storage_reserve_up, plan.storage_reserve_down),
    ):
        for i in range(len(output)):
            more, less = model.addVariable(), model.addVariable()
            model.addConstr(more <= up[i, t])
            model.addConstr(less <= down[i, t])
            outputs.append(more - less + output[i, t])
            cost += more * of("regulation_up_cost")[i, t] + less * of("regulation_down_cost")[i, t]
            if of is unit and standby[i]:
                called = model.addBinary()
                model.addConstr(more <= called * unit("maximum")[i, t])
                model.addConstr(more >= called * unit("minimum")[i, t])
                cost += called * (unit("call_cost")[i, t] / case.period_hours)
    for j, upper in enumerate(case.renewables.upper[:, t]):
        curtailed, square = model.addVariable(), model.addVariable()
        model.addConstr(curtailed <= wind[j])
        for start in np.arange(0, upper, step).tolist():
            model.addConstr(square >= (2 * start + step) * curtailed - start * (start + step))
        from_farms.append(wind[j] - curtailed)
        cost += square * farm("realtime_curtailment_cost")[j, t]
        cost += curtailed * farm("realtime_curtailment_price")[j, t]
    _add_network(model, case, t, plan, outputs, from_farms)
    return cost * case.period_hours


class _Master:
    """The whole problem over some of the orders, with tangents for the squares: a lower bound."""

    def __init__(self, case, use_caps):
        self.case, self.model = case, _new_model()
        self._squares, self._lessers = [], {}
        self._recourse = self.model.addVariable(obj=1)
        self._plan = plan = SimpleNamespace()
        self._add_units()
        self._add_ramps()
        self._add_storage()
        self._add_links()
        self._add_farms(use_caps)
        for series, columns in vars(plan).items():
            for at in map(tuple, np.argwhere(~np.isnan(case.pinned(series)))):
                self.model.addConstr(columns[at] == float(case.pinned(series)[at]))
        for t in range(case.periods):
            outputs = [*plan.output[:, t], *plan.storage_output[:, t]]
            _add_network(self.model, case, t, plan, outputs, plan.scheduled_renewables[:, t])

    @property
    def _choices(self):
        kinds = self.model.getLp().integrality_
        return np.flatnonzero([kind == highspy.HighsVarType.kInteger for kind in kinds])

    def bound(self):
        info = self.model.getInfo()
        return info.mip_dual_bound if len(self._choices) else info.objective_function_value

    def polish(self):
        """Add tangents, with the binaries held. Return the plan and its re-dispatch cost so far."""
        values = np.array(self.model.getSolution().col_value)
        held = self._choices.astype(np.int32)
        self._hold(held, values[held].round(), values[held].round(), integer=False)
        while self._add_missing_tangents(values) and _solved(self.model):
            values = np.array(self.model.getSolution().col_value)
        self._hold(held, np.zeros(len(held)), np.ones(len(held)), integer=True)
        return self._read_plan(values), values[self._recourse.index]

    def _hold(self, columns, lower, upper, integer):
        self.model.changeColsBounds(len(columns), columns, lower, upper)
        self.model.changeColsIntegrality(
            len(columns), columns, np.full(len(columns), integer, "u1")
        )

    def _read_plan(self, values):
        read = np.vectorize(lambda column: values[column.index], otypes=[float])
        series = {name: read(columns) for name, columns in vars(self._plan).items()}
        series |= {
            name: series[name].clip(0) for name in series if "reserve" in name or name == "caps"
        }
        return Plan(commitment=self.case.commitment, **series)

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

    def _add_above(self, price, term):
        """Pay for the part of the term that is above zero."""
        self.model.addConstr(self.model.addVariable(obj=price * self.case.period_hours) >= term)

    def _add_units(self):
        case, plan, add = self.case, self._plan, self.model.addConstr
        (unit,), on, steps = _columns_of(case, "units"), case.commitment, case.units.cost_steps
        low, high, up_limit = unit("minimum") * on, unit("maximum") * on, unit("reserve_up_limit")
        standing = np.where(_standby(case), np.minimum(unit("maximum"), up_limit), 0)
        plan.output = self._columns(low, high, unit("cost"))
        plan.reserve_up = self._columns(0, np.where(on, np.inf, standing), unit("reserve_up_cost"))
        plan.contingency_reserve = self._columns(
            0, np.where(on, np.inf, 0), unit("reserve_up_cost")
        )
        down_limit = np.where(on, unit("reserve_down_limit"), 0)
        plan.reserve_down = self._columns(0, down_limit, unit("reserve_down_cost"))
        for i, t in np.argwhere(on):
            output, held = plan.output[i, t], plan.contingency_reserve[i, t]
            top, bottom = self._deployed(i, t)
            add(top + held <= high[i, t])
            add(bottom >= low[i, t])
            add(plan.reserve_up[i, t] + held <= up_limit[i, t])
            if not (on[i, t - 1] if t else case.units.initial_output[i] != 0):
                add(top <= unit("startup_limit")[i, t])
            if t + 1 < case.periods and not on[i, t + 1]:
                add(top <= unit("shutdown_limit")[i, t])
            self._add_square(unit("quadratic_cost")[i, t], output, 0, low[i, t], high[i, t])
            for k in np.flatnonzero(steps.unit == i):
                self._add_above(steps.rise[k], output - float(steps.start[k]))
        for (k, t), least in np.ndenumerate(case.by_period("requirements", "minimum")):
            inside = [case.requirements.zone[k] in ("", zone) for zone in case.units.zone]
            add(self.model.qsum(plan.contingency_reserve[inside, t]) >= float(least))

    def _add_ramps(self):
        units, on, hours = self.case.units, self.case.commitment, self.case.period_hours
        up, down = (self.case.by_period("units", way) * hours for way in ("ramp_up", "ramp_down"))
        for i, t in np.argwhere(on):
            if t > 0 and on[i, t - 1]:
                before = self._deployed(i, t - 1)
            elif t == 0 and abs(units.initial_output[i]) > 0:
                before = [float(units.initial_output[i])]
            else:
                continue
            for then, now in itertools.product(before, self._deployed(i, t)):
                self.model.addConstr(now - then <= up[i, t])
                self.model.addConstr(now - then >= -down[i, t])

    def _deployed(self, i, t):
        output = self._plan.output[i, t]
        return [output + self._plan.reserve_up[i, t], output - self._plan.reserve_down[i, t]]

    def _add_storage(self):
        plan, add, (store,) = self._plan, self.model.addConstr, _columns_of(self.case, "storage")
        out, into = (store(f"{way}_limit") * store("in_service") for way in ("discharge", "charge"))
        plan.storage_output = self._columns(-into, out)
        plan.storage_reserve_up, plan.storage_reserve_down = (
            self._columns(0, store(f"{way}_limit").clip(0, out + into), store(f"{way}_cost"))
            for way in ("reserve_up", "reserve_down")
        )
        for s, initial in enumerate(self.case.storage.initial_energy.tolist()):
            least = usual = most = initial
            for t, output in enumerate(plan.storage_output[s]):
                top = output + plan.storage_reserve_up[s, t]
                bottom = output - plan.storage_reserve_down[s, t]
                add(top <= out[s, t])
                add(bottom >= -into[s, t])
                self._add_above(store("cost")[s, t], output)
                least, usual, most = (
                    self._gain(s, t, power) + energy
                    for power, energy in ((top, least), (output, usual), (bottom, most))
                )
                add(least >= store("min_energy")[s, t])
                add(most <= store("energy")[s, t])
            add(usual >= store("final_energy")[s, -1])

    def _gain(self, s, t, power):
        """MWh stored in a period at this net output."""
        (store,) = _columns_of(self.case, "storage")
        out, into = (store(f"{way}_efficiency")[s, t] / 100 for way in ("discharge", "charge"))
        return self._lesser(power * (-1 / out), power * -into) * self.case.period_hours

    def _add_links(self):
        (link,) = _columns_of(self.case, "links")
        ends = (link(end) * link("in_service") for end in ("minimum", "maximum"))
        self._plan.link_flows = self._columns(*ends)
        for at, flow in np.ndenumerate(self._plan.link_flows):
            self._add_above(link("cost")[at], flow)
            self._add_above(link("cost")[at], -flow)

    def _add_farms(self, use_caps):
        farms, below, plan = self.case.renewables, self.case.curtail_below_forecast, self._plan
        (farm,) = _columns_of(self.case, "renewables")
        lowest = 0 * farms.lower if below else farms.lower
        plan.caps = self._columns(lowest if use_caps else farms.upper, farms.upper)
        plan.scheduled_renewables = self._columns(0 if below else farms.forecast, farms.forecast)
        for at, cap in np.ndenumerate(plan.caps):
            top = farms.upper[at]
            self._add_square(farm("planned_curtailment_cost")[at], cap, top, lowest[at], top)
            if below:
                self.model.addConstr(plan.scheduled_renewables[at] <= cap)
            for low, high in ((farms.lower[at], farms.forecast[at]), (farms.forecast[at], top)):
                self._add_expected_cut(farm("curtailment_price")[at] / 2, cap, low, high)

    def _add_expected_cut(self, price, cap, low, high):
        """The cut reaches `depth` into one side of the band, and takes all of what lies below."""
        if price > 0:
            depth = self.model.addVariable(ub=high - low)
            self._add_above(price, -cap - depth + float(high))
            if high > low:
                self._add_square(price / 2 / (high - low), depth, 0, 0, high - low)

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
        choice = self.model.addBinary()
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
            forecast, cap = weather[j][t], self._plan.caps[j, t]
            width = float((farms.upper if sign > 0 else farms.lower)[j, t]) - forecast
            reach = -self._lesser((forecast - cap) / width, 0.0) if sign > 0 else 1.0
            share = self._lesser(self._lesser(reach, temporal[j]), spatial[t])
            spatial[t], temporal[j] = spatial[t] - share, temporal[j] - share
            weather[j][t] = forecast + width * share
        cost = highspy.highs_linear_expression()
        for t in range(case.periods):
            wind = [self._lesser(self._plan.caps[j, t], weather[j][t]) for j in range(len(farms))]
            cost += _add_redispatch(self.model, case, t, self._plan, wind)
        self.model.addConstr(self._recourse >= cost)
