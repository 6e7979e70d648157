"""A backtest's days, in runs of days that can go side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from solver.commitment import CommitOptions
from solver.data.result import Options
from solver.studies.backtest.day import Day, Outcome
from solver.studies.backtest.history import History
from solver.studies.backtest.rule import Rule

Policy = float | Rule
"""How days are planned: robustly, for bands of this coverage, or by a reserve rule."""


@dataclass
class Stretch:
    """Days in a row under one policy. The first starts as the grid's case does."""

    policy: Policy
    days: Sequence[int]
    outcomes: list[Outcome] = field(default_factory=list)
    resumed: int = 0
    failure: str = ""
    """Why the next day could not be run."""

    @property
    def name(self) -> str:
        policy = self.policy
        return str(policy) if isinstance(policy, Rule) else f"Robust {100 * policy:g}%"

    def next_day(self, history: History, options: Options, committing: CommitOptions) -> Day:
        number, policy = self.days[len(self.outcomes)], self.policy
        rule, coverage = (policy, None) if isinstance(policy, Rule) else (None, policy)
        case = history.case(number, coverage)
        return Day(
            case=self.outcomes[-1].end.starting(case) if self.outcomes else case,
            actual=history.outcome(number),
            rule=rule,
            options=options,
            commit_options=committing,
        )
