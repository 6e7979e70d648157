"""The proof that every outcome can be met, at no more than the cost claimed."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.audit.call_order import OrderedPeriod, Slab
from solver.audit.call_search import UnorderedPeriod
from solver.audit.costliest_day import CostliestDay
from solver.audit.dispatch import Dispatch
from solver.audit.dispatcher import Dispatcher
from solver.audit.findings import MOST_NAMED, ROUNDING_SLACK, dollar_tolerance, mw_tolerance
from solver.audit.period import Candidates, NoRedispatch, Period
from solver.audit.recourse import state_recourse
from solver.audit.uncertainty_set import Outcomes
from solver.data.schedule import Call
from solver.words import listing

MOST_CORNERS = {False: 200, True: 20_000}
"""By whether a list is the better way: one serves at all prices of a temporal budget."""

# Through a line's limit, one MW of slack can be worth several times the dearest move.
_LEVERAGE = 10
# A whole outcome of a real grid, so that the reader can try it.
_MOST_FARMS_NAMED = 20


class Robustness:
    """After `faults` has run, the plan's worst-case cost lies between `at_least` and `at_most`."""

    def __init__(self, dispatch: Dispatch, call_orders: Sequence[Sequence[Call]]) -> None:
        self._call_orders, self._scheduled = call_orders, dispatch.plan.scheduled_renewables
        case = self._case = dispatch.case
        self._clock, self._outcomes = dispatch.clock, Outcomes(case, dispatch.plan.caps)
        self._recourse = state_recourse(dispatch, self._outcomes)
        self._day_ahead = dispatch.day_ahead_cost()
        # Each island with uncertain farms is one more dimension for the cones to divide.
        uncertain = case.renewables.bus[(case.renewables.upper > case.renewables.lower).any(axis=1)]
        scattered = any(len(set(grid.island[uncertain])) > 2 for grid in dispatch.monitored.grids)
        self._most_corners = MOST_CORNERS[scattered or self._outcomes.tied]
        self._slack = np.full(case.periods, ROUNDING_SLACK)
        self._periods: dict[int, Candidates] = {}
        self._given_up: set[int] = set()
        self._unmet: list[NoRedispatch] = []
        self.at_least: float | None = None
        self.at_most: float | None = None
        self.highest_bound: float | None = None

    def faults(
        self, total_cost: float, worst_case: Floats | None, worst_cost: float, margin: float
    ) -> Iterator[str]:
        """With its `margin`, the worst case shown must come to `worst_cost`, or to the worst."""
        if worst_case is not None and (outside := list(self._outcomes.faults(worst_case))):
            yield from outside
            worst_case = None
        tolerance = dollar_tolerance(total_cost)
        day = self._decide(total_cost + tolerance - self._day_ahead, tolerance)
        self._unmet.sort(key=lambda failure: failure.period)
        yield from map(self._describe, self._unmet[:MOST_NAMED])
        if len(self._unmet) > MOST_NAMED:
            yield f"The same holds in {len(self._unmet) - MOST_NAMED} more periods."
        if day is None:
            return
        shown = None if worst_case is None else self._cost_of(worst_case)
        least = self.at_least = max(self._day_ahead + day.at_least, shown or -np.inf)
        most = self.at_most = max(self._day_ahead + day.at_most, least)
        if most > total_cost + tolerance:
            yield (
                f"The total cost of ${total_cost:,.2f} is understated: a day in the uncertainty "
                f"set costs ${least:,.2f} [total_cost]."
            )
        dearest = [one.price.max(initial=0.0) for one in self._recourse]
        leeway = 10 * tolerance + _LEVERAGE * float(self._slack @ dearest)
        self.highest_bound = min(most + leeway, total_cost + 10 * tolerance)
        if shown is not None and shown + max(margin, 0) < min(least, worst_cost) - leeway:
            yield (
                f"The worst case shown costs ${shown:,.2f}, but another day in the uncertainty "
                f"set costs ${least:,.2f} [total_cost]."
            )

    def _decide(self, allowed: float, tolerance: float) -> CostliestDay | None:
        """Bounds on the re-dispatch's cost; None if some outcome has no re-dispatch."""
        case = self._case
        for number in range(case.periods):
            self._prepare(number)
        while not self._unmet:
            day = CostliestDay(case.temporal_budget, tolerance / 10 / case.periods, self._clock)
            try:
                day.decide(list(self._periods.values()), allowed)
            except NoRedispatch as failure:
                self._widen(failure)
            else:
                return day
        return None

    def _prepare(self, number: int) -> None:
        try:
            self._periods[number] = self._period(number).candidates(self._outcomes.region(number))
            self._periods[number].explore(np.zeros(len(self._case.renewables)))
        except NoRedispatch as failure:
            self._widen(failure)

    def _period(self, number: int) -> Period:
        recourse = self._recourse[number]
        within = partial(Dispatcher, slack=self._slack[number], clock=self._clock)
        lists = self._most_corners, MOST_CORNERS[True], self._given_up
        common = number, self._outcomes, within(recourse), *lists
        if (recourse.columns.unit < 0).all():
            return Period(*common)
        if not self._call_orders:
            return UnorderedPeriod(*common)
        calls = self._call_orders[number]
        # A call is due just past its shortfall, so one that the set only touches is never made.
        level = self._scheduled[:, number].sum() - ROUNDING_SLACK / 2
        edges = [np.inf, *(level - call.shortfall for call in calls), -np.inf]
        fixed = [within(recourse.calling(units)) for units in ((), *(c.units for c in calls))]
        return OrderedPeriod(*common, tuple(map(Slab, edges[1:], edges, fixed)))

    def _widen(self, failure: NoRedispatch) -> None:
        """Slack makes every re-dispatch a little cheaper, so a period gets it only if it must."""
        if self._slack[failure.period] > ROUNDING_SLACK:
            self._unmet.append(failure)
        else:
            self._slack[failure.period] = mw_tolerance(self._case)
            self._prepare(failure.period)

    def _cost_of(self, day: Floats) -> float | None:
        """The day's whole cost; None if rounding has put it just beyond the reserves."""
        inside = np.clip(day, self._outcomes.lowest, self._outcomes.highest).T
        cost = sum(one.period.price(inside[[t]])[0] for t, one in self._periods.items())
        return self._day_ahead + float(cost) if np.isfinite(cost) else None

    def _describe(self, failure: NoRedispatch) -> str:
        outputs = zip(self._case.renewables.names, failure.output, strict=True)
        named = [f"{name} gives {mw:,.{2 if mw >= 1 else 5}f} MW" for name, mw in outputs]
        outcome = f" when {listing(named, _MOST_FARMS_NAMED)}" if named else ""
        if isinstance(self._period(failure.period), OrderedPeriod):
            outcome += ", with the units called as listed"
        return (
            f"In period {failure.period + 1}, no re-dispatch within the reserves and line limits "
            f"meets demand{outcome} [redispatch]."
        )
