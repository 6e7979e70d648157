"""The worst case of one period, proven."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.case import Case
from solver.control import Clock
from solver.network import Network
from solver.redispatch import Redispatch, Response
from solver.schedule import Plan
from solver.uncertainty import PeriodSet
from solver.worstcase.enclosure import Enclosure

_FEW_POINTS = 100
_OUTCOMES_KEPT = 3
_SLACK = 1e-4  # $


@dataclass(frozen=True)
class Outcome:
    use: Floats
    response: Response
    value: float
    """Its re-dispatch cost, less the price of the temporal budget that it spends."""

    @property
    def severity(self) -> tuple[bool, float]:
        return not self.response.covered, self.value


@dataclass(frozen=True)
class WorstCase:
    bound: float
    """No outcome has a greater value. Infinite if one is not covered."""
    outcomes: list[Outcome]
    """The worst that were met, worst first."""


class PeriodSearch:
    """`prices` charges the adversary, in $ a whole band, for each farm's temporal budget."""

    def __init__(self, case: Case, network: Network, period: int, plan: Plan, clock: Clock) -> None:
        self.model = Redispatch(case, network, period, plan, clock)
        self.set = PeriodSet(case, period, self.model.caps)
        self._clock = clock
        self._responses: dict[bytes, Response] = {}
        self._worst_cases: dict[bytes, WorstCase] = {}
        self._extremes = self.set.extreme_uses(_FEW_POINTS)

    def outcome(self, use: Floats, prices: Floats) -> Outcome:
        outputs = self.set.outputs(use)
        key = outputs.tobytes()
        if key not in self._responses:
            self._responses[key] = self.model.respond(outputs)
        response = self._responses[key]
        return Outcome(use, response, response.cost - float(prices @ np.abs(use)))

    def worst_case(self, prices: Floats) -> WorstCase:
        if prices.tobytes() not in self._worst_cases:
            self._worst_cases[prices.tobytes()] = self.prove(prices, _SLACK)
        return self._worst_cases[prices.tobytes()]

    def prove(self, prices: Floats, slack: float) -> WorstCase:
        """The bound is within `slack` dollars of the worst outcome."""
        if self._extremes is None:
            bound, found = self._enclose(prices, slack)
        else:
            bound, found = self._enumerate(self._extremes, prices)
        distinct = {outcome.use.tobytes(): outcome for outcome in found}.values()
        return WorstCase(bound, sorted(distinct, key=lambda o: o.severity, reverse=True))

    def _enumerate(self, uses: Floats, prices: Floats) -> tuple[float, list[Outcome]]:
        values = self.model.costs(self.set.outputs(uses))[0] - np.abs(uses) @ prices
        worst = np.argsort(-values, kind="stable")[:_OUTCOMES_KEPT]
        return float(values.max()), [self._climb(uses[point], prices) for point in worst]

    def _enclose(self, prices: Floats, slack: float) -> tuple[float, list[Outcome]]:
        found: list[Outcome] = []

        def worst_with(use: Floats) -> float:
            found.append(self._climb(use, prices))
            uncovered, value = max(outcome.severity for outcome in found)
            return np.inf if uncovered else value

        enclosure = Enclosure(self.model, self.set, prices, self._clock)
        return enclosure.bound(slack, worst_with), found

    def _climb(self, use: Floats, prices: Floats) -> Outcome:
        """Follow the re-dispatch's duals to an outcome that is the worst nearby."""
        best = self.outcome(use, prices)
        while True:
            step = self.outcome(self.set.worst_use(best.response.gradient, prices), prices)
            if step.severity <= (not best.response.covered, best.value + 1e-9):
                return best
            best = step


def uncovered_outcome(
    case: Case, network: Network, plan: Plan, period: int, clock: Clock
) -> Floats | None:
    """The farms' outputs in an outcome with no re-dispatch, or None if provably there is none."""
    search = PeriodSearch(case, network, period, plan, clock)
    worst = search.prove(np.zeros(len(case.renewables)), slack=np.inf)
    return search.set.outputs(worst.outcomes[0].use) if np.isinf(worst.bound) else None
