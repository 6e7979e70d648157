"""What an operator does with one day: commit, solve, issue the caps, and run it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.commitment import CommitOptions, commit
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import OnProgress, Options, Result, ShouldStop, Status
from solver.errors import UserError
from solver.solve import solve
from solver.studies.backtest.real_time import run_day, running_cost
from solver.studies.backtest.rule import Rule
from solver.studies.backtest.state import State
from solver.studies.pool import cpu_time
from solver.studies.random_days import inside_set

_AT_THE_TOP = 5e-4
"""MW. A farm's notice says "no limit" for a cap this near Upper, however small the farm."""


@dataclass(frozen=True, kw_only=True)
class DayFigures:
    """Costs are in dollars and energy in MWh."""

    real_cost: float
    start_cost: float
    """Its part of the real cost."""
    unserved: float
    excess: float
    turbine_starts: float
    """Of quick-start units that the plan had off."""
    cut_by_caps: float
    cut_in_real_time: float
    available: float
    in_set: float
    """1 or 0. NaN for a rule, which has no set."""
    gap: float
    """Of the dispatch, for its commitment."""
    cpu_seconds: float


@dataclass(frozen=True)
class Outcome:
    figures: DayFigures
    end: State
    fallback: str = ""
    """Why the day had to be planned in another way than was asked, and in which."""
    cut_short: str = ""
    """Why the schedule did not reach the gap."""


@dataclass(frozen=True, kw_only=True)
class Day:
    """A task. With a `rule`, the day is planned by that, and otherwise for the case's band."""

    case: Case
    actual: Floats
    """MW [farm, period] that the farms could produce."""
    rule: Rule | None
    options: Options
    commit_options: CommitOptions

    def __call__(self, stop: ShouldStop, progress: OnProgress | None) -> Outcome:
        began, failures = cpu_time(), list[str]()
        # An operator who gets no plan must still run the day, and would ask for less.
        for rule in dict.fromkeys((self.rule, self.rule or Rule(), Rule(0, 0))):
            result = self._plan(rule, stop, progress)
            if stop():
                raise Interrupted
            if isinstance(result, Result):
                fallback = f"{failures[0]} The day was planned by: {rule}." if failures else ""
                figures, end = self._run(result, rule is None, Clock(stop=stop))
                seconds = cpu_time() - began
                cut_short = "" if result.status is Status.OPTIMAL else result.message
                return Outcome(replace(figures, cpu_seconds=seconds), end, fallback, cut_short)
            failures.append(result)
        raise UserError(
            f"The day has no plan, even for the forecast with no reserve. {failures[-1]}"
        )

    def resumed(self, entry: Any) -> Outcome:
        """Its outcome, from the plain data that a journal has kept of it."""
        like = vars(State.before(self.case, self.case.commitment[:, 0]))
        end = {
            key: np.array(entry["end"][key], x.dtype).reshape(x.shape) for key, x in like.items()
        }
        figures = DayFigures(**{name: float(value) for name, value in entry["figures"].items()})
        return Outcome(figures, State(**end), str(entry["fallback"]), str(entry["cut_short"]))

    def _plan(
        self, rule: Rule | None, stop: ShouldStop, progress: OnProgress | None
    ) -> Result | str:
        case = self.case if rule is None else rule.applied(self.case)
        committed = commit(case, self.commit_options, progress=progress, stop=stop)
        if committed.commitment is None:
            return committed.message
        options = replace(self.options, threads=1, use_caps=self.options.use_caps or bool(rule))
        case = replace(case, commitment=committed.commitment)
        result = solve(case, options, progress=progress, stop=stop)
        return result.message if result.schedule is None else result

    def _run(self, result: Result, capped: bool, clock: Clock) -> tuple[DayFigures, State]:
        assert result.schedule is not None
        case, actual, plan = self.case, self.actual, result.schedule.plan
        limited = capped & (plan.caps < case.renewables.upper - _AT_THE_TOP)
        allowed = np.minimum(actual, np.where(limited, plan.caps.clip(0), np.inf))
        day = run_day(case, plan, allowed, result.schedule.prices, clock)
        start_cost = float((case.by_period("units", "start_cost") * day.started).sum())

        def energy(power: Floats) -> float:
            return round(case.period_hours * float(power.sum()), 4) + 0.0

        figures = DayFigures(
            real_cost=running_cost(case, plan, day) + start_cost,
            start_cost=start_cost,
            unserved=energy(day.unserved),
            excess=energy(day.excess),
            turbine_starts=float((day.started & ~plan.commitment).sum()),
            cut_by_caps=energy(actual - allowed),
            cut_in_real_time=energy(allowed - day.renewables),
            available=energy(actual),
            in_set=np.nan if self.rule else float(inside_set(case, actual[None])[0]),
            gap=np.nan if result.gap is None else result.gap,
            cpu_seconds=np.nan,
        )
        return figures, day.end
