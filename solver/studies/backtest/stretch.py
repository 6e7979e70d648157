"""A backtest's days, in runs of days that go side by side, kept in the journal one by one."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np

from solver.commitment import CommitOptions
from solver.data.result import Options, ShouldStop
from solver.errors import UserError
from solver.studies.backtest.day import Day, DayFigures, Outcome
from solver.studies.backtest.history import History
from solver.studies.backtest.rule import Rule
from solver.studies.backtest.state import State
from solver.studies.chains import Chain
from solver.studies.pool import Lost
from solver.studies.runner import Journal

Policy = float | Rule
"""How days are planned: robustly, for bands of this coverage, or by a reserve rule."""


def policy_name(policy: Policy) -> str:
    return str(policy) if isinstance(policy, Rule) else f"Robust {100 * policy:g}%"


@dataclass
class Stretch:
    """Days in a row under one policy. The first starts as the grid's case does."""

    policy: Policy
    days: Sequence[int]
    outcomes: list[Outcome] = field(default_factory=list)
    resumed: int = 0
    failure: str = ""
    """Why the next day could not be run."""

    def chain(
        self,
        history: History,
        options: Options,
        commit_options: CommitOptions,
        journal: Journal | None,
        day_ended: Callable[["Stretch"], None],
        stop: ShouldStop,
    ) -> Chain:
        rule, coverage = (
            (self.policy, None) if isinstance(self.policy, Rule) else (None, self.policy)
        )
        for number in self.days:
            if stop():
                return
            try:
                case = history.case(number, coverage)
            except UserError as error:
                self.failure = str(error)
                break
            day = Day(
                case=self.outcomes[-1].end.starting(case) if self.outcomes else case,
                actual=history.outcome(number),
                rule=rule,
                options=options,
                commit_options=commit_options,
            )
            actuals = hashlib.sha256(day.actual.tobytes()).hexdigest()
            identity = day.case, options, f"backtest {rule} {commit_options} {actuals}"
            if outcome := journal and _recalled(journal.recall(*identity), day):
                self.resumed += 1
            elif isinstance(outcome := (yield day), Lost):
                self.failure = "" if stop() else outcome.message
                break
            elif journal:
                journal.keep(*identity, _entry(outcome))
            self.outcomes.append(outcome)
            day_ended(self)


def _entry(outcome: Outcome) -> dict[str, Any]:
    end = {name: values.tolist() for name, values in asdict(outcome.end).items()}
    return asdict(outcome) | {"end": end}


def _recalled(entry: Any, day: Day) -> Outcome | None:
    """An entry that is missing or damaged is run again."""
    try:
        like = State.before(day.case, day.case.commitment[:, 0])
        end = {}
        for name in (each.name for each in fields(State)):
            usual = getattr(like, name)
            end[name] = np.array(entry["end"][name], usual.dtype).reshape(usual.shape)
        figures = DayFigures(**{name: float(value) for name, value in entry["figures"].items()})
        return Outcome(figures, State(**end), str(entry["fallback"]), str(entry["cut_short"]))
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
