"""The worst case of one period, proven."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.case import Case
from solver.control import Clock
from solver.network import Network
from solver.redispatch import Redispatch, Response
from solver.schedule import Plan
from solver.uncertainty import PeriodSet
from solver.worstcase.enclosure import Enclosure

_FEW_FARMS = 3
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
        least, most = -self.set.most_down, self.set.most_up
        few = np.count_nonzero(most - least) <= _FEW_FARMS
        self._extremes = self.set.extreme_uses(least, most) if few else None

    def outcome(self, use: Floats, prices: Floats) -> Outcome:
        outputs = self.set.outputs(use)
        key = outputs.tobytes()
        if key not in self._responses:
            self._responses[key] = self.model.respond(outputs)
        response = self._responses[key]
        return Outcome(use, response, response.cost - float(prices @ np.abs(use)))

    def worst_case(self, prices: Floats) -> WorstCase:
        if prices.tobytes() not in self._worst_cases:
            self._worst_cases[prices.tobytes()] = self._prove(prices, _SLACK)
        return self._worst_cases[prices.tobytes()]

    def uncovered(self) -> Outcome | None:
        """An outcome that has no re-dispatch, or None if provably there is none."""
        worst = self._prove(np.zeros(len(self.set.caps)), slack=np.inf)
        return worst.outcomes[0] if np.isinf(worst.bound) else None

    def candidates(self, prices: Floats) -> tuple[Floats, Floats]:
        """The uses and costs of outcomes that are bad at prices like these. The first is calm."""
        if self._extremes is not None:
            return self._extremes, self._extreme_costs
        found = [self.outcome(0 * prices, prices), *self.worst_case(prices).outcomes]
        start, dearest = max(found, key=lambda o: o.response.cost).use, prices.max() + 1
        for shift in (*np.eye(len(prices)), np.ones(len(prices))):
            for change in (-dearest / 4, dearest / 4, dearest):
                found.append(self._climb(start, np.maximum(prices + change * shift, 0)))
        distinct = {outcome.use.tobytes(): outcome for outcome in found}.values()
        return np.array([o.use for o in distinct]), np.array([o.response.cost for o in distinct])

    @cached_property
    def _extreme_costs(self) -> Floats:
        assert self._extremes is not None
        return self.model.costs(self.set.outputs(self._extremes))[0]

    def _prove(self, prices: Floats, slack: float) -> WorstCase:
        """The bound is within `slack` dollars of the worst outcome."""
        if self._extremes is None:
            bound, found = self._enclose(prices, slack)
        else:
            bound, found = self._enumerate(self._extremes, prices)
        distinct = {outcome.use.tobytes(): outcome for outcome in found}.values()
        return WorstCase(bound, sorted(distinct, key=lambda o: o.severity, reverse=True))

    def _enumerate(self, uses: Floats, prices: Floats) -> tuple[float, list[Outcome]]:
        values = self._extreme_costs - np.abs(uses) @ prices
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
    found = search.uncovered()
    return None if found is None else search.set.outputs(found.use)
