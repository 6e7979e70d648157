"""Which days a backtest runs and by which plans, from what the user types."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from rgd_desktop.studies.values import parse_values
from solver.arrays import Ints
from solver.bands import COVERAGE_RANGE
from solver.bands.past import FEWEST_DAYS
from solver.errors import UserError
from solver.studies.backtest.history import History
from solver.studies.backtest.rule import Rule

USUAL_COVERAGES, USUAL_RULES = "80%, 90%, 95%", "3+5"
TASKS = ("week", "month")
USUAL_GAP = 0.02
"""A day's commitment is proven no closer, and a backtest solves very many days."""

_USUAL_PAST_DAYS = 28
"""Fewer give a rough band, so they are run only when the user names them."""

Dates = tuple[dt.date, dt.date]


@dataclass(frozen=True, kw_only=True)
class Request:
    coverages: Sequence[float]
    rules: Sequence[Rule]
    dates: Sequence[Dates] = ()
    """Both ends are included. None stands for every day that has enough before it."""
    task: str = TASKS[0]
    commit_rounds: int | None = None

    def tasks(self, history: History, notes: list[str]) -> list[list[int]]:
        """Runs of days in a row, each at most a week or a calendar month long."""
        length = dt.timedelta(hours=history.grid.periods * history.grid.period_hours)
        tasks: list[list[int]] = []
        days = self._days(history, notes)
        for _, run in groupby(enumerate(days), lambda at: history.starts[at[1]] - at[0] * length):
            in_a_row = [day for _, day in run]
            first = history.starts[in_a_row[0]]
            starts = [history.starts[day] for day in in_a_row]
            keys = [(at - first).days // 7 if self.task == "week" else at.month for at in starts]
            parts = groupby(zip(keys, in_a_row, strict=True), lambda pair: pair[0])
            tasks += [[day for _, day in part] for _, part in parts]
        return tasks

    def _days(self, history: History, notes: list[str]) -> list[int]:
        dates = np.array([start.date() for start in history.starts])
        known = ~np.isnan(history.actual + history.forecast[history.measured]).all(axis=2)
        earlier: Ints = (np.cumsum(known, axis=1) - known).min(axis=0)
        asked = np.zeros(len(dates), bool)
        for first, last in self.dates:
            asked |= (within := (first <= dates) & (dates <= last))
            if not within.any():
                raise UserError(
                    f"The history has no day from {first} to {last}. It runs from {dates[0]} to "
                    f"{dates[-1]}."
                )
        if not self.dates:
            needed = _USUAL_PAST_DAYS if earlier[-1] >= _USUAL_PAST_DAYS else FEWEST_DAYS
            asked = earlier >= needed
        if self.coverages and (not asked.any() or earlier[asked].min() < FEWEST_DAYS):
            able = dates[earlier >= FEWEST_DAYS]
            remedy = f"Start on {able[0]} or later" if able.size else "Give a longer history"
            raise UserError(
                f"A band is fitted from earlier days, and needs {FEWEST_DAYS} of them. {remedy}."
            )
        if not (asked & history.whole).any():
            raise UserError(
                "None of these days has all of its demand, forecasts and actuals. Check that the "
                "files cover the same dates."
            )
        if gaps := int((asked & ~history.whole).sum()):
            notes.append(f"Days left out because of a gap in the history: {gaps:,}.")
        return np.flatnonzero(asked & history.whole).tolist()


def parse_coverages(text: str) -> tuple[float, ...]:
    """As 90%, 90 or 0.9."""
    least, most = COVERAGE_RANGE
    shares = [value / 100 if value > 1 else value for value in parse_values(text.replace("%", ""))]
    if not all(least <= share <= most + 1e-12 for share in shares):
        raise UserError(f'"{text}" has a coverage outside {least:.0%} to {most:.1%}.')
    return tuple(sorted(set(shares)))


def parse_rules(text: str) -> tuple[Rule, ...]:
    """As 3+5, for 3% of the demand plus 5% of wind and sun."""
    rules = []
    for part in re.split(r"[,;]", text):
        found = re.fullmatch(r"(\d+(?:\.\d+)?)\+(\d+(?:\.\d+)?)", re.sub(r"[\s%]", "", part))
        if found is None or max(map(float, found.groups())) > 100:
            raise UserError(
                f'"{part.strip()}" is not a reserve rule. Give two percentages, such as 3+5 for 3% '
                "of the demand plus 5% of wind and sun."
            )
        rules.append(Rule(*map(float, found.groups())))
    return tuple(dict.fromkeys(rules))


def parse_dates(text: str) -> tuple[Dates, ...]:
    """Days, and ranges as FROM:TO, between commas. Either end of a range may be left out."""
    ranges = []
    for part in filter(None, (each.strip() for each in re.split(r"[,;]", text))):
        start, colon, end = (each.strip() for each in part.partition(":"))
        try:
            first = dt.date.fromisoformat(start) if start else dt.date.min
            last = dt.date.fromisoformat(end) if end else dt.date.max if colon else first
        except ValueError:
            first, last = dt.date.max, dt.date.min
        if first > last:
            raise UserError(
                f'"{part}" is not a date or a range of dates. Write it as in 2026-03-02:2026-03-08.'
            )
        ranges.append((first, last))
    return tuple(ranges)


def parse_names(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (name.strip() for name in text.split(",")))))
