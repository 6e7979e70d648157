"""The order of a diagnosis: the causes, then the remedies from the mildest to the most drastic."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Bools
from solver.commitment.search_clock import SearchClock
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import ShouldStop
from solver.diagnosis import remedies
from solver.diagnosis.causes import Causes, find_causes
from solver.diagnosis.changes import Changes, Quantity, Remedy, applied, changes_to
from solver.diagnosis.easing import EasedModel
from solver.diagnosis.levers import DEMAND, Lever, all_levers, least_easings, levers_of
from solver.diagnosis.records import Diagnosis, Kind
from solver.diagnosis.titles import remedy_of
from solver.program import SolverError
from solver.words import counted, period_ranges

USUAL_SECONDS = 120.0
"""Enough to find and exempt the insecure outages of 2,000 buses, twice over."""
_MOST_SWITCHING_SECONDS = 15.0
"""Proving that no commitment helps can take far longer than all the rest."""
_FAR_SHORT = 0.1
"""Of a period's demand: more than a wrong forecast, or the loss of a unit or two, explains."""


def diagnose(
    case: Case,
    *,
    any_commitment: bool = False,
    time_limit: float = USUAL_SECONDS,
    progress: Callable[[str], None] = lambda stage: None,
    so_far: Callable[[Diagnosis], None] = lambda diagnosis: None,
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


@dataclass
class _Run:
    _case: Case
    _any_commitment: bool
    _clock: Clock
    _progress: Callable[[str], None]
    _so_far: Callable[[Diagnosis], None]
    _causes: Causes = field(default_factory=Causes)
    _remedies: dict[Changes, Remedy] = field(default_factory=dict)
    complete: bool = True

    def investigate(self) -> None:
        case = self._case
        if self._any_commitment:
            self._progress("Finding the commitment that comes closest")
            case = replace(case, commitment=remedies.closest_commitment(case, self._part(0.5)))
        self._progress("Finding the limits that stand in the way")
        self._model = model = EasedModel(case, self._clock)
        self._causes = causes = find_causes(model, self._progress)
        if not causes.complete:
            raise Interrupted
        start = self._switched_to(case.commitment)
        if not causes.findings:
            self._offer(start, [()] if start else [])
            return
        self._so_far(self.diagnosis())
        if causes.insecure:
            self._progress("Trying to exempt the outages that cannot be secured")
            self._offer(start, [remedies.exemptions(case, causes.insecure)])
        settings: list[Changes] = [()]
        if spill := changes_to(case, Quantity.CURTAIL_BELOW_FORECAST, True):
            self._progress("Trying curtailment below the forecast")
            if not self._offer(start, [spill]) and causes.unabsorbed:
                settings = [spill, ()]
        if self._far_too_few_units_on():
            self._commit_afresh(settings[0])
        self._progress("Trying changes to the limits, the band and the demand")
        self._offer(start, remedies.outages_called_off(case, self._periods()))
        # Shedding load across a whole island is no sensible answer to one full line.
        congested = all(each.kind in (Kind.NOISE, Kind.OUTAGE) for each in causes.findings)
        for setting in settings:
            for lever in levers_of(case):
                if not (congested and lever is DEMAND):
                    self._ease(model, setting, lever)
        for setting in () if self._far_too_few_units_on() else settings:
            self._switch_few(case, setting)
        if not any(set(settings[0]) <= set(changes) for changes in self._remedies):
            self._progress("Trying several changes together")
            self._ease(model, settings[0], all_levers(case))

    def _ease(self, model: EasedModel, setting: Changes, lever: Lever) -> None:
        spill = bool(setting) or self._case.curtail_below_forecast
        base = setting + self._switched_to(model.case.commitment)
        self._offer(base, least_easings(model, lever, spill))

    def _commit_afresh(self, setting: Changes) -> None:
        self._progress("Committing the units")
        case = applied(self._case, setting)
        try:
            # The other remedies are quick to find, and matter little beside this one.
            if (on := remedies.cheap_commitment(case, self._part(0.8))) is not None:
                self._offer(setting, [self._switched_to(on)], afresh=True)
            else:
                case = replace(case, commitment=remedies.closest_commitment(case, self._part(0.5)))
                self._ease(EasedModel(case, self._clock), setting, all_levers(case))
        except Interrupted:
            self.complete = False

    def _switch_few(self, case: Case, setting: Changes) -> None:
        self._progress("Trying other units on and off")
        case = applied(case, setting)
        # Why the case has no commitment as it stands is the very question.
        attempts = [case] if setting or not self._any_commitment else []
        if case.by_period("units", "must_run").any():
            attempts.append(remedies.without_must_run(case))
        try:
            for attempt in attempts:
                on = remedies.few_switches(attempt, self._part(0.5, _MOST_SWITCHING_SECONDS))
                if on is not None:
                    given_up = remedies.must_run_given_up(case, on)
                    self._offer(setting, [self._switched_to(on) + given_up])
                    return
        except Interrupted:
            self.complete = False

    def _offer(self, base: Changes, attempts: Iterable[Changes], afresh: bool = False) -> bool:
        """Keep the first attempt that gives the case a robust schedule."""
        try:
            for changes in dict.fromkeys(base + attempt for attempt in attempts):
                changed = applied(self._case, changes)
                if remedies.has_robust_schedule(changed, self._clock, self._model.model):
                    if changes:
                        self._remedies.setdefault(changes, remedy_of(self._case, changes, afresh))
                        self._so_far(self.diagnosis())
                    return True
        except SolverError:
            # One remedy that HiGHS cannot decide is no reason to give up the others.
            self.complete = False
        return False

    def _switched_to(self, on: Bools) -> Changes:
        return changes_to(self._case, Quantity.COMMITMENT, on)

    def _part(self, share: float, at_most: float = np.inf) -> SearchClock:
        """A clock for a share of the time that is left."""
        seconds = min(share * self._clock.remaining, at_most)
        return SearchClock(seconds, lambda: self._clock.stopped, _MOST_SWITCHING_SECONDS)

    def _periods(self) -> list[int]:
        return sorted({period for finding in self._causes.findings for period in finding.periods})

    def _far_too_few_units_on(self) -> bool:
        """Then the case has no commitment worth keeping, and few changes would be poor ones."""
        case, missing = self._case, np.zeros(self._case.periods)
        for finding in self._causes.findings:
            if finding.kind in (Kind.SHORT, Kind.RESERVE):
                missing[list(finding.periods)] += finding.megawatts
        far = (missing > _FAR_SHORT * np.abs(case.demand).sum(axis=0)).any()
        return bool(far and case.commitment.mean() < 0.5 and not self._any_commitment)

    def diagnosis(self) -> Diagnosis:
        return Diagnosis(
            summary=" ".join(self._sentences()),
            findings=self._causes.findings,
            remedies=tuple(sorted(self._remedies.values(), key=self._rank)),
            complete=self.complete,
        )

    def _rank(self, remedy: Remedy) -> tuple[int, int, int]:
        """What mends the cause itself comes first; then by the most drastic change made."""
        changed = remedy.by_quantity()
        setting = self._causes.unabsorbed and Quantity.CURTAIL_BELOW_FORECAST in changed
        units = Quantity.COMMITMENT in changed and self._far_too_few_units_on()
        return -(setting + units), max(map(list(Quantity).index, changed)), len(changed)

    def _sentences(self) -> Iterable[str]:
        findings = self._causes.findings
        if findings and self._any_commitment:
            yield "No commitment has a robust schedule."
            yield f"The closest found fails in {period_ranges(self._periods())}."
        elif findings:
            yield f"With this commitment, the day fails in {period_ranges(self._periods())}."
        elif self.complete:
            yield "Nothing stands in the way: a robust schedule exists."
        if insecure := self._causes.insecure:
            yield f"N-1 security fails for {counted(len(insecure), 'outage')}, and for no other."
        if self._causes.unabsorbed:
            yield (
                "The grid cannot absorb the renewables' forecast, and must take all of it while "
                "the setting “Curtail below forecast” is no."
            )
        if not self.complete:
            missing = (
                "there may be other causes and remedies" if findings else "no cause has been found"
            )
            yield f"The diagnosis ended early, so {missing}."
