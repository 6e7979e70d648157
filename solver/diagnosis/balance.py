"""Findings that no line could mend: an island is short, over, or without enough reserve."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import Case
from solver.diagnosis.easing import EasedModel
from solver.diagnosis.records import Finding, Kind
from solver.model.devices.quick_start import standing_reserve
from solver.program import NOISE, Solution
from solver.words import listing, megawatts, period_ranges

_HEADLINES = {
    Kind.SHORT: "Supply is {} short of demand",
    Kind.SURPLUS: "Supply is {} over demand",
    Kind.RESERVE: "Up reserve is {} short",
}
_MOVEMENT = {
    "ramp": ("ramp_up", "ramp_down"),
    "start-up": ("startup_limit",),
    "shut-down": ("shutdown_limit",),
}
"""The limits that can hold a unit back within its range, and their equations."""
_BINDING = 1.0
"""A dual above those that the breaking of ties leaves."""


@dataclass(frozen=True)
class _Cause:
    key: str
    elements: tuple[str, ...]
    text: str


def balance_findings(model: EasedModel, solution: Solution) -> Iterator[Finding]:
    """Read the least imbalance and missing reserve, with the lines left out."""
    missing = {Kind.SHORT: model.short, Kind.SURPLUS: model.over, Kind.RESERVE: model.unheld}
    for kind, columns in missing.items():
        alike: dict[tuple[str, str], list[tuple[_Moment, _Cause]]] = defaultdict(list)
        for period, of_islands in enumerate(columns):
            for island in np.flatnonzero(solution.values[of_islands] > NOISE).tolist():
                moment = _Moment(
                    model, solution, period, island, solution.values[of_islands[island]]
                )
                cause = moment.cause(kind)
                alike[moment.place, cause.key].append((moment, cause))
        yield from (_finding(model.case, kind, group) for group in alike.values())


def fallen_farms(case: Case, period: int, fall: Floats) -> tuple[tuple[str, float], ...]:
    left = case.renewables.forecast[:, period] - fall
    farms = np.flatnonzero(fall > NOISE)
    return tuple((case.renewables.names[farm], max(float(left[farm]), 0.0)) for farm in farms)


def outcome_words(outcome: tuple[tuple[str, float], ...]) -> str:
    (first, most), *others = outcome
    rest = (f"{farm} to {megawatts(left)}" for farm, left in others)
    return listing([f"{first} falls to {megawatts(most)}", *rest], len(outcome))


def lines_out(case: Case, period: int) -> str:
    """A sentence to add to a finding, or nothing."""
    out = _names(case.lines.names, ~case.by_period("lines", "in_service")[:, period])
    lines = f"line {out[0]} is" if len(out) == 1 else f"lines {listing(out)} are"
    return f" In period {period + 1}, {lines} out of service." if out else ""


class _Moment:
    """One island in one period, and the MW that it misses."""

    def __init__(
        self, model: EasedModel, solution: Solution, period: int, island: int, amount: float
    ) -> None:
        self._model, self._solution, self.period, self.amount = model, solution, period, amount
        self._case = case = model.case
        self._buses = buses = model.day.first[period].island_of_bus == island
        self.place = ""
        if not buses.all():
            self.place = f" on the island of bus {case.buses.names[buses.argmax()]}"
        self._here = buses[case.units.bus]
        self._on = self._here & case.commitment[:, period]
        self._demand = case.demand[buses, period].sum()
        self._forecast = buses[case.renewables.bus] @ case.renewables.forecast[:, period]
        self.fall = buses[case.renewables.bus] * model.largest_fall[:, period]
        self._standing = standing_reserve(case)[:, period] @ (self._here & ~self._on)

    def cause(self, kind: Kind) -> _Cause:
        """The plainest limit that accounts for the amount. What none does is down to the ramps."""
        candidates = {
            Kind.SHORT: [self._capacity(0.0, 0.0)],
            Kind.SURPLUS: [self._minimum()],
            Kind.RESERVE: [self._capacity(self.fall.sum(), self._standing), self._reserve_limits()],
        }[kind]
        explained, cause = max(candidates, key=lambda candidate: candidate[0])
        others, power = self._stores_and_links()
        if others:
            text = f"{cause.text} Within their limits, stores and links ({listing(others)}) "
            text += f"{'give' if power >= 0 else 'take'} {megawatts(abs(power))}."
            cause = _Cause(cause.key, cause.elements + others, text)
            explained += power if kind is Kind.SURPLUS else -power
        held = {words: names for words in _MOVEMENT if (names := self._held_back(words))}
        if explained >= self.amount - NOISE or not held:
            return cause
        limits = listing([f"the {words} limits of {listing(x)}" for words, x in held.items()])
        text, units = f"{limits} allow no more movement.", sum(held.values(), ())
        if explained <= NOISE:
            return _Cause("ramps", units, text)
        return _Cause(
            f"{cause.key}, ramps", cause.elements + units, f"{cause.text} Besides, {text}"
        )

    def _units(self, attribute: str) -> Floats:
        return self._case.by_period("units", attribute)[:, self.period]

    def _held_back(self, words: str) -> tuple[str, ...]:
        """A ramp holds both of the periods that it joins."""
        span = slice(self.period, self.period + (2 if words == "ramp" else 1))
        rows = np.hstack([self._model.day.rows(x)[:, span] for x in _MOVEMENT[words]])
        binds = (np.abs(self._solution.duals(rows)) > _BINDING).any(axis=1)
        return _names(self._case.units.names, binds & self._on)

    def _stores_and_links(self) -> tuple[tuple[str, ...], float]:
        """Those that reach the island from outside or lie in it, and the MW that they give."""
        case, values = self._case, self._solution.values
        stores = 1.0 * self._buses[case.storage.bus]
        links = 1.0 * self._buses[case.links.to_bus] - self._buses[case.links.from_bus]
        plan = self._model.day.plan(values, self.period)
        power = stores @ plan.storage_output[:, 0] + links @ plan.link_flows[:, 0]
        return _names(case.storage.names, stores != 0) + _names(case.links.names, links != 0), power

    def _capacity(self, fall: float, standing: float) -> tuple[float, _Cause]:
        most, renewables = self._units("maximum") @ self._on, self._forecast - fall
        text = (
            f"the demand is {megawatts(self._demand)}, the renewables give {megawatts(renewables)} "
            f"and the units that are on can give at most {megawatts(most)}."
        )
        if standing:
            text += f" Quick-start units add at most {megawatts(standing)}."
        names, live = self._case.units.names, self._units("in_service") > 0
        for units, state in ((~live, "out of service"), (live & ~self._on, "off")):
            if idle := _names(names, self._here & units):
                text += f" {listing(idle)} {'is' if len(idle) == 1 else 'are'} {state}."
        missing = self._demand - renewables - most - standing
        return missing, _Cause("capacity", _names(names, self._on), text)

    def _minimum(self) -> tuple[float, _Cause]:
        minimum, names = self._units("minimum") * self._on, self._case.units.names
        forced = 0.0 if self._case.curtail_below_forecast else self._forecast
        text = f"the demand is {megawatts(self._demand)}"
        if forced:
            text += f", the renewables give {megawatts(forced)}"
        text += f" and the units that are on give at least {megawatts(minimum.sum())}"
        units = _names(names, minimum > 0)
        text += f" (the Min of {listing(units)})." if units else "."
        if bound := _names(names, (minimum > 0) & (self._units("must_run") > 0)):
            text += f" {listing(bound)} must run."
        return minimum.sum() + forced - self._demand, _Cause("minimum", units, text)

    def _reserve_limits(self) -> tuple[float, _Cause]:
        limit = self._units("reserve_up_limit")
        span = self._units("maximum") - self._units("minimum")
        most, names = np.minimum(limit, span) @ self._on + self._standing, self._case.units.names
        # Output that is not counted on needs no reserve.
        needed = 0.0 if self._case.curtail_below_forecast else self.fall.sum()
        holders = "the units that are on" + " or can be called" * bool(self._standing)
        text = f"{megawatts(self.fall.sum())} is lost, and {holders} can hold at most "
        text += f"{megawatts(most)} of reserve"
        if limited := _names(names, self._on & (limit < span)):
            text += f" (the reserve up limit of {listing(limited)})"
        return needed - most, _Cause("reserve limits", _names(names, self._on), f"{text}.")


def _finding(case: Case, kind: Kind, group: list[tuple[_Moment, _Cause]]) -> Finding:
    worst, cause = max(group, key=lambda pair: pair[0].amount)
    periods, several = [moment.period for moment, _ in group], len(group) > 1
    headline = _HEADLINES[kind].format("up to " * several + megawatts(worst.amount)) + worst.place
    outcome = fallen_farms(case, worst.period, worst.fall) if kind is Kind.RESERVE else ()
    when = f"if {outcome_words(outcome)}" if outcome else "with the renewables at their forecast"
    if kind is Kind.SURPLUS and case.curtail_below_forecast:
        when = "with the renewables curtailed in full"
    detail = f"In period {worst.period + 1}, {when}" if several else when[0].upper() + when[1:]
    cut_off = lines_out(case, worst.period) if worst.place else ""
    return Finding(
        kind=kind,
        periods=tuple(periods),
        megawatts=tuple(float(moment.amount) for moment, _ in group),
        elements=tuple(dict.fromkeys(name for _, each in group for name in each.elements)),
        outcome=outcome,
        text=f"{headline} in {period_ranges(periods)}. {detail}, {cause.text}{cut_off}",
    )


def _names(names: tuple[str, ...], chosen: Bools) -> tuple[str, ...]:
    return tuple(names[element] for element in np.flatnonzero(chosen))
