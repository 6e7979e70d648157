"""The subproblem: the costliest outcome for a given plan, and whether every outcome is covered."""

from solver.subproblem.period import Outcome, PeriodSearch, WorstCase, uncovered_outcome

__all__ = ["Outcome", "PeriodSearch", "WorstCase", "uncovered_outcome"]
