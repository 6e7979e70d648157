"""A planned day as it really runs: one period at a time, knowing nothing of the later ones.

This is not the re-dispatch of the robust model, which keeps to the reserves and has no answer
outside the set. It uses all that is running, starts turbines, and sheds load as a last resort, so
any plan can be judged by it.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.model import Model
from solver.program import NOISE, Program, Solution, SolverError
from solver.studies.backtest.leeway import Leeway, leeway
from solver.studies.backtest.state import State

# What is done only when nothing else will do, in multiples of the dearest unit's cost of a MWh.
# Each is far above the one before, so that no saving in fuel buys any of it.
_LEAVING_THE_PLAN_S_REACH, _SHEDDING, _OVERLOADING = 1e2, 1e4, 1e5
_CHORDS = 20
"""For a quadratic cost. They choose the outputs, and the cost itself is then taken exactly."""
_FLOWS_AT_ONCE = 20
"""Limits after an outage come in thousands that are nearly parallel, so a few mend the rest."""


@dataclass(frozen=True, kw_only=True)
class RealDay:
    """Series are in MW, [element, period]."""

    on: Bools
    started: Bools
    output: Floats
    renewables: Floats
    storage_output: Floats
    unserved: Floats
    """[period]."""
    excess: Floats
    """[period]: output that nothing could take, and flow beyond a limit."""
    end: State


def run_day(
    case: Case, plan: Plan, available: Floats, prices: Floats | None, clock: Clock
) -> RealDay:
    """`available` is what the farms can give under their caps. `prices` value stored energy."""
    model, state = Model(case), State.before(case, plan.commitment[:, 0])
    prices = np.zeros(case.demand.shape) if prices is None else np.nan_to_num(prices)
    periods = []
    for period in range(case.periods):
        dispatch = _Dispatch(case, plan, period, state, available[:, period], prices, clock)
        on, output, renewables, stores, unserved, excess = dispatch.solve(model)
        periods.append((on, on & ~state.on, output, renewables, stores, unserved, excess))
        state = state.after(case, period, on, output, stores)
    names = ("on", "started", "output", "renewables", "storage_output", "unserved", "excess")
    series = (np.array(each).T for each in zip(*periods, strict=True))
    return RealDay(**dict(zip(names, series, strict=True)), end=state)


def running_cost(case: Case, plan: Plan, day: RealDay) -> float:
    """Fuel, no-load, stores and links. Starts are apart, and reserve and curtailment are free."""
    steps, output, price = case.units.cost_steps, day.output, case.by_period
    above_step = np.maximum(output[steps.unit] - steps.start[:, None], 0) * day.on[steps.unit]
    hourly = (
        (price("units", "cost") + price("units", "quadratic_cost") * output) * output,
        steps.rise[:, None] * above_step,
        price("units", "no_load_cost") * day.on,
        price("storage", "cost") * day.storage_output.clip(0),
        price("links", "cost") * np.abs(plan.link_flows),
    )
    return case.period_hours * float(sum(part.sum() for part in hourly))


class _Dispatch:
    """The cheapest way through one period. Costs are for an hour, in units of `_dearest`."""

    def __init__(
        self,
        case: Case,
        plan: Plan,
        period: int,
        state: State,
        available: Floats,
        prices: Floats,
        clock: Clock,
    ) -> None:
        self._case, self._period = case, period
        self._program = program = Program(clock, mip_rel_gap=0.0, mip_abs_gap=1e-3)
        demand, links, buses = case.demand[:, period], case.links, len(case.buses)
        self._add_units(leeway(case, plan, period, state), state)
        self._add_stores(plan, prices[case.storage.bus, period])
        self._renewables = program.add_columns(len(available), 0, available)
        self._unserved = program.add_columns(buses, 0, demand.clip(0), _SHEDDING)
        self._excess = program.add_columns(buses, cost=_SHEDDING)
        self._supply = program.add_columns(buses, -np.inf)
        flows, fixed = plan.link_flows[:, period], np.zeros(buses)
        np.add.at(fixed, np.r_[links.to_bus, links.from_bus], np.r_[flows, -flows])
        np.add.at(fixed, case.storage.bus, self._scheduled_stores)
        terms = [(1, self._supply), (-1, self._unserved), (1, self._excess)]
        rows = program.add_rows(terms, fixed, fixed)
        program.add_entries(rows[case.units.bus], self._output, -1)
        program.add_entries(rows[case.renewables.bus], self._renewables, -1)
        program.add_entries(rows[case.storage.bus], self._store_moves, [[-1], [1]])

    def solve(self, model: Model) -> tuple[Bools, Floats, Floats, Floats, float, float]:
        program, period = self._program, self._period
        demand, grid = model.network.island_demand[period], model.network.topologies[period]
        balance = program.add_empty_rows(grid.islands, demand, demand)
        program.add_entries(balance[grid.island_of_bus], self._supply, 1)
        self._watched: Ints = np.zeros(0, np.intp)
        values = self._within_limits(model).values
        if np.abs(values[self._on] - values[self._on].round()).max(initial=0) > NOISE:
            program.set_integrality(self._on, True)
            chosen = self._within_limits(model).values[self._on].round()
            program.set_integrality(self._on, False)
            program.set_column_bounds(self._on, chosen, chosen)
            values = self._within_limits(model).values
        on, (up, down) = values[self._on] > 0.5, values[self._store_moves]
        return (
            on,
            values[self._output] * on,
            values[self._renewables],
            self._scheduled_stores + up - down,
            float(values[self._unserved].sum()),
            float(values[self._excess].sum()),
        )

    def _now(self, part: str, attribute: str) -> Floats:
        return self._case.by_period(part, attribute)[:, self._period]

    def _add_units(self, room: Leeway, state: State) -> None:
        program, case = self._program, self._case
        now = partial(self._now, "units")
        cost, square = now("cost"), now("quadratic_cost")
        minimum, maximum = now("minimum"), now("maximum")
        # A start serves for the whole of Min up, so this period bears only its share.
        start = now("start_cost") / np.maximum(case.units.min_up, case.period_hours)
        fixed = now("no_load_cost") + ~state.on * start
        curved, steps = np.flatnonzero(square), case.units.cost_steps
        width = (maximum - minimum) / _CHORDS
        knots = (minimum[:, None] + width[:, None] * np.arange(1, _CHORDS))[curved]
        unit = np.r_[steps.unit, curved.repeat(_CHORDS - 1)]
        rise = np.r_[steps.rise, (2 * square * width)[curved].repeat(_CHORDS - 1)]
        slope = cost + square * (2 * minimum + width)
        fixed -= square * minimum * (minimum + width)
        at_most = slope + np.bincount(unit, rise, len(cost)) + fixed / maximum.clip(1)
        self._dearest = dearest = np.abs(at_most).max(initial=1e-3)

        self._on = on = program.add_columns(
            len(cost), room.must_be_on, room.may_be_on, fixed / dearest
        )
        self._output = output = program.add_columns(len(cost), -np.inf, np.inf, slope / dearest)
        program.add_rows([(1, output), (-room.least, on)], lower=0)
        program.add_rows([(1, output), (-room.most, on)], upper=0)
        above = program.add_columns(len(unit), cost=rise / dearest)
        starts = np.r_[steps.start, knots.ravel()]
        program.add_rows([(1, above), (-1, output[unit]), (starts, on[unit])], lower=0)
        under, over = program.add_columns((2, len(cost)), cost=_LEAVING_THE_PLAN_S_REACH)
        reach = [(1, output), (1, under), (-1, over)]
        program.add_rows(
            reach, np.minimum(room.least_for_next, room.most_for_next), room.most_for_next
        )

    def _add_stores(self, plan: Plan, price: Floats) -> None:
        """A store keeps within its reserves, which is what keeps its energy within its limits."""
        self._scheduled_stores = plan.storage_output[:, self._period]
        reserves = np.array([plan.storage_reserve_up, plan.storage_reserve_down])[..., self._period]
        up, down = (self._now("storage", f"regulation_{way}_cost") for way in ("up", "down"))
        costs = np.array([up + price, down - price]) / self._dearest
        self._store_moves = self._program.add_columns(reserves.shape, 0, reserves.clip(0), costs)

    def _within_limits(self, model: Model) -> Solution:
        program, monitored = self._program, model.monitored[self._period]
        while True:
            if (solution := program.solve()) is None:
                raise SolverError("HiGHS found no dispatch, though load may be shed.")
            if not solution.optimal:
                raise Interrupted
            flows = model.network.flows(solution.values[self._supply, None], [self._period])[:, 0]
            over = monitored.violated(flows, self._watched)[0][:_FLOWS_AT_ONCE]
            if not over.size:
                return solution
            self._watched = np.r_[self._watched, over]
            slack = program.add_columns((2, len(over)), cost=_OVERLOADING)
            self._excess = np.r_[self._excess, slack.ravel()]
            terms = [(monitored.ptdf(over), self._supply), (1, slack[0]), (-1, slack[1])]
            program.add_rows(
                terms, *(each - monitored.fixed(over) for each in monitored.bounds(over))
            )
