"""The model of a run of periods, written into a program."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.data.schedule import Plan
from solver.model.affine import Affine
from solver.model.expression import Expression
from solver.model.first_stage import FirstStage
from solver.model.model import Model
from solver.model.second_stage import SecondStage
from solver.model.tangent_cuts import TangentCuts
from solver.program import Program, Solution

_NOTHING = 1e-9  # MW: what the solver leaves of a zero.
_FLOWS_AT_ONCE = 6
"""Relieving the worst few relieves most others, which lie in series or in parallel with them."""


class DayAhead:
    """Linking rows that reach outside the periods are left out, and `charge` prices them.

    `calls` is as for `SecondStage`. A model that commits always has them.
    """

    def __init__(
        self,
        program: Program,
        model: Model,
        periods: range | None = None,
        costs: bool = True,
        calls: bool = False,
    ) -> None:
        self.program, self.model = program, model
        self.periods = periods = periods or range(model.case.periods)
        self._span = span = slice(periods.start, periods.stop)
        own = np.arange(len(model.lower)).reshape(-1, model.case.periods).T[span]
        self.column_of = np.full(len(model.lower), -1)
        """For each of the model's variables; -1 outside these periods."""
        bounds = model.lower[own], model.upper[own]
        self.column_of[own] = program.add_columns(own.shape, *bounds, model.cost[own] * costs)
        self.row_of = np.full(len(model.rows.upper), -1)
        """For each of the model's rows; -1 where the program does not have it."""
        rows = model.needed_rows
        first, last = model.rows.first[rows], model.rows.last[rows]
        inside = (first >= periods.start) & (last < periods.stop)
        self._crossing = rows[(first < periods.stop) & (last >= periods.start) & ~inside]
        self.add_rows(rows[inside])
        self.tangents = TangentCuts(program)
        for _, variables, curve, on in model.curves if costs else ():
            share = (0.0, 1.0, self.column_of[on.variables[0, :, span]]) if model.commit else None
            self.tangents.add(self.column_of[variables[:, span]], curve.at(np.s_[:, span]), share)
        free = (model.lower < model.upper) & (self.column_of >= 0)
        binaries = [switch.binary[free[switch.binary]] for switch in model.switches]
        self.switches = self.column_of[np.concatenate([np.zeros(0, np.intp), *binaries])]
        """The columns that must be 0 or 1."""
        self.first = {period: FirstStage(self, period) for period in periods}
        self.second = {
            t: SecondStage(program, model, stage, calls or model.commit)
            for t, stage in self.first.items()
        }

    def columns(self, name: str) -> Ints:
        """[element, period of these] for one of the model's variables."""
        return self.column_of[self.model.variables[name][:, self._span]]

    def rows(self, equation: str) -> Ints:
        """[element, period of these]; -1 where the equation needs no row."""
        return self.row_of[self.model.families[equation].rows[:, self._span]]

    def affine(self, expression: Expression, element: int, period: int) -> Affine:
        """One entry of an expression, in the program's columns."""
        columns = self.column_of[expression.variables[:, element, period]].tolist()
        terms = tuple(zip(columns, expression.factors[:, element, period].tolist(), strict=True))
        return Affine(float(expression.constant[element, period]), terms, -np.inf, np.inf)

    def evaluate(self, expression: Expression, values: Floats, period: int | None = None) -> Floats:
        """[element, period], for all these periods or for one."""
        at = self._span if period is None else slice(period, period + 1)
        terms = values[self.column_of[expression.variables[..., at]]] * expression.factors[..., at]
        return np.asarray(expression.constant[:, at] + terms.sum(axis=0))

    def add_rows(self, rows: Ints) -> None:
        """Write those of the model's rows that are not yet written."""
        stated, rows = self.model.rows, rows[self.row_of[rows] < 0]
        added = self.program.add_empty_rows(len(rows), stated.lower[rows], stated.upper[rows])
        place, variables, factors = stated.entries(rows)
        self.program.add_entries(added[place], self.column_of[variables], factors)
        self.row_of[rows] = added

    def plan(self, values: Floats, period: int | None = None) -> Plan:
        """The plan for all these periods, or for one."""
        at, series = self._span if period is None else slice(period, period + 1), {}
        for name, (expression, least, most) in self.model.series.items():
            found = self.evaluate(expression, values, period)
            series[name] = (found * (np.abs(found) > _NOTHING)).clip(least[:, at], most[:, at])
        return Plan(commitment=series.pop("commitment") > 0.5, **series)

    def watch_violated(self, values: Floats) -> bool:
        """Watch the worst of the flows that pass a limit as scheduled. False if none does."""
        injection = np.array([stage.injection(values) for stage in self.first.values()]).T
        watched = False
        all_flows = self.model.network.flows(injection, self.periods).T
        for (period, stage), flows in zip(self.first.items(), all_flows, strict=True):
            worst = stage.monitored.violated(flows, stage.watched)[0]
            watched |= self.second[period].watch(worst[: max(_FLOWS_AT_ONCE, len(stage.watched))])
        return watched

    def values(self, solution: Solution) -> Floats:
        """For each of the model's variables, from a solution for the whole day."""
        return solution.values[self.column_of]

    def row_prices(self, solution: Solution) -> Floats:
        """The dual of each of the model's rows."""
        duals = solution.duals(self.row_of)
        return np.where(np.isinf(self.model.rows.lower), np.minimum(duals, 0), duals)

    def charge(self, prices: Floats, values: Floats) -> tuple[float, float, Floats]:
        """Price the linking rows that cross the ends of these periods: a Lagrangian relaxation.

        Returns what that adds to the cost of the day's `values` here, a constant, and the prices.
        Over programs that cover the day, the optima and the constants add up to a lower bound.
        """
        stated, rows, prices = self.model.rows, self._crossing, prices[self._crossing]
        place, variables, factors = stated.entries(rows)
        own = self.column_of[variables] >= 0
        linked, which = np.unique(variables[own], return_inverse=True)
        extra = -np.bincount(which, (prices[place] * factors)[own], len(linked))
        self.program.set_costs(self.column_of[linked], self.model.cost[linked] + extra)
        ending_here = stated.last[rows] < self.periods.stop
        constant = (prices * stated.upper[rows])[ending_here].sum()
        return float(extra @ values[linked]), float(constant), prices
