"""The covering model, with columns that ease the case's limits. They start closed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.commitment.covering_model import CoveringModel
from solver.control import Clock
from solver.data import case as records
from solver.data.case import PINNED_PARTS, Case
from solver.diagnosis.changes import Quantity
from solver.model.affine import Affine
from solver.model.model import Model
from solver.program import NOISE, Solution

EQUATIONS = {
    Quantity.RESERVE_UP_LIMIT: ("reserve_up_limit", 1),
    Quantity.RESERVE_DOWN_LIMIT: ("reserve_down_limit", 1),
    Quantity.RAMP_UP: ("ramp_up", 1),
    Quantity.RAMP_DOWN: ("ramp_down", 1),
    Quantity.STARTUP_LIMIT: ("startup_limit", 1),
    Quantity.SHUTDOWN_LIMIT: ("shutdown_limit", 1),
    Quantity.FINAL_ENERGY: ("final_energy", -1),
    Quantity.MIN_ENERGY: ("min_energy", -1),
    Quantity.ENERGY: ("max_energy", 1),
    Quantity.REQUIREMENT: ("reserve_requirement", -1),
}
"""The equation that each quantity limits, and the way in which it moves to ease that."""
FLOWS = {
    "line_limit": (Quantity.LINE_LIMIT, Quantity.LINE_LIMIT),
    "emergency_limit": (Quantity.EMERGENCY_LIMIT, Quantity.EMERGENCY_LIMIT),
    "interface_limit": (Quantity.INTERFACE_MAX, Quantity.INTERFACE_MIN),
}
"""What limits each kind of monitored flow from above, and from below."""
NEVER_NEGATIVE = (Quantity.FINAL_ENERGY, Quantity.MIN_ENERGY, Quantity.REQUIREMENT)
_FIRST_PREFERRED = 1e-3
"""Breaks ties, so that a remedy changes one element and not several that are alike."""


@dataclass(frozen=True)
class Overload:
    """A column of MW by which a flow passes one of its limits, in one dispatch."""

    column: int
    quantity: Quantity
    flow: int
    element: int
    lost: int
    """The line whose loss causes it, or -1."""
    period: int
    outcome: int
    """The copy of the re-dispatch, or -1 as scheduled."""


class EasedModel(CoveringModel):
    def __init__(
        self, case: Case, clock: Clock, *, fixed: bool = True, like: Model | None = None
    ) -> None:
        super().__init__(case, clock, fixed=fixed, like=like)
        program, day = self.program, self.day
        self._slack = {
            quantity: self._slacken(self._rows(equation, quantity.values(case)), -1)
            for quantity, (equation, _) in EQUATIONS.items()
        }
        pins = np.vstack(
            [self._rows(f"pin_{series}", case.pinned(series)) for series in PINNED_PARTS]
        )
        self._pins = np.array([self._slacken(pins, sign) for sign in (-1, 1)])
        self.short = [self._slacken(first.balance, 1) for first in day.first.values()]
        self.over = [self._slacken(first.balance, -1) for first in day.first.values()]
        """MW by which each island's demand is lowered, and raised, for each period."""
        self.unheld = [self._slacken(rows, 1) for rows in self.reserve_rows]
        """MW of each island's up reserve that is done without."""
        self.narrowing = program.add_columns(case.periods, upper=0)
        """The share of every farm's fall that is ignored."""
        for t, rows in enumerate(self.reserve_rows):
            fall = self.in_island(t, case.renewables.bus) @ self.largest_fall[:, t]
            program.add_entries(rows, self.narrowing[t], fall)
        self.demand_shares = np.array([self._demand_shares(t) for t in range(case.periods)]).T
        """[bus, period]: how a change in an island's demand is spread over its buses."""
        self._overloads: list[Overload] = []
        self._eased = np.zeros((case.periods, 2), np.intp)
        """How many of each period's dispatches, and of its watched flows, have their columns."""
        self._prices: dict[Quantity, float] = {}
        self._exempt: frozenset[int] = frozenset()
        self.break_ties()

    def allow(self, prices: dict[Quantity, float], exempt: Iterable[int] = ()) -> None:
        """Ease these quantities alone, at these prices. Ignore the loss of the `exempt` lines."""
        self._prices, self._exempt = prices, frozenset(exempt)
        for quantity, columns in self._slack.items():
            order = 1 + _FIRST_PREFERRED * np.linspace(0, 1, len(columns))[:, None]
            most = quantity.values(self.case) if quantity in NEVER_NEGATIVE else np.inf
            self._open(columns, prices.get(quantity, 0) * order, most)
        self._open(self._pins, prices.get(Quantity.PIN, 0))
        self._open(np.concatenate([*self.short, *self.over]), prices.get(Quantity.DEMAND, 0))
        falls = 1 + self.largest_fall.sum(axis=0)
        self._open(self.narrowing, prices.get(Quantity.LOWER, 0) * falls, most=1)
        self._open_overloads(self._overloads)

    def allow_unheld(self, price: float) -> None:
        self._open(np.concatenate(self.unheld), price)

    def allow_spill(self, allowed: bool) -> None:
        """Whether a farm may be scheduled below its forecast."""
        scheduled = self.day.columns("scheduled_renewables")
        forecast = self.case.renewables.forecast
        self.program.set_column_bounds(scheduled, 0 if allowed else forecast, forecast)

    def moves(self, values: Floats) -> Iterator[tuple[Quantity, Floats]]:
        """How far [element, period] each quantity must move, but for the demand."""
        padded, farms = np.append(values, 0.0), self.case.renewables
        for quantity, columns in self._slack.items():
            per_hour = quantity in (Quantity.RAMP_UP, Quantity.RAMP_DOWN)
            scale = EQUATIONS[quantity][1] / (self.case.period_hours if per_hour else 1)
            yield quantity, scale * padded[columns]
        yield Quantity.PIN, padded[self._pins[0]] - padded[self._pins[1]]
        yield Quantity.LOWER, (farms.forecast - farms.lower) * values[self.narrowing]
        overloads = self.overloads(values)
        for quantity in dict.fromkeys(each.quantity for each in overloads):
            most = np.zeros(quantity.values(self.case).shape)
            for each, excess in overloads.items():
                if each.quantity is quantity:
                    most[each.element, each.period] = max(most[each.element, each.period], excess)
            yield quantity, -most if quantity is Quantity.INTERFACE_MIN else most

    def overloads(self, values: Floats, least: float = 0.0) -> dict[Overload, float]:
        """The MW of each, but for those of exempt outages."""
        return {
            each: values.item(each.column)
            for each in self._overloads
            if each.column < len(values) and values[each.column] > least
            if each.lost not in self._exempt
        }

    def spread(self, period: int, of_islands: Floats) -> Floats:
        """MW [bus], for a change in each island's demand."""
        return of_islands[self.day.first[period].island_of_bus] * self.demand_shares[:, period]

    def watch_flows(self, values: Floats) -> bool:
        return super().watch_flows(values) and self._ease_new_rows()

    def add_outcomes(self, values: Floats, whole: bool = True) -> bool:
        return super().add_outcomes(values, whole) and self._ease_new_rows()

    def _slacken(self, rows: Ints, sign: int) -> Ints:
        """A closed column in each row, and -1 where there is no row."""
        columns, stated = np.full(rows.shape, -1), rows >= 0
        columns[stated] = self.program.add_columns(int(stated.sum()), upper=0)
        self.program.add_entries(rows[stated], columns[stated], sign)
        return columns

    def _rows(self, equation: str, shaped: Floats) -> Ints:
        """A case with no such element has no such equation."""
        stated = equation in self.model.families
        return self.day.rows(equation) if stated else np.full(shaped.shape, -1)

    def _open(self, columns: Ints, price: Floats | float, most: Floats | float = np.inf) -> None:
        """A price of 0 closes them."""
        prices, most = (np.broadcast_to(x, columns.shape)[columns >= 0] for x in (price, most))
        self.program.set_column_bounds(columns[columns >= 0], 0, np.where(prices > 0, most, 0))
        self.program.set_costs(columns[columns >= 0], prices)

    def _open_overloads(self, overloads: list[Overload]) -> None:
        columns = np.array([each.column for each in overloads], np.intp)
        self._open(columns, np.array([self._prices.get(each.quantity, 0) for each in overloads]))
        exempt = columns[np.array([each.lost in self._exempt for each in overloads], bool)]
        self.program.set_column_bounds(exempt, 0, np.inf)
        self.program.set_costs(exempt, 0)

    def _ease_new_rows(self) -> bool:
        known = len(self._overloads)
        for t, first in self.day.first.items():
            (dispatches, flows), monitored = self._eased[t], self.model.monitored[t]
            shares = self.in_island(t, np.arange(len(self.case.buses))) * self.demand_shares[:, t]
            of_demand = monitored.ptdf(first.watched[flows:]) @ shares.T
            self.program.add_entries(first.flow_rows[flows:, None], self.short[t], -of_demand)
            self.program.add_entries(first.flow_rows[flows:, None], self.over[t], of_demand)
            rows = np.vstack([first.limit_rows, self.day.second[t].limit_rows])
            self._eased[t], rows[:dispatches, :flows] = rows.shape, -1
            for side, sign in enumerate((-1, 1)):
                columns = self._slacken(rows, sign)
                for dispatch, place in np.argwhere(rows >= 0).tolist():
                    flow = first.watched.item(place)
                    equation, element, lost = monitored.label(flow)
                    column, quantity = columns.item(dispatch, place), FLOWS[equation][side]
                    new = Overload(column, quantity, flow, element, lost, t, dispatch - 1)
                    self._overloads.append(new)
        self._open_overloads(self._overloads[known:])
        return True

    def _demand_shares(self, period: int) -> Floats:
        """In proportion to the loads; an island with none has it all at its first bus."""
        island, loads = self.day.first[period].island_of_bus, self.case.demand[:, period].clip(0)
        loads[np.unique(island, return_index=True)[1]] += np.bincount(island, loads) == 0
        return loads / np.bincount(island, loads)[island]

    def break_ties(self, wanted: bool = True) -> None:
        """Lean towards the merit order and ample reserve, which few flows or falls upset."""
        cost, reserve = self.case.by_period("units", "cost"), self.model.reserve
        merit = 0.1 * cost / np.abs(cost).max(initial=1)
        reward = np.repeat(0.001 * (2 + reserve.sign) / 3, self.case.periods)
        columns = np.append(self.day.columns("output"), self.day.column_of[reserve.variables])
        self._ties = columns, wanted * np.append(merit, -reward)
        self.program.set_costs(*self._ties)

    def _is_as_good(self, rounded: Solution, relaxed: Solution) -> bool:
        """Only the easing counts."""
        columns, costs = self._ties
        more, less = (each.objective - costs @ each.values[columns] for each in (rounded, relaxed))
        return bool(more - less <= self.accuracy * abs(less) + NOISE)

    def _proof_model(self, values: Floats, on: Bools, case: Case | None = None) -> Model:
        case, farms = self.case, self.case.renewables
        demand = np.array([self._demand_change(values, t) for t in range(case.periods)]).T
        lower = farms.forecast - (farms.forecast - farms.lower) * self._share_of_band(values)
        names = {case.lines.names[line] for line in self._exempt}
        eased = replace(
            case,
            demand=case.demand + demand,
            renewables=replace(farms, lower=lower),
            changes=(
                *case.changes,
                *(records.Change("lines", x, "contingency", 0, case.periods - 1, 0) for x in names),
            ),
        )
        proof = super()._proof_model(values, on, eased)
        for each, excess in self.overloads(values).items():
            allowances = proof.monitored[each.period].allowances
            allowances[each.flow] = max(allowances.get(each.flow, 0.0), excess)
        return proof

    def _outputs(self, period: int, fall: Floats) -> list[Affine]:
        narrowing = Affine.column(self.narrowing.item(period), 0, 1)
        outputs = super()._outputs(period, fall)
        return [output + narrowing * mw for output, mw in zip(outputs, fall.tolist(), strict=True)]

    def _share_of_band(self, values: Floats) -> Floats:
        return 1 - values[self.narrowing].clip(0, 1)

    def _demand_change(self, values: Floats, period: int) -> Floats:
        return self.spread(period, values[self.over[period]] - values[self.short[period]])
