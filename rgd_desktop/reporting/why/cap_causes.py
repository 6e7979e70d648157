"""Why each cap is where it is: a line, an outage, an interface, a surplus, or reserve."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.columns import Column, Place, TableData, period_columns, runs_text
from rgd_desktop.reporting.element_reference import Kind, element_of
from rgd_desktop.reporting.figures import cap_decimals, is_capped
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.reporting.why.limits import binding_name
from solver.binding import REACHED, Binding, Reached, shift_factors
from solver.data.case import Case
from solver.data.schedule import Schedule
from solver.model.devices.renewables import planned_curtailment_costs
from solver.model.model import Model
from solver.words import listing

_LOADS, _LOADS_AT_ALL = 0.05, 0.005
"""The share of a farm's output that a full flow must take to be a cause: unpriced, and priced."""
_MAIN_CAUSE = 1 / 3
"""Flows are the cause if they account for this much of what the cap's last MW costs."""
_ROOM_BELOW = {
    "reserve_down_limit": "down reserve limit",
    "storage_reserve_down_limit": "down reserve limit",
    "ramp_down": "ramp down limit",
    "charge_limit": "charge limit",
    "max_energy": "energy limit",
}
"""The limits that can keep a device from making room for more wind."""
_WHEN = {
    Reached.AS_SCHEDULED: "",
    Reached.ON_THE_WORST_DAY: " on the worst day",
    Reached.IN_ANOTHER_OUTCOME: " in some outcomes",
}


@dataclass(frozen=True)
class CapReason:
    cause: str
    """Line, Outage, Interface, Surplus, Reserve, Pin or Not known."""
    sentence: str
    flow: str = ""
    """The line or interface that is full, if that is the cause."""


def cap_reasons(
    model: Model, schedule: Schedule, limits: Sequence[Binding]
) -> dict[tuple[int, int], CapReason]:
    """By farm and period, for each cap that is below the top of its band."""
    case, reasons = model.case, {}
    capped = is_capped(case, schedule)
    pinned = ~np.isnan(case.pinned("caps"))
    # The best cap is where its last MW costs as much as it saves.
    costs = [planned_curtailment_costs(case, schedule.plan.caps + step) for step in (0, REACHED)]
    last_mw = (costs[0] - costs[1]) / REACHED
    for period in np.flatnonzero(capped.any(axis=0)).tolist():
        # A limit that is reached but has no price is no reason.
        costly = [each for each in limits if each.period == period and each.price != 0]
        state = _Period(model, schedule, period, costly)
        for farm in np.flatnonzero(capped[:, period]).tolist():
            pin = CapReason("Pin", "This cap is pinned.")
            at = farm, period
            reasons[at] = pin if pinned[at] else state.reason(farm, last_mw[at])
    return reasons


class _Period:
    def __init__(
        self, model: Model, schedule: Schedule, period: int, limits: list[Binding]
    ) -> None:
        self._case, self._schedule, self._period = model.case, schedule, period
        case, plan = model.case, schedule.plan
        island = model.network.topologies[period].island_of_bus
        self._island, self._islands = island, int(island.max()) + 1
        self._flows = [each for each in limits if each.is_flow]
        self._devices = [each for each in limits if each.equation in _ROOM_BELOW and each.price > 0]

        def by_island(buses: np.ndarray, megawatts: np.ndarray) -> np.ndarray:
            return np.bincount(island[buses], megawatts, self._islands)

        # Each MW of a farm goes to the demand of its island, in proportion.
        buses, load = np.arange(len(island)), np.maximum(case.demand[:, period], 0) + 1e-9
        self._shares = np.zeros((len(self._flows), len(case.renewables)))
        for row, flow in zip(self._shares, self._flows, strict=True):
            factors = shift_factors(model, flow)
            to_demand = by_island(buses, factors * load) / by_island(buses, load)
            row[:] = (factors - to_demand[island])[case.renewables.bus]
        least = case.by_period("units", "minimum")[:, period] * plan.commitment[:, period]
        stores = (plan.storage_output - plan.storage_reserve_down)[:, period]
        self._room = (
            by_island(buses, case.demand[:, period])
            - by_island(case.units.bus, least)
            - by_island(case.storage.bus, stores)
            + by_island(case.links.from_bus, plan.link_flows[:, period])
            - by_island(case.links.to_bus, plan.link_flows[:, period])
        )
        self._allowed = by_island(case.renewables.bus, plan.caps[:, period])

    def reason(self, farm: int, last_mw: float) -> CapReason:
        if (flow := self._congestion(farm, last_mw)) is None:
            return self._surplus(farm) or self._reserve(farm)
        island = self._island[self._case.renewables.bus[farm]]
        if self._allowed[island] < self._room[island] - REACHED:
            return flow
        also = "The farms together also have more output than the units can make room for."
        return replace(flow, sentence=f"{flow.sentence} {also}")

    def _congestion(self, farm: int, last_mw: float) -> CapReason | None:
        case, shares = self._case, self._shares[:, farm]
        if self._schedule.shadow_prices is None:
            worth, enough = shares * (shares >= _LOADS), 0.0
        else:
            worth = shares * (shares >= _LOADS_AT_ALL) * [each.price for each in self._flows]
            enough = max(_MAIN_CAUSE * last_mw, 0.0)
        if worth.sum() <= enough:
            return None
        place = int(worth.argmax())
        flow = self._flows[place]
        cause = "Outage" if flow.lost >= 0 else "Line" if flow.part == "lines" else "Interface"
        limit = name = binding_name(case, flow)
        rating = words.power(flow.limit)
        state = f"{cause} {name} is at its limit of {rating}{_WHEN[flow.when]}"
        if flow.lost >= 0:
            lost = words.line_name(case, flow.lost)
            limit = f"{name} after the loss of {lost}"
            state = (
                f"If {lost} is lost, line {name} reaches its emergency limit of {rating}"
                + _WHEN[flow.when]
            )
        out = np.flatnonzero(~case.by_period("lines", "in_service")[:, self._period])
        if len(out):
            state += f" (out of service now: {listing([case.lines.names[k] for k in out], 3)})"
        load = f"Each MW from this farm adds {shares[place]:.2f} MW to that flow."
        return CapReason(cause, f"{state}. {load}{_saving(flow)}", limit)

    def _surplus(self, farm: int) -> CapReason | None:
        bus = self._case.renewables.bus[farm]
        room, allowed = self._room[self._island[bus]], self._allowed[self._island[bus]]
        prices = self._schedule.prices
        price = np.nan if prices is None else prices[bus, self._period]
        where = "this island" if self._islands > 1 else "the grid"
        if allowed >= room - REACHED:
            text = (
                f"There is a surplus: with every running unit at its Min, {where} can take "
                f"{words.power(room)} of renewables, and the caps allow {words.power(allowed)}."
            )
        elif price < -0.005:
            text = "There is a surplus here: the price at this bus is below zero."
        else:
            return None
        if price < -0.005:
            saving = words.money(-price * self._case.period_hours)
            text += f" One more MW of demand at this bus would save {saving}."
        return CapReason("Surplus", text)

    def _reserve(self, farm: int) -> CapReason:
        case, at = self._case, (farm, self._period)
        if self._schedule.shadow_prices is None:
            text = (
                "No flow that this farm loads is full as scheduled or on the worst day. The cap "
                "saves reserve, or protects a line in another outcome: solve again to see which."
            )
            return CapReason("Not known", text)
        if self._schedule.plan.caps[at] < case.renewables.forecast[at] - REACHED:
            text = (
                "A cap below the forecast leaves less to lose in a fall, and so saves up reserve."
            )
            return CapReason("Reserve", text)
        text = (
            "More output would need down reserve or real-time cuts, which cost more than the cap."
        )
        if not self._devices:
            return CapReason("Reserve", text)
        tight = max(self._devices, key=lambda each: each.price)
        limit = f"{_ROOM_BELOW[tight.equation]} of {binding_name(case, tight)}"
        return CapReason("Reserve", f"{text} The {limit} binds.{_saving(tight)}")


def _saving(binding: Binding) -> str:
    if np.isnan(binding.price):
        return ""
    unit = "MWh" if binding.equation == "max_energy" else "MW"
    return f" One more {unit} of that limit would save {words.money(binding.price)}."


def cap_table(
    case: Case,
    schedule: Schedule,
    reasons: dict[tuple[int, int], CapReason],
    periods: Sequence[int],
) -> TableData:
    listed = [key for key in reasons if key[1] in periods]
    at = tuple(np.array(listed, np.intp).reshape(-1, 2).T)
    decimals = cap_decimals(case)[at[0]]
    columns = [
        *period_columns(Timetable.of(case), [period for _, period in listed]),
        Column("Farm", [case.renewables.names[farm] for farm, _ in listed]),
        Column("Cap (MW)", schedule.plan.caps[at], decimals),
        Column("Upper (MW)", case.renewables.upper[at], decimals),
        Column("Cause", [reasons[key].cause for key in listed]),
        Column("Why", [reasons[key].sentence for key in listed]),
    ]
    places = [Place(element_of(case, Kind.FARM, farm), period) for farm, period in listed]
    note = "Each cap that is below the top of its band. Click a row to read its reason in full."
    return TableData("Caps", columns, places, note, "No farm is capped.")


def whole_day_table(case: Case, reasons: dict[tuple[int, int], CapReason]) -> TableData:
    """One row for each farm and cause."""
    same: dict[tuple[int, str, str], list[int]] = defaultdict(list)
    for (farm, period), reason in sorted(reasons.items()):
        same[farm, reason.cause, reason.flow].append(period)
    day = Timetable.of(case)
    columns = [
        Column("Farm", [case.renewables.names[farm] for farm, _, _ in same]),
        Column("Cause", [cause for _, cause, _ in same]),
        Column("What is full", [flow for *_, flow in same]),
        Column("Periods", [runs_text(day, periods) for periods in same.values()]),
    ]
    places = [Place(element_of(case, Kind.FARM, key[0]), same[key][0]) for key in same]
    return TableData("Why the farms are capped", columns, places)
