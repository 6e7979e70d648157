"""The worst case of one period, proven."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.control import Clock
from solver.data.schedule import Plan
from solver.model.model import Model, in_period
from solver.model.redispatch import Redispatch, Response
from solver.model.uncertainty import PeriodSet
from solver.program import NOISE
from solver.subproblem.call_order import order_calls
from solver.subproblem.proof import FEW_FARMS, Proof

_ANY_COST = 1e30  # Finite, since infinity stands for an outcome that is not covered.
_TIE = 1e-4  # $: what the solver leaves between two costs that a plan makes equal.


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
    """No outcome has a greater value. Infinite if one is not covered, or if it was not proven."""
    outcomes: list[Outcome]
    """The worst that were met, worst first."""


class PeriodSearch:
    """`prices` charges an outcome, in $ a whole band, for each farm's temporal budget."""

    def __init__(
        self, model: Model, period: int, plan: Plan, clock: Clock, called: Ints | None = None
    ) -> None:
        self.model = Redispatch(model, period, plan, clock, called=called)
        self.set = PeriodSet(model.case, period, self.model.caps)
        self._clock = clock
        self._proven: dict[tuple[bytes, float], WorstCase] = {}

    def outcome(self, use: Floats, prices: Floats) -> Outcome:
        response = self.model.respond(self.set.outputs(use))
        return Outcome(use, response, response.cost - float(prices @ np.abs(use)))

    def worst_case(self, prices: Floats, slack: float, enough: float = _ANY_COST) -> WorstCase:
        """`slack` and `enough` are as for `Proof`."""
        key = prices.tobytes(), slack
        if key in self._proven:
            return self._proven[key]
        found: dict[bytes, Outcome] = {}

        def try_use(use: Floats) -> float:
            outcome = self._climb(use, prices)
            found[outcome.use.tobytes()] = outcome
            uncovered, value = max(outcome.severity for outcome in found.values())
            return np.inf if uncovered else value

        bound = Proof(self.model, self.set, prices, try_use, self._clock, slack, enough).bound()
        worst = WorstCase(bound, sorted(found.values(), key=lambda o: o.severity, reverse=True))
        if np.isfinite(bound):
            self._proven[key] = worst
        return worst

    def most_curtailed(self, worst: WorstCase) -> Outcome:
        """A good plan makes a calm and a windy outcome cost the same. The windy one tells more."""
        tied = [o for o in worst.outcomes if o.value >= worst.outcomes[0].value - _TIE]
        return max(tied, key=lambda outcome: self.model.curtailment(outcome.response.moves).sum())

    def costliest_with_calls(self, worst: WorstCase, others: list[Floats]) -> Floats:
        """The outputs that cost most with the cheapest whole calls, of those met and `others`."""
        met = [self.set.outputs(o.use) for o in (self.most_curtailed(worst), *worst.outcomes)]
        inside = [w for w in others if np.abs(self.set.use_of(w)).sum() <= self.set.budget + NOISE]
        outputs = np.array(met + inside)
        costs = self.model.whole_costs(outputs)[0]
        costs[np.isinf(costs)] = -np.inf
        return np.asarray(outputs[(costs >= costs.max() - _TIE).argmax()])

    def uncovered(self) -> Outcome | None:
        """An outcome that has no re-dispatch, or None if provably there is none."""
        worst = self.worst_case(np.zeros(len(self.set.caps)), slack=_ANY_COST)
        return worst.outcomes[0] if np.isinf(worst.bound) else None

    def candidates(self, prices: Floats, worst: WorstCase) -> tuple[Floats, Floats]:
        """The uses and costs of outcomes that are bad at prices like these. The first is calm."""
        if self.set.uncertain.sum() <= FEW_FARMS:
            uses = self.set.extreme_uses(-self.set.most_down, self.set.most_up)
            return uses, self.model.costs(self.set.outputs(uses))[0]
        found = [self.outcome(0 * prices, prices), *worst.outcomes]
        start, dearest = max(found, key=lambda o: o.response.cost).use, prices.max() + 1
        for shift in (*np.eye(len(prices)), np.ones(len(prices))):
            for change in (-dearest / 4, dearest / 4, dearest):
                found.append(self._climb(start, np.maximum(prices + change * shift, 0)))
        distinct = {outcome.use.tobytes(): outcome for outcome in found}.values()
        return np.array([o.use for o in distinct]), np.array([o.response.cost for o in distinct])

    def _climb(self, use: Floats, prices: Floats) -> Outcome:
        """Follow the re-dispatch's duals to an outcome that is the worst nearby."""
        best = self.outcome(use, prices)
        while True:
            step = self.outcome(self.set.worst_use(best.response.gradient, prices), prices)
            if step.severity <= (not best.response.covered, best.value + 1e-9):
                return best
            best = step


def uncovered_outcome(model: Model, plan: Plan, period: int, clock: Clock) -> Floats | None:
    """The farms' outputs in an outcome with no re-dispatch, or None if provably there is none.

    With standing reserve, the re-dispatch is that of an order of whole calls.
    """
    plan = in_period(plan, period)
    search = PeriodSearch(model, period, plan, clock)
    if found := search.uncovered():
        return search.set.outputs(found.use)
    held = model.reserves_held(plan)[:, 0]
    if not (held * model.reserve.least[:, period]).any():
        return None
    standing = model.callable_reserves(plan, period)
    if not PeriodSearch(model, period, plan, clock, standing).uncovered():
        return None
    order = order_calls(model, period, plan, standing, 0 * search.set.caps, _ANY_COST, 0, clock)
    return order.worst[-1] if np.isinf(order.bound) else None
