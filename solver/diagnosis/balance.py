"""Findings that no line could mend: an island is short, over, or without enough reserve."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.commitment.covering_model import RobustModel
from solver.data.case import Case
from solver.diagnosis.records import Finding, Kind
from solver.program import Solution
from solver.words import listing, megawatts, period_ranges

NOTICEABLE = 1e-6
"""MW."""
_HEADLINES = {
    Kind.SHORT: "Supply is {} short of demand",
    Kind.SURPLUS: "Supply is {} over demand",
    Kind.RESERVE: "Up reserve is {} short",
}


@dataclass(frozen=True)
class _Cause:
    key: str
    units: Bools
    text: str


def initial_output_findings(case: Case) -> Iterator[Finding]:
    """Units that are on at first, and cannot ramp from their initial output into range."""
    units, initial = case.units, case.units.initial_output
    below = units.minimum - initial - units.ramp_up * case.period_hours
    above = initial - units.ramp_down * case.period_hours - units.maximum
    running = case.commitment[:, 0] & (np.abs(initial) > 0)
    for miss, words in ((below, "short of its Min"), (above, "over its Max")):
        for unit in np.flatnonzero(running & (miss > NOTICEABLE)):
            yield Finding(
                kind=Kind.INITIAL_OUTPUT,
                periods=(0,),
                megawatts=(float(miss[unit]),),
                elements=(units.names[unit],),
                text=f"In period 1, {units.names[unit]} ends {megawatts(miss[unit])} {words}, "
                f"however fast it ramps from its initial output of {megawatts(initial[unit])}.",
            )


def balance_findings(model: RobustModel, solution: Solution) -> Iterator[Finding]:
    """Read the least imbalance and missing reserve, with the lines left out."""
    easing = model.easing
    row, unit, period = model.ramp_rows.T
    ramp_bound = np.zeros((len(model.case.units), model.case.periods + 1), bool)
    binds = np.abs(solution.row_duals[row]) > 1e-7
    # A ramp holds both of the periods that it joins; before the first comes the spare column.
    ramp_bound[unit[binds], period[binds]] = ramp_bound[unit[binds], period[binds] - 1] = True
    missing = {Kind.SHORT: easing.short, Kind.SURPLUS: easing.over, Kind.RESERVE: easing.unheld}
    for kind, columns in missing.items():
        for island, amounts in enumerate(solution.values[columns]):
            alike: dict[str, dict[int, _Cause]] = defaultdict(dict)
            for period in np.flatnonzero(amounts > NOTICEABLE).tolist():
                moment = _Moment(model, island, period)
                cause = moment.cause(kind, amounts[period], ramp_bound[:, period])
                alike[cause.key][period] = cause
            yield from (_finding(model, kind, island, amounts, group) for group in alike.values())


def fallen_farms(case: Case, period: int, fall: Floats) -> tuple[tuple[str, float], ...]:
    left = case.renewables.forecast[:, period] - fall
    farms = np.flatnonzero(fall > NOTICEABLE)
    return tuple((case.renewables.names[farm], max(float(left[farm]), 0.0)) for farm in farms)


def outcome_words(outcome: tuple[tuple[str, float], ...]) -> str:
    (first, most), *others = outcome
    rest = (f"{farm} to {megawatts(left)}" for farm, left in others)
    return listing([f"{first} falls to {megawatts(most)}", *rest], len(outcome))


def _finding(
    model: RobustModel, kind: Kind, island: int, amounts: Floats, causes: dict[int, _Cause]
) -> Finding:
    case, periods = model.case, list(causes)
    worst = max(periods, key=lambda period: amounts[period])
    several = len(periods) > 1
    headline = _HEADLINES[kind].format(("up to " if several else "") + megawatts(amounts[worst]))
    if model.network.islands > 1:
        headline += (
            f" on the island of bus {case.buses.names[model.bus_in_island[island].argmax()]}"
        )
    fall = model.largest_fall[:, worst] * model.farm_in_island[island]
    outcome = fallen_farms(case, worst, fall) if kind is Kind.RESERVE else ()
    when = f"if {outcome_words(outcome)}" if outcome else "with the renewables at their forecast"
    if kind is Kind.SURPLUS and case.curtail_below_forecast:
        when = "with the renewables curtailed in full"
    detail = f"In period {worst + 1}, {when}" if several else when[0].upper() + when[1:]
    involved = np.any([cause.units for cause in causes.values()], axis=0)
    return Finding(
        kind=kind,
        periods=tuple(periods),
        megawatts=tuple(amounts[periods].tolist()),
        elements=_names(case, involved),
        outcome=outcome,
        text=f"{headline} in {period_ranges(periods)}. {detail}, {causes[worst].text}",
    )


class _Moment:
    """One island in one period."""

    def __init__(self, model: RobustModel, island: int, period: int) -> None:
        self._case = case = model.case
        self._here = model.unit_in_island[island]
        self._on = self._here & case.commitment[:, period]
        self._demand = model.island_demand[island, period]
        self._forecast = model.farm_in_island[island] @ case.renewables.forecast[:, period]
        self._fall = model.farm_in_island[island] @ model.largest_fall[:, period]

    def cause(self, kind: Kind, amount: float, ramp_bound: Bools) -> _Cause:
        """The plainest limit that accounts for the amount. What none does is down to the ramps."""
        candidates = {
            Kind.SHORT: [self._capacity(0.0)],
            Kind.SURPLUS: [self._minimum()],
            Kind.RESERVE: [self._capacity(self._fall), self._reserve_limits()],
        }[kind]
        explained, cause = max(candidates, key=lambda candidate: candidate[0])
        ramped = ramp_bound & self._on
        if explained >= amount - NOTICEABLE or not ramped.any():
            return cause
        ramps = f"the ramp limits of {listing(_names(self._case, ramped))} allow no more movement."
        if explained <= NOTICEABLE:
            return _Cause("ramps", ramped, ramps)
        return _Cause(f"{cause.key}, ramps", cause.units | ramped, f"{cause.text} Besides, {ramps}")

    def _capacity(self, fall: float) -> tuple[float, _Cause]:
        most, renewables = self._case.units.maximum @ self._on, self._forecast - fall
        text = (
            f"the demand is {megawatts(self._demand)}, the renewables give {megawatts(renewables)} "
            f"and the units that are on can give at most {megawatts(most)}."
        )
        if off := _names(self._case, self._here & ~self._on):
            text += f" {listing(off)} {'is' if len(off) == 1 else 'are'} off."
        return self._demand - renewables - most, _Cause("capacity", self._on, text)

    def _minimum(self) -> tuple[float, _Cause]:
        minimum = self._case.units.minimum * self._on
        forced = 0.0 if self._case.curtail_below_forecast else self._forecast
        text = f"the demand is {megawatts(self._demand)}"
        if forced:
            text += f", the renewables give {megawatts(forced)}"
        text += f" and the units that are on give at least {megawatts(minimum.sum())}"
        if names := _names(self._case, minimum > 0):
            text += f" (the Min of {listing(names)})"
        return minimum.sum() + forced - self._demand, _Cause("minimum", minimum > 0, f"{text}.")

    def _reserve_limits(self) -> tuple[float, _Cause]:
        units = self._case.units
        most = np.minimum(units.reserve_up_limit, units.maximum - units.minimum) @ self._on
        # Output that is not counted on needs no reserve.
        needed = 0.0 if self._case.curtail_below_forecast else self._fall
        limited = self._on & (units.reserve_up_limit < units.maximum - units.minimum)
        text = f"{megawatts(self._fall)} is lost, and the units that are on can hold at most "
        text += f"{megawatts(most)} of reserve"
        if limited.any():
            text += f" (the reserve up limit of {listing(_names(self._case, limited))})"
        return needed - most, _Cause("reserve limits", self._on, f"{text}.")


def _names(case: Case, units: Bools) -> tuple[str, ...]:
    return tuple(case.units.names[unit] for unit in np.flatnonzero(units))
