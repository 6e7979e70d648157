"""Findings that name a line, an interface, or an outage and the lines that it overloads."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from solver.diagnosis.balance import fallen_farms, lines_out, outcome_words
from solver.diagnosis.changes import Quantity
from solver.diagnosis.easing import EasedModel, Overload
from solver.diagnosis.records import Finding, Kind
from solver.program import NOISE, Solution
from solver.words import listing, megawatts, period_ranges

_LIMITS = {
    Quantity.LINE_LIMIT: "over its limit",
    Quantity.EMERGENCY_LIMIT: "over its emergency limit",
    Quantity.INTERFACE_MAX: "over its Max",
    Quantity.INTERFACE_MIN: "under its Min",
}


@dataclass(frozen=True)
class _Group:
    excess: dict[Overload, float]
    at_forecast: bool

    @property
    def worst(self) -> Overload:
        """Of equals, an outcome tells more than the schedule does."""
        return max(self.excess, key=lambda each: (round(self.excess[each], 6), each.outcome))


class Overloads:
    """Each limit of the intact grid, and each outage, as the first plan to break it showed it."""

    def __init__(self, model: EasedModel) -> None:
        self._model, self._case = model, model.case
        self._groups: dict[object, _Group] = {}

    def add(self, solution: Solution, at_forecast: bool) -> bool:
        """False if the plan overloads nothing."""
        found: dict[object, dict[Overload, float]] = defaultdict(dict)
        for each, excess in self._model.overloads(solution.values, NOISE).items():
            found[each.lost if each.lost >= 0 else (each.quantity, each.element)][each] = excess
        for key, group in found.items():
            self._groups.setdefault(key, _Group(group, at_forecast))
        return bool(found)

    @property
    def intact(self) -> bool:
        """Whether a limit is passed with no line lost."""
        return any(group.worst.lost < 0 for group in self._groups.values())

    @property
    def outages(self) -> list[int]:
        """The lost lines, worst first."""
        return [group.worst.lost for group in self._worst_first() if group.worst.lost >= 0]

    def findings(self, outages: Collection[int] | None = None) -> tuple[Finding, ...]:
        chosen = (g for g in self._worst_first() if outages is None or g.worst.lost in outages)
        return tuple(map(self._finding, chosen))

    def _worst_first(self) -> list[_Group]:
        return sorted(self._groups.values(), key=lambda g: (g.worst.lost >= 0, -g.excess[g.worst]))

    def _finding(self, group: _Group) -> Finding:
        case, worst = self._case, group.worst
        most: dict[int, float] = defaultdict(float)
        for each, excess in group.excess.items():
            most[each.period] = max(most[each.period], excess)
        periods, names = sorted(most), worst.quantity.elements(case)
        several = len(periods) > 1
        limit = worst.quantity.values(case)[worst.element, worst.period]
        is_line = names is case.lines.names
        subject = self._line(worst.element) if is_line else f"interface {names[worst.element]}"
        text = (
            f"{subject} is {'up to ' * several}{megawatts(group.excess[worst])} "
            f"{_LIMITS[worst.quantity]} of {megawatts(limit)} in {period_ranges(periods)}"
        )
        elements = [names[each.element] for each in (worst, *group.excess)]
        elements = list(dict.fromkeys(elements))
        outcome: tuple[tuple[str, float], ...] = ()
        if worst.outcome >= 0:
            fall = self._model.outcomes[worst.period][worst.outcome]
            outcome = fallen_farms(case, worst.period, fall)
        if group.at_forecast:
            curtailed = " or below" * case.curtail_below_forecast
            text += f", even at the best dispatch with the renewables at their forecast{curtailed}."
        elif outcome:
            where = f" in period {worst.period + 1}" * several
            text += f", to deliver the reserve if {outcome_words(outcome)}{where}."
        else:
            text += ", because the units must leave room for reserve."
        if worst.lost >= 0:
            text = f"after the loss of {self._line(worst.lost)}, {text}"
            text += f" That loss also overloads {listing(elements[1:])}." * (len(elements) > 1)
            elements.insert(0, names[worst.lost])
        return Finding(
            kind=Kind.OUTAGE if worst.lost >= 0 else Kind.NOISE,
            periods=tuple(periods),
            megawatts=tuple(most[period] for period in periods),
            elements=tuple(elements),
            outcome=outcome,
            text=text[0].upper() + text[1:] + lines_out(case, worst.period),
        )

    def _line(self, line: int) -> str:
        lines, buses = self._case.lines, self._case.buses.names
        ends = f"bus {buses[lines.from_bus[line]]} to bus {buses[lines.to_bus[line]]}"
        return f"line {lines.names[line]} ({ends})"
