"""One period of a day-ahead program: its balance, the flows it watches, the reserves on offer."""

from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Floats, Ints
from solver.program import Solution

if TYPE_CHECKING:
    from solver.model.day_ahead import DayAhead


class FirstStage:
    """A flow is watched, and a reserve is offered, only once a solution shows the need."""

    def __init__(self, day: "DayAhead", period: int) -> None:
        self._day, self.period = day, period
        self._program, self._model = program, model = day.program, day.model
        self.monitored = model.monitored[period]
        variables, buses, signs = model.sources
        live = (model.lower[variables[:, period]] != 0) | (model.upper[variables[:, period]] != 0)
        self._sources = day.column_of[variables[live, period]]
        self._buses, self._signs = buses[live], signs[live]
        self.scheduled = day.column_of[model.variables["scheduled_renewables"][:, period]]
        self.reserve = day.column_of[model.reserve.variables[:, period]]
        self.reserve_limit = model.upper[model.reserve.variables[:, period]]
        self.closed = self.reserve_limit > 0
        """The reserves that could be held, but are not yet on offer."""
        program.set_column_bounds(self.reserve, 0, 0)

        demand = model.network.island_demand[period]
        self.island_of_bus = island = model.network.topologies[period].island_of_bus
        self.balance = program.add_empty_rows(len(demand), demand, demand)
        program.add_entries(self.balance[island[self._buses]], self._sources, self._signs)
        program.add_entries(self.balance[island[model.case.renewables.bus]], self.scheduled, 1)

        self.watched = self.flow_rows = self.limit_rows = np.zeros(0, np.intp)
        self.firm_flows = np.zeros(0, np.intp)
        """For each watched flow, its column without the farms' part. `flow_rows` define these."""
        self.reserve_factors = np.zeros((0, len(self.reserve)))
        self.farm_factors = np.zeros((0, len(self.scheduled)))

    def offer_reserves(self, reserves: Ints) -> None:
        self.closed[reserves] = False
        self._program.set_column_bounds(self.reserve[reserves], 0, self.reserve_limit[reserves])
        self._day.add_rows(self._model.reserve.room[reserves, self.period])

    def reserve_prices(self, solution: Solution) -> Floats:
        """What one MW of each reserve that is not on offer would cost, lost output included."""
        costs, reserve = solution.reduced_costs, self._model.reserve
        output = self._day.column_of[reserve.output[:, self.period]]
        lost = np.maximum(-reserve.sign * costs[output], 0) * ~reserve.standing[:, self.period]
        return costs[self.reserve] + lost

    def watch(self, flows: Ints) -> None:
        program, model, farms = self._program, self._model, self._model.case.renewables
        ptdf, (low, high) = self.monitored.ptdf(flows), self.monitored.bounds(flows)
        farm_factors, fixed = ptdf[:, farms.bus], self.monitored.fixed(flows)
        # Bounds that never bind spare the dual simplex its first phase. An eased limit has none.
        reach = np.inf if model.commit else 1 + np.abs(farm_factors) @ farms.upper[:, self.period]
        firm = program.add_columns(len(flows), low - reach, high + reach)
        terms = [(1, firm), (-ptdf[:, self._buses] * self._signs, self._sources)]
        self.flow_rows = np.append(self.flow_rows, program.add_rows(terms, fixed, fixed))
        terms = [(1, firm), (farm_factors, self.scheduled)]
        self.limit_rows = np.append(self.limit_rows, program.add_rows(terms, low, high))
        self.watched, self.firm_flows = np.r_[self.watched, flows], np.r_[self.firm_flows, firm]
        self.reserve_factors = np.vstack([self.reserve_factors, ptdf[:, model.reserve.bus]])
        self.farm_factors = np.vstack([self.farm_factors, farm_factors])

    def injection(self, values: Floats) -> Floats:
        """MW [bus], as scheduled."""
        case = self._model.case
        powers = np.append(self._signs * values[self._sources], values[self.scheduled])
        buses = np.append(self._buses, case.renewables.bus)
        return np.bincount(buses, powers, len(case.buses)).astype(float)

    def nodal_prices(self, solution: Solution) -> Floats:
        """The locational marginal price (LMP) of each bus, in $/MWh."""
        congestion = solution.duals(self.flow_rows) @ self.monitored.ptdf(self.watched)
        energy = solution.duals(self.balance)[self.island_of_bus]
        return (energy - congestion) / self._model.case.period_hours
