"""Each period's re-dispatch, stated as a small linear program."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.audit.power_flow import Grid
from solver.audit.uncertainty_set import Outcomes
from solver.control import Clock
from solver.data.case import Case
from solver.data.schedule import Plan

_NO_RESERVE = 1e-10


@dataclass(frozen=True)
class Recourse:
    """Minimise `price @ x` over `0 <= x <= size`, with `low <= moves @ x + farms @ w <= high`.

    A column raises a unit, lowers a unit or curtails a farm by one step; the cheapest come first.
    The rows are each island's balance, each farm's delivery, then the lines that can overload.
    """

    price: Floats
    size: Floats
    moves: Floats
    farms: Floats
    low: Floats
    high: Floats
    islands: int
    curtails: Ints
    """The farm that each column curtails; -1 for a unit's."""
    step_start: Floats
    """MW that the column's farm has curtailed before it."""

    @property
    def first_line(self) -> int:
        return self.islands + int(self.farms.shape[1])


def state_recourse(
    case: Case, grid: Grid, plan: Plan, outcomes: Outcomes, clock: Clock
) -> list[Recourse]:
    units, farms, scheduled = case.units, case.renewables, plan.scheduled_renewables
    up = np.where(plan.reserve_up > _NO_RESERVE, plan.reserve_up, 0.0)
    down = np.where(plan.reserve_down > _NO_RESERVE, plan.reserve_down, 0.0)
    # No farm can curtail more than the rest can make up for; one MW covers the tolerances.
    spare = up.sum(axis=0) + np.maximum(outcomes.highest - scheduled, 0.0).sum(axis=0) + 1.0
    curtailable = np.minimum(outcomes.highest, spare)

    injection = grid.injection(plan.output, scheduled)
    flows, surplus = grid.flows(injection), grid.by_island(injection)
    least = grid.at_buses(-down, np.maximum(outcomes.lowest - curtailable, 0.0) - scheduled)
    at_risk = grid.can_overload(
        flows, least, grid.at_buses(up, outcomes.highest - scheduled), clock
    )
    lines, movers = np.flatnonzero(at_risk.any(axis=1)), np.flatnonzero((up + down).any(axis=1))
    buses = np.r_[farms.bus, units.bus[movers]].astype(np.intp)
    sensitivities = grid.sensitivities(lines, buses, clock)
    count, islands = len(farms), np.unique(grid.island[buses])
    fixed_rows = np.vstack([islands[:, None] == grid.island[buses], np.eye(count, len(buses))])

    def period(t: int) -> Recourse:
        clock.check()
        risky = np.flatnonzero(at_risk[lines, t])
        effect = np.vstack([fixed_rows, sensitivities[risky]])
        farm, start = _steps(curtailable[:, t], case.curtailment_step)
        chord = farms.realtime_curtailment_cost[farm] * (2 * start + case.curtailment_step)
        price = np.r_[units.regulation_up_cost[movers], units.regulation_down_cost[movers], chord]
        size = np.r_[up[movers, t], down[movers, t], np.full(len(farm), case.curtailment_step)]
        source = np.r_[np.tile(count + np.arange(len(movers)), 2), farm]
        order = np.argsort(price, kind="stable")
        order = order[size[order] > 0]
        state = np.r_[surplus[islands, t], scheduled[:, t], flows[lines[risky], t]]
        state -= effect[:, :count] @ scheduled[:, t]
        limit, level = case.lines.limit[lines[risky]], np.zeros(len(islands))
        return Recourse(
            price=price[order] * case.period_hours,
            size=size[order],
            moves=effect[:, source[order]] * np.where(order < len(movers), 1.0, -1.0),
            farms=effect[:, :count],
            low=np.r_[level, np.zeros(count), -limit] - state,
            high=np.r_[level, np.full(count, np.inf), limit] - state,
            islands=len(islands),
            curtails=np.where(source < count, source, -1)[order],
            step_start=np.r_[np.zeros(2 * len(movers)), start][order],
        )

    return [period(t) for t in range(case.periods)]


def _steps(most: Floats, step: float) -> tuple[Ints, Floats]:
    """The farm and the starting MW of each curtailment step."""
    counts = np.ceil(most / step).astype(np.intp)
    farm = np.repeat(np.arange(len(most)), counts)
    return farm, step * (np.arange(len(farm)) - (np.cumsum(counts) - counts)[farm])
