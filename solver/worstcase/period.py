"""The worst case of one period: found by climbing, and proven by exhaustion."""

from collections.abc import Iterable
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

_MOST_POINTS = 6000
_FEW_POINTS = 60


@dataclass(frozen=True)
class Outcome:
    use: Floats
    response: Response
    value: float
    """Its re-dispatch cost, less the price of the temporal budget that it spends."""

    @property
    def severity(self) -> tuple[bool, float]:
        return not self.response.covered, self.value


class PeriodSearch:
    """`prices` charges the adversary, in $ a whole band, for each farm's temporal budget."""

    def __init__(
        self, case: Case, network: Network, period: int, plan: Plan, clock: Clock
    ) -> None:
        self.model = Redispatch(case, network, period, plan, clock)
        self.set = PeriodSet(case, period, self.model.caps)
        self._clock = clock
        self._responses: dict[bytes, Response] = {}

    def outcome(self, use: Floats, prices: Floats) -> Outcome:
        outputs = self.set.outputs(use)
        key = outputs.tobytes()
        if key not in self._responses:
            self._responses[key] = self.model.respond(outputs)
        response = self._responses[key]
        return Outcome(use, response, response.cost - float(prices @ np.abs(use)))

    def climb(self, use: Floats, prices: Floats) -> Outcome:
        """Follow the re-dispatch's duals to an outcome that is the worst nearby."""
        best = self.outcome(use, prices)
        while True:
            step = self.outcome(self.set.greedy_use(best.response.gradient, prices), prices)
            if step.severity <= (not best.response.covered, best.value + 1e-9):
                return best
            best = step

    def suspects(self, starts: Iterable[Floats], lines: Iterable[int], prices: Floats) -> list[Outcome]:
        """Bad outcomes, worst first: climbs from these uses, and from stress on these lines."""
        model = self.model
        everywhere = np.ones((1, len(model.farm_sources)))
        stressed = model.factors[model.farm_sources][:, np.isin(model.lines, list(lines))].T
        directions = np.vstack([everywhere, -everywhere, stressed, -stressed])
        uses = [*starts, *map(self.set.greedy_use, directions)]
        distinct = {use.tobytes(): use for use in uses}.values()
        return _worst_first(self.climb(use, prices) for use in distinct)

    @cached_property
    def table(self) -> tuple[Floats, Floats] | None:
        """Every extreme point's use and cost, or None if there are too many."""
        uses = self.set.extreme_uses(_MOST_POINTS)
        return None if uses is None else (uses, self.model.costs(self.set.outputs(uses))[0])

    def prove(self, prices: Floats, slack: float) -> tuple[float, list[Outcome]]:
        """A bound on every outcome's value, within `slack` of the worst, and the worst outcomes."""
        assert self.table is not None
        uses, costs = self.table
        values = costs - np.abs(uses) @ prices
        worst = np.argsort(-values, kind="stable")[:3]
        return float(values.max()), _worst_first(self.climb(uses[k], prices) for k in worst)


def _worst_first(outcomes: Iterable[Outcome]) -> list[Outcome]:
    distinct = {outcome.use.tobytes(): outcome for outcome in outcomes}
    return sorted(distinct.values(), key=lambda outcome: outcome.severity, reverse=True)


def uncovered_outcome(
    case: Case, network: Network, plan: Plan, period: int, clock: Clock
) -> Floats | None:
    """The farms' outputs in an outcome that has no re-dispatch, or None if it is proven that all do."""
    search = PeriodSearch(case, network, period, plan, clock)
    free = np.zeros(len(case.renewables))
    worst = search.suspects([], [], free)[0]
    if worst.response.covered:
        worst = search.prove(free, np.inf)[1][0]
    return None if worst.response.covered else search.set.outputs(worst.use)
