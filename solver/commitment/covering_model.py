"""Every plan that covers the band, for any commitment: the model of commitment and diagnosis.

More wind can always be curtailed, so only a fall in
output can leave a plan with no re-dispatch. Each island holds up reserve for its largest fall. A
line's limit, and an outcome whose reserve the network cannot deliver, are added once violated.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.commitment import units
from solver.commitment.easing import Easing
from solver.control import Clock, usable_cores
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.model import Model
from solver.program import Program, Solution, SolverError
from solver.subproblem import uncovered_outcome

_OVERLOAD_TOLERANCE = 1e-6
_MOST_NEW_LINES = 12
"""For one dispatch in one round: relieving the worst lines relieves most of the others."""


@dataclass
class Dispatch:
    """One period's powers, as scheduled or as re-dispatched after the farms fall."""

    period: int
    units: Ints
    farms: Ints
    fall: Floats | None = None
    """MW below the forecast, for each farm."""
    line_rows: dict[int, Ints] = field(default_factory=dict)


class RobustModel:
    """Has no objective of its own.

    With `fixed` it is the robust dispatch's own feasible set: the case's commitment, whatever the
    units' minimum times.
    """

    def __init__(
        self, case: Case, clock: Clock, *, fixed: bool = False, threads: int | None = 1
    ) -> None:
        self.case, self.clock, self._threads = case, clock, threads or usable_cores()
        self._model = Model(case)
        self.network = self._model.network.topologies[0]
        self.island_demand = np.array(self._model.network.island_demand).T
        # Devex pricing: exact edge weights take longer to set up after new rows than they save.
        self.program = program = Program(clock, simplex_dual_edge_weight_strategy=1)
        self.units = units.add_unit_columns(program, case)
        self.easing = Easing(program, case, self.network)
        self.scheduled = program.add_columns(case.renewables.forecast.shape)
        self.allow_spill(case.curtail_below_forecast)
        islands = np.arange(self.network.islands)[:, None]
        self.bus_in_island = self.network.island_of_bus == islands
        self.unit_in_island = self.bus_in_island[:, case.units.bus]
        self.farm_in_island = self.bus_in_island[:, case.renewables.bus]
        self.largest_fall = largest_fall(case, self.farm_in_island)

        self.min_up = units.periods_of(case.units.min_up, case)
        self.min_down = units.periods_of(case.units.min_down, case)
        if fixed:
            self.hold(case.commitment, case.commitment)
            started = units.starts_of(case, case.commitment)
            program.set_column_bounds(self.units.starts, started, started)
        else:
            units.add_minimum_times(program, self.units, self.min_up, self.min_down)
        units.add_output_limits(program, case, self.units)
        units.add_reserve_limits(program, case, self.units, self.easing)
        self.ramp_rows = units.add_ramps(program, case, self.units, self.easing)
        self.dispatches: list[Dispatch] = []
        for period in range(case.periods):
            self._add_dispatch(
                Dispatch(period, self.units.output[:, period], self.scheduled[:, period])
            )
            self._add_reserve_requirement(period)

    def allow_spill(self, allowed: bool) -> None:
        """Whether a farm may be scheduled below its forecast."""
        forecast = self.case.renewables.forecast
        self.program.set_column_bounds(self.scheduled, 0 if allowed else forecast, forecast)

    def hold(self, lowest: Bools, highest: Bools) -> None:
        """Keep the commitment between these two."""
        self.program.set_column_bounds(self.units.on, lowest, highest)

    def solve(self, *, outcomes: bool = True) -> Solution | None:
        """The best plan that breaks nothing, or None if there is provably none."""
        while (solution := self.program.solve()) is not None:
            values = solution.values
            if not (self.watch_lines(values) or (outcomes and self.add_outcomes(values))):
                break
        return solution

    def watch_lines(self, values: Floats) -> bool:
        """Add the limits of overloaded lines. False if there are none."""
        excess = np.abs(self.flows(values)) - self.case.lines.limit[:, None]
        added = False
        for dispatch, overload in zip(self.dispatches, excess.T, strict=True):
            overload[list(dispatch.line_rows)] = 0
            lines = np.flatnonzero(overload > _OVERLOAD_TOLERANCE)
            if lines.size:
                self._watch(dispatch, lines[np.argsort(-overload[lines])[:_MOST_NEW_LINES]])
                added = True
        return added

    def flows(self, values: Floats) -> Floats:
        """[line, dispatch]."""
        case, periods = self.case, [dispatch.period for dispatch in self.dispatches]
        injection = -self.easing.demand_change(values)[:, periods]
        for place, dispatch in enumerate(self.dispatches):
            np.add.at(injection[:, place], case.units.bus, values[dispatch.units])
            np.add.at(injection[:, place], case.renewables.bus, values[dispatch.farms])
        return self._model.network.fixed_flows[:, periods] + self.network.transfer(injection)

    def add_outcomes(self, values: Floats) -> bool:
        """Add, for each period, an outcome that the plan cannot re-dispatch. False if none is."""
        case, farms = self.case, self.case.renewables
        kept = 1 - values[self.easing.narrowing]
        change = self.easing.demand_change(values)
        lower = farms.forecast - (farms.forecast - farms.lower) * kept
        eased = replace(case, demand=case.demand + change, renewables=replace(farms, lower=lower))
        overload, plan = self.easing.overload(values, len(case.lines)), self._plan(values)
        # Costs play no part here, and one step a farm keeps the re-dispatch small.
        eased = replace(eased, curtailment_step=1 + farms.upper.max(initial=0))

        def search(period: int) -> Floats | None:
            lines = replace(case.lines, limit=case.lines.limit + overload[:, period])
            model = Model(replace(eased, lines=lines), like=self._model)
            return uncovered_outcome(model, plan, period, self.clock)

        periods = np.flatnonzero(self.largest_fall.sum(axis=0) * kept > 1e-7).tolist()
        with ThreadPoolExecutor(self._threads) as pool:
            found = list((pool.map if self._threads > 1 else map)(search, periods))
        for period, left in zip(periods, found, strict=True):
            if left is not None:
                self._add_outcome(period, (farms.forecast[:, period] - left) / kept[period])
        return any(left is not None for left in found)

    def _plan(self, values: Floats) -> Plan:
        return Plan(
            commitment=values[self.units.on] > 1e-9,
            output=values[self.units.output],
            reserve_up=np.maximum(values[self.units.reserve_up], 0),
            reserve_down=np.maximum(values[self.units.reserve_down], 0),
            caps=self.case.renewables.forecast,
            scheduled_renewables=values[self.scheduled],
        )

    def _add_dispatch(self, dispatch: Dispatch) -> None:
        period = dispatch.period
        demand = self.island_demand[:, period]
        terms = [
            (self.unit_in_island, dispatch.units),
            (self.farm_in_island, dispatch.farms),
            (1, self.easing.short[:, period]),
            (-1, self.easing.over[:, period]),
        ]
        self.program.add_rows(terms, demand, demand)
        self.dispatches.append(dispatch)

    def _add_reserve_requirement(self, period: int) -> None:
        fall = self.farm_in_island @ self.largest_fall[:, period]
        left = self.farm_in_island @ self.case.renewables.forecast[:, period] - fall
        terms = [
            (self.unit_in_island, self.units.reserve_up[:, period]),
            (-1.0 * self.farm_in_island, self.scheduled[:, period]),
            (fall, self.easing.narrowing[period]),
            (1, self.easing.unheld[:, period]),
        ]
        self.program.add_rows(terms, lower=-left)

    def _add_outcome(self, period: int, fall: Floats) -> None:
        earlier = [dispatch for dispatch in self.dispatches if dispatch.period == period]
        if any(
            np.allclose(fall, other.fall, 0, 1e-9) for other in earlier if other.fall is not None
        ):
            raise SolverError("An outcome that the plan was made to cover is still not covered.")
        program, columns = self.program, self.units
        forecast = self.case.renewables.forecast[:, period]
        output = program.add_columns(len(self.case.units), *units.output_range(self.case))
        move = [(1, output), (-1, columns.output[:, period])]
        program.add_rows([*move, (-1, columns.reserve_up[:, period])], upper=0)
        program.add_rows([*move, (1, columns.reserve_down[:, period])], lower=0)
        delivered = program.add_columns(len(forecast), 0, forecast)
        fallen = np.flatnonzero(fall > 0)
        terms = [(1, delivered[fallen]), (-fall[fallen], self.easing.narrowing[period])]
        program.add_rows(terms, upper=(forecast - fall)[fallen])
        outcome = Dispatch(period, output, delivered, fall)
        self._add_dispatch(outcome)
        self._watch(outcome, np.array(list(earlier[-1].line_rows), np.intp))

    def _watch(self, dispatch: Dispatch, lines: Ints) -> None:
        case, easing, period = self.case, self.easing, dispatch.period
        factors = self.network.ptdf(lines)
        of_demand = (factors * easing.demand_shares[:, period]) @ self.bus_in_island.T
        flow = [
            (factors[:, case.units.bus], dispatch.units),
            (factors[:, case.renewables.bus], dispatch.farms),
            (of_demand, easing.short[:, period]),
            (-of_demand, easing.over[:, period]),
        ]
        overload = easing.overload_columns(lines, period)
        limit, fixed = case.lines.limit[lines], self._model.network.fixed_flows[lines, period]
        forward = self.program.add_rows([*flow, (-1, overload)], upper=limit - fixed)
        backward = self.program.add_rows([*flow, (1, overload)], lower=-limit - fixed)
        rows = np.column_stack([forward, backward])
        dispatch.line_rows.update(zip(lines.tolist(), rows, strict=True))


def largest_fall(case: Case, farm_in_island: Bools) -> Floats:
    """MW [farm, period]: the outcome in the set that takes the most from each island."""
    width = case.renewables.forecast - case.renewables.lower
    each, fall = min(1.0, case.temporal_budget), np.zeros(width.shape)
    for members in farm_in_island:
        rank = np.argsort(np.argsort(-width[members], axis=0, kind="stable"), axis=0)
        fall[members] = width[members] * np.clip(case.spatial_budget - rank * each, 0, each)
    return fall
