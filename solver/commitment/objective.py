"""What a commitment costs on an ordinary day: the worst day only has to be feasible.

The model prices starts, no-load, generation, stores, links and contingency reserve. Added here are
the reserve for the band, the output that is curtailed, and what the forecast's errors are expected
to cost.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.commitment.covering_model import CoveringModel
from solver.data.case import Case
from solver.model.devices.quick_start import standing_reserve
from solver.model.devices.renewables import expected_loss
from solver.program import Solution

_CHORDS = np.array([0, 0.03, 0.08, 0.16, 0.3, 0.5, 0.75, 1])
"""Shares of a farm's range. They lie closer at small cuts, which are the usual ones."""
_SLICES = 8
"""Of the largest error."""
_TAIL = 3.0
"""An island's error passes a share x of its largest with chance (1 − x)³ / 2, on each side."""
_SPARE_RESERVE = 0.01
"""Of the gap, in units of the usual cost of a MWh: the reward for each MW of spare reserve."""


class OperatingCost:
    """Puts the day's cost on a model.

    Up reserve is paid for each island's largest fall. Any more is free and slightly rewarded, since
    a plan with all the reserve that it can hold is proven in far fewer rounds.
    """

    def __init__(self, covering: CoveringModel, gap: float) -> None:
        self._covering, self._program, self._case = covering, covering.program, covering.case
        case, day, model = covering.case, covering.day, covering.model
        spinning = ~case.by_period("units", "quick_start") * case.by_period("units", "maximum")
        self._fuel = _mean(case.by_period("units", "cost"), spinning).clip(0)
        farms = case.renewables
        self._largest_rise = covering.largest(farms.upper - farms.forecast)
        self._program.set_costs(day.column_of[model.reserve.variables], 0)
        for period in range(case.periods):
            self._pay_for_up_reserve(period)
            self._price_errors(period)
        self._price_curtailment()
        falling = covering.largest_fall.any(axis=0)
        self._spare = day.column_of[model.reserve.variables[:, falling]]
        usual = case.period_hours * np.abs(case.units.cost).mean()
        # Up reserve comes first where a ramp leaves room for only one.
        self._reward = _SPARE_RESERVE * gap * usual * (2 + model.reserve.sign[:, None]) / 3
        self._program.set_costs(self._spare, -self._reward)

    def understated(self, values: Floats) -> float:
        """Dollars by which the program's objective falls short of the cost of this solution."""
        return self._covering.day.tangents.understated(values) + self._rewards(values)

    def refine(self, solution: Solution, tolerance: float) -> bool:
        """Tighten the objective, unless it is within about `tolerance` dollars of the cost."""
        if (rewards := self._rewards(solution.values)) > tolerance:
            self._reward = self._reward * tolerance / rewards / 2
            self._program.set_costs(self._spare, -self._reward)
        return self._covering.day.tangents.tighten(solution, tolerance) or rewards > tolerance

    def _rewards(self, values: Floats) -> float:
        return float((self._reward * values[self._spare]).sum())

    def _pay_for_up_reserve(self, period: int) -> None:
        """A unit's spinning and standing reserve have one price, so they share one column."""
        covering, program, model = self._covering, self._program, self._covering.model
        if not covering.largest_fall[:, period].any():
            return
        first, up = covering.day.first[period], np.flatnonzero(model.reserve.sign > 0)
        outputs = model.reserve.output[up, period]
        _, own, device = np.unique(outputs, return_index=True, return_inverse=True)
        price = model.cost[model.reserve.variables[up[own], period]]
        paid = program.add_columns(len(own), 0, first.reserve_limit[up].max(initial=0), price)
        program.add_entries(program.add_rows([(1, paid)], upper=0)[device], first.reserve[up], -1)
        islands = covering.in_island(period, model.reserve.bus[up[own]])
        covering.cover_fall(period, (islands, paid))

    def _price_errors(self, period: int) -> None:
        """A fall beyond the spinning reserve calls turbines. A rise beyond down reserve is lost."""
        covering, case, reserve = self._covering, self._case, self._covering.model.reserve
        held, devices = covering.day.first[period].reserve, covering.in_island(period, reserve.bus)
        farms = covering.in_island(period, case.renewables.bus)
        fall, rise = farms @ covering.largest_fall[:, period], farms @ self._largest_rise[:, period]
        if fall.any() and standing_reserve(case)[:, period].any():
            premium = max(_call_price(case)[period] - self._fuel[period], 0)
            spinning = ~np.isin(held, covering.standing) & (reserve.sign > 0)
            called = self._slices(fall, premium)
            covering.cover_fall(period, (devices & spinning, held), (1, called))
        if rise.any():
            lost = self._slices(rise, self._fuel[period])
            self._program.add_rows([(devices & (reserve.sign < 0), held), (1, lost)], lower=rise)

    def _slices(self, largest: Floats, price: float) -> Ints:
        """[island, slice] of an error, each priced by the chance that the error reaches it."""
        chance = (1 - (np.arange(_SLICES) + 0.5) / _SLICES) ** _TAIL / 2
        cost = self._case.period_hours * price * chance
        return self._program.add_columns(
            (len(largest), _SLICES), 0, largest[:, None] / _SLICES, cost
        )

    def _price_curtailment(self) -> None:
        """A farm delivers what is scheduled, and as much of a rise as down reserve can take."""
        covering, case, program = self._covering, self._case, self._program
        farms, scheduled = case.renewables, covering.day.columns("scheduled_renewables")
        depth = farms.upper - (0 if case.curtail_below_forecast else farms.forecast)
        slopes = _curtailment_slopes(case, depth)
        rising = (farms.upper > farms.forecast) & slopes.any(axis=0)
        caps = scheduled.copy()
        caps[rising] = program.add_columns(int(rising.sum()), 0, farms.upper[rising])
        program.add_rows([(1, caps[rising]), (-1, scheduled[rising])], lower=0)
        for period in np.flatnonzero(rising.any(axis=0)).tolist():
            self._take_rise(period, caps[:, period], rising[:, period])
        # A straight cost needs no row of its own, and most farms of a large fleet have one.
        straight = np.isclose(slopes[0], slopes[-1], atol=0)
        program.set_costs(caps[straight], -slopes[0, straight])
        program.add_columns(1, 1, 1, slopes[0, straight] @ farms.upper[straight])
        widths = np.outer(depth[~straight], np.diff(_CHORDS))
        cuts = program.add_columns(widths.shape, 0, widths, slopes[:, ~straight].T)
        top = farms.upper[~straight]
        program.add_rows([(1, caps[~straight]), (1, cuts)], top, top)

    def _take_rise(self, period: int, caps: Ints, rising: Bools) -> None:
        """The budget is spread evenly over the farms, and the down reserve has the usual price."""
        covering, case, reserve = self._covering, self._case, self._covering.model.reserve
        first, members = covering.day.first[period], covering.in_island(period, case.renewables.bus)
        members &= rising
        spread = case.spatial_budget / np.maximum(members.sum(axis=1, keepdims=True), 1)
        share = members * np.minimum(spread, min(1.0, case.temporal_budget))
        prices, sizes = (case.by_period("units", name) for name in ("reserve_down_cost", "maximum"))
        price = case.period_hours * max(_mean(prices, sizes)[period], 0)
        taken = self._program.add_columns(len(members), cost=price)
        self._program.add_rows([(share, caps), (-share, first.scheduled), (-1, taken)], upper=0)
        down = covering.in_island(period, reserve.bus) & (reserve.sign < 0)
        self._program.add_rows([(down, first.reserve), (-1, taken)], lower=0)


def _curtailment_slopes(case: Case, depth: Floats) -> Floats:
    """$ for each MW [chord, farm, period] down from Upper: by a cap or in real time, if cheaper."""
    cuts = _CHORDS[:, None, None] * depth
    lost = np.array([expected_loss(case, case.renewables.upper - cut) for cut in cuts])
    ways = (
        case.by_period("renewables", square) * cuts**2 + case.by_period("renewables", price) * lost
        for square, price in (
            ("planned_curtailment_cost", "curtailment_price"),
            ("realtime_curtailment_cost", "realtime_curtailment_price"),
        )
    )
    rises = np.minimum(*(np.diff(cost, axis=0) for cost in ways))
    return np.asarray(case.period_hours * rises / np.maximum(np.diff(cuts, axis=0), 1e-9))


def _call_price(case: Case) -> Floats:
    """$/MWh [period] of the usual quick-start unit, called in full. It pays at least its fuel."""
    size = standing_reserve(case)
    call, cost, regulation = (
        case.by_period("units", name) for name in ("call_cost", "cost", "regulation_up_cost")
    )
    return _mean(call / case.period_hours / size.clip(1e-9) + np.maximum(cost, regulation), size)


def _mean(values: Floats, weights: Floats) -> Floats:
    """Over the units, for each period."""
    weights = weights.clip(0)
    return np.asarray((values * weights).sum(axis=0) / weights.sum(axis=0).clip(1e-9))
