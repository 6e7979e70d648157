"""The proof that every outcome can be met, at no more than the cost claimed."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.audit.day import CostliestDay
from solver.audit.dispatch import Dispatch
from solver.audit.dispatcher import Dispatcher
from solver.audit.findings import MOST_NAMED, MW_TOLERANCE, dollar_tolerance
from solver.audit.period import Candidates, NoRedispatch, Period
from solver.audit.recourse import Recourse, state_recourse
from solver.audit.uncertainty_set import Outcomes

MOST_CORNERS = {False: 200, True: 20_000}
"""By whether a list is the better way: one serves at all prices of a temporal budget."""

_ROUNDING_SLACK = 1e-6
# The most that one MW of slack is taken to be worth where two costs are compared.
_DOLLARS_PER_MW = 1000.0
_MOST_FARMS_NAMED = 20


class Robustness:
    """After `faults` has run, the plan's worst-case cost lies between `at_least` and `at_most`."""

    def __init__(self, dispatch: Dispatch) -> None:
        case = self._case = dispatch.case
        self._clock, self._outcomes = dispatch.clock, Outcomes(case, dispatch.plan.caps)
        self._recourse = state_recourse(dispatch, self._outcomes)
        self._day_ahead = dispatch.day_ahead_cost()
        self._tolerance = dollar_tolerance(self._day_ahead)
        self._precision = self._tolerance / 10 / case.periods
        self._tied = case.temporal_budget < case.periods
        # Each island with uncertain farms is one more dimension for the cones to divide.
        uncertain = case.renewables.bus[(case.renewables.upper > case.renewables.lower).any(axis=1)]
        self._scattered = any(len(set(g.island[uncertain])) > 2 for g in dispatch.monitored.grids)
        self.at_least: float | None = None
        self.at_most: float | None = None

    def faults(
        self, total_cost: float, lower_bound: float | None, worst_case: Floats | None, margin: float
    ) -> Iterator[str]:
        """`margin` is how much more than the worst case shown the schedule says a day may cost."""
        if worst_case is not None and (outside := list(self._outcomes.faults(worst_case))):
            yield from outside
            worst_case = None
        periods, unmet = [], []
        for number, recourse in enumerate(self._recourse):
            try:
                periods.append(self._prove_feasible(number, recourse))
            except NoRedispatch as failure:
                unmet.append(failure)
        yield from map(self._describe, unmet[:MOST_NAMED])
        if len(unmet) > MOST_NAMED:
            yield f"The same holds in {len(unmet) - MOST_NAMED} more periods."
        if unmet:
            return
        try:
            yield from self._cost_faults(periods, total_cost, lower_bound, worst_case, margin)
        except NoRedispatch as failure:
            yield self._describe(failure)

    def _prove_feasible(self, number: int, recourse: Recourse) -> Candidates:
        def within(slack: float) -> Candidates:
            dispatcher = Dispatcher(recourse, slack, self._clock)
            period = Period(
                number, self._outcomes, dispatcher, MOST_CORNERS[self._tied or self._scattered]
            )
            candidates = period.candidates(self._outcomes.region(number))
            free = np.zeros(len(self._case.renewables))
            candidates.explore(free)
            candidates.most(free, np.inf if self._tied else self._precision)
            return candidates

        # Slack makes every re-dispatch a little cheaper, so a period gets it only if it must.
        try:
            return within(_ROUNDING_SLACK)
        except NoRedispatch:
            return within(MW_TOLERANCE)

    def _cost_faults(
        self,
        periods: list[Candidates],
        total_cost: float,
        lower_bound: float | None,
        worst_case: Floats | None,
        margin: float,
    ) -> Iterator[str]:
        tolerance = self._tolerance
        day = CostliestDay(self._case.temporal_budget, self._precision, self._clock)
        shown = None if worst_case is None else self._cost_of(worst_case, periods)
        day.at_least = 0.0 if shown is None else shown - self._day_ahead
        day.decide(periods, total_cost + tolerance - self._day_ahead)
        least, most = self._day_ahead + day.at_least, self._day_ahead + day.at_most
        self.at_least, self.at_most = least, most
        if most > total_cost + tolerance:
            yield (
                f"The total cost of ${total_cost:,.2f} is understated: a day in the uncertainty "
                f"set costs ${least:,.2f}."
            )
        if lower_bound is None:
            return
        slack = sum(one.period.dispatcher.slack for one in periods)
        leeway = 10 * tolerance + _DOLLARS_PER_MW * slack
        if lower_bound > min(most, total_cost) + leeway:
            yield (
                f"The lower bound of ${lower_bound:,.2f} is above this schedule's own cost, "
                f"${min(most, total_cost):,.2f}."
            )
        if shown is not None and shown + margin < min(least, lower_bound) - leeway:
            yield (
                f"The worst case shown costs ${shown:,.2f}, but another day in the uncertainty "
                f"set costs ${least:,.2f}."
            )

    def _cost_of(self, day: Floats, periods: list[Candidates]) -> float | None:
        """The day's whole cost; None if rounding has put it just beyond the reserves."""
        inside = np.clip(day, self._outcomes.lowest, self._outcomes.highest)
        cost = sum(
            one.period.dispatcher.costs(output[None])[0]
            for one, output in zip(periods, inside.T, strict=True)
        )
        return self._day_ahead + float(cost) if np.isfinite(cost) else None

    def _describe(self, failure: NoRedispatch) -> str:
        outputs = zip(self._case.renewables.names, failure.output, strict=True)
        named = [f"{name} gives {output:,.2f} MW" for name, output in outputs]
        more = " and so on" if len(named) > _MOST_FARMS_NAMED else ""
        outcome = f" when {', '.join(named[:_MOST_FARMS_NAMED])}{more}" if named else ""
        return (
            f"In period {failure.period + 1}, no re-dispatch within the reserves and line limits "
            f"meets demand{outcome} [redispatch]."
        )
