"""The ramp limits in a master: rows within its periods, and prices across its two ends."""

import numpy as np

from solver.accg.first_stage import DOWN, SIGN, UP, FirstStage
from solver.arrays import Floats
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.ramps import ramp_limits
from solver.program import Program, Solution


class Ramping:
    """Ramp prices are in $/MW, indexed [direction, unit, the period that is ramped into]."""

    def __init__(self, program: Program, case: Case, stages: list[FirstStage]) -> None:
        self._program, self._stages = program, stages
        units, ramps = case.units, ramp_limits(case)
        limits = np.array([ramps.up, ramps.down])
        loose = limits >= (units.maximum - units.minimum)[:, None]
        loose[:, :, 0] = np.isinf(limits[:, :, 0])
        self._first_limits = np.where(loose, 0.0, limits)[:, :, stages[0].period].copy()
        self._rows = np.full((2, len(units), len(stages)), -1)
        for position, stage in enumerate(stages):
            before = stages[position - 1] if position else None
            if before is None and stage.period > 0:
                continue
            directions, held = np.nonzero(~loose[:, :, stage.period])
            sign, limit = SIGN[directions], limits[directions, held, stage.period]
            terms = [(sign, stage.output[held]), (1, stage.reserve[directions, held])]
            if before is None:
                limit = limit + sign * units.initial_output[held]
            else:
                terms += [(-sign, before.output[held]), (1, before.reserve[1 - directions, held])]
            self._rows[directions, held, position] = program.add_rows(terms, upper=limit)

    def prices(self, solution: Solution) -> Floats:
        duals = np.r_[solution.row_duals, 0.0]
        return np.maximum(-duals[self._rows], 0)

    def charge(self, prices: Floats, plan: Plan) -> tuple[float, float]:
        """Price the ramps into and out of these periods.

        Returns what that adds to the day's plan here, and a constant. Over masters that cover the
        day, the optima and the constants add up to a lower bound.
        """
        first, last = self._stages[0], self._stages[-1]
        nothing, charged = np.zeros(prices.shape[:2]), 0.0
        entering = prices[:, :, first.period] if first.period > 0 else nothing
        leaving = prices[:, :, last.period + 1] if last.period + 1 < prices.shape[2] else nothing
        for stage in dict.fromkeys([first, last]):
            into, out_of = entering * (stage is first), leaving * (stage is last)
            on_output, on_reserve = SIGN @ (into - out_of), into + out_of[[DOWN, UP]]
            self._program.set_costs(stage.output, stage.output_cost + on_output)
            self._program.set_costs(stage.reserve, stage.reserve_cost + on_reserve)
            decisions = (plan.output, plan.reserve_up, plan.reserve_down)
            for price, decision in zip((on_output, *on_reserve), decisions, strict=True):
                charged += price @ decision[:, stage.period]
        return float(charged), -float((entering * self._first_limits).sum())
