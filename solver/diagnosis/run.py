"""The order of a diagnosis: the causes, then the remedies from the mildest to the most drastic."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from solver.commitment.clock import SearchClock
from solver.commitment.covering_model import RobustModel
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import ShouldStop
from solver.diagnosis import levers
from solver.diagnosis.balance import initial_output_findings
from solver.diagnosis.causes import Causes, find_causes
from solver.diagnosis.changes import Quantity, Remedy
from solver.diagnosis.records import Diagnosis, Kind
from solver.diagnosis.remedies import (
    closest_commitment,
    committed_afresh,
    first_verified,
    recommitted,
)
from solver.diagnosis.titles import remedy_between
from solver.program import SolverError
from solver.words import period_ranges

USUAL_SECONDS = 60.0
"""As long as someone at a terminal will wait for an explanation."""
_MOST_RECOMMIT_SECONDS = 15.0
"""Proving that no commitment helps can take far longer than all the rest."""
_FAR_SHORT = 0.1
"""Of a period's demand: more than a wrong forecast, or the loss of a unit or two, explains."""


def diagnose(
    case: Case,
    *,
    any_commitment: bool = False,
    time_limit: float = USUAL_SECONDS,
    progress: Callable[[str], None] | None = None,
    so_far: Callable[[Diagnosis], None] | None = None,
    stop: ShouldStop | None = None,
) -> Diagnosis:
    """Explain why the case has no robust schedule, and find changes that give it one.

    With `any_commitment` it explains why no commitment has one, by the commitment that comes
    closest; each remedy then includes that commitment. `so_far` gets each finding and remedy
    without waiting for the rest.
    """
    run = _Run(case, any_commitment, Clock(time_limit, stop), progress, so_far)
    try:
        run.investigate()
    except (Interrupted, SolverError):
        run.complete = False
    return run.diagnosis()


class _Run:
    def __init__(
        self,
        case: Case,
        any_commitment: bool,
        clock: Clock,
        progress: Callable[[str], None] | None,
        so_far: Callable[[Diagnosis], None] | None,
    ) -> None:
        self._case, self._any_commitment, self._clock = case, any_commitment, clock
        self._progress = progress or (lambda stage: None)
        self._so_far = so_far or (lambda diagnosis: None)
        self._causes = Causes(())
        self._remedies: list[Remedy] = []
        self.complete = True

    def investigate(self) -> None:
        case = self._case
        if self._any_commitment:
            self._progress("Finding the commitment that comes closest")
            case = closest_commitment(case, self._half_the_time())
        self._progress("Finding the limits that stand in the way")
        model = self._find_causes(case)
        if not self._causes.findings:
            self._offer([case] if self._any_commitment else [])
            return
        self._so_far(self.diagnosis())
        bases = [case]
        if not case.curtail_below_forecast:
            self._progress("Trying curtailment below the forecast")
            spilling = replace(case, curtail_below_forecast=True)
            if not self._offer([spilling]) and self._causes.unabsorbed:
                bases = [spilling, case]
        for base in bases:
            self._recommit(base)
        for base in bases:
            self._pull_levers(model, base)
        if not any(len(bases) == 1 or _sets_curtailment(remedy) for remedy in self._remedies):
            self._progress("Trying several changes together")
            self._offer(levers.eased_cases(model, bases[0], levers.LEVERS))

    def _find_causes(self, case: Case) -> RobustModel:
        """Returns the case's model, with the lines and outcomes that turned out to matter."""
        stuck = tuple(initial_output_findings(case))
        self._causes = Causes(stuck)
        freed = np.isin(case.units.names, [finding.elements[0] for finding in stuck])
        initial = np.where(freed, np.nan, case.units.initial_output)
        units = replace(case.units, initial_output=initial)
        model = RobustModel(replace(case, units=units), self._clock, fixed=True)
        causes = find_causes(model)
        self._causes = replace(causes, findings=stuck + causes.findings)
        if stuck:
            model = RobustModel(case, self._clock, fixed=True)
            levers.steer(model)
        return model

    def _pull_levers(self, model: RobustModel, base: Case) -> None:
        self._progress("Trying changes to the limits, the band and the demand")
        # Shedding load across a whole island is no sensible answer to one full line.
        congested = all(finding.kind is Kind.OVERLOAD for finding in self._causes.findings)
        useful = [lever for lever in levers.LEVERS if not (congested and lever is levers.demand)]
        for lever in useful:
            self._offer(levers.eased_cases(model, base, [lever]))

    def _recommit(self, base: Case) -> None:
        if (
            self._any_commitment
            and base.curtail_below_forecast == self._case.curtail_below_forecast
        ):
            return
        self._progress("Trying other units on and off")
        try:
            if not self._far_too_few_units_on():
                self._offer(recommitted(base, self._half_the_time(_MOST_RECOMMIT_SECONDS)))
            elif not self._offer(committed_afresh(base, self._half_the_time()), afresh=True):
                closest = closest_commitment(base, self._half_the_time())
                model = RobustModel(closest, self._clock, fixed=True)
                levers.steer(model)
                self._offer(levers.eased_cases(model, closest, levers.LEVERS))
        except Interrupted:
            self.complete = False

    def _far_too_few_units_on(self) -> bool:
        """Then the case has no commitment worth keeping, and few changes would be poor ones."""
        case = self._case
        missing = np.zeros(case.periods)
        for finding in self._causes.findings:
            if finding.kind in (Kind.SHORT, Kind.RESERVE):
                missing[list(finding.periods)] += finding.megawatts
        far = (missing > _FAR_SHORT * np.abs(case.demand).sum(axis=0)).any()
        return bool(far and case.commitment.mean() < 0.5)

    def _offer(self, attempts: Iterable[Case], afresh: bool = False) -> bool:
        try:
            changed = first_verified(attempts, self._clock)
        except SolverError:
            # One remedy that HiGHS cannot decide is no reason to give up the others.
            changed, self.complete = None, False
        if changed is not None and (remedy := remedy_between(self._case, changed, afresh)).changes:
            self._remedies.append(remedy)
            self._so_far(self.diagnosis())
        return changed is not None

    def _half_the_time(self, at_most: float = np.inf) -> SearchClock:
        seconds = min(self._clock.remaining / 2, at_most)
        return SearchClock(seconds, lambda: self._clock.stopped, _MOST_RECOMMIT_SECONDS)

    def diagnosis(self) -> Diagnosis:
        return Diagnosis(
            summary=" ".join(self._sentences()),
            findings=self._causes.findings,
            remedies=tuple(sorted(dict.fromkeys(self._remedies), key=self._rank)),
            complete=self.complete,
        )

    def _rank(self, remedy: Remedy) -> tuple[int, int, int]:
        """What mends the cause itself comes first; then by the most drastic change made."""
        changed = remedy.by_quantity()
        setting = self._causes.unabsorbed and _sets_curtailment(remedy)
        units = Quantity.COMMITMENT in changed and self._far_too_few_units_on()
        return -(setting + units), max(map(list(Quantity).index, changed)), len(changed)

    def _sentences(self) -> Iterable[str]:
        findings = self._causes.findings
        if findings:
            when = period_ranges(period for finding in findings for period in finding.periods)
            if self._any_commitment:
                yield f"No commitment has a robust schedule. The closest found fails in {when}."
            else:
                yield f"With this commitment, the day fails in {when}."
        elif self.complete:
            yield "Nothing stands in the way: a robust schedule exists."
        if self._causes.unabsorbed:
            yield (
                "The grid cannot absorb the renewables' forecast, and must take all of it while "
                "the setting “Curtail below forecast” is no."
            )
        if not self.complete:
            missing = "there may be other remedies" if findings else "no cause has been found"
            yield f"The diagnosis ended early, so {missing}."


def _sets_curtailment(remedy: Remedy) -> bool:
    return Quantity.CURTAIL_BELOW_FORECAST in remedy.by_quantity()
