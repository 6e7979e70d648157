"""The tables and charts of the out-of-sample test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Chart, DayAxis, Mark, NumberAxis, Series
from rgd_desktop.reporting.palette import farm_colour
from rgd_desktop.studies.report import Item, Report, Row, Table, model_name
from solver.arrays import Bools
from solver.data.case import Case
from solver.data.schedule import Costs
from solver.studies.trial import Trial
from solver.words import counted

TITLE = "Out-of-sample test"
DAYS = Item("days", "Days", 0)
INFEASIBLE = Item("infeasible_days", "Infeasible days", 0)
EXPECTED = Item("expected_cost", "Expected re-dispatch cost ($)", 2)
LARGEST = Item("largest_curtailment", "Largest real-time curtailment (MW)", 1)

_MODEL, _OUTCOMES = Item("model", "Model"), Item("outcomes", "Outcomes")
_INFEASIBLE_PERIODS = Item("infeasible_periods", "Infeasible periods", 0)
_BY_PERIODS = Item("expected_cost_by_periods", "Expected, period by period ($)", 2)
_SUMMARY = (
    Item("model", "Item"),
    _OUTCOMES,
    DAYS,
    Item("days_in_set", "Days inside the uncertainty set", 0),
    INFEASIBLE,
    _INFEASIBLE_PERIODS,
    EXPECTED,
    _BY_PERIODS,
    Item("cost_95th_percentile", "95th percentile of that cost ($)", 2),
    Item("tail_cost", "Mean of the costliest 5% ($)", 2),
    LARGEST,
    Item("day_ahead_cost", "Day-ahead cost ($)", 2),
)
_EACH_DAY = (
    _MODEL,
    _OUTCOMES,
    Item("day", "Day", 0),
    Item("in_set", "Inside the set"),
    _INFEASIBLE_PERIODS,
    Item("cost", "Re-dispatch cost ($)", 2),
    LARGEST,
)
_MOST_DAYS_LISTED = 20_000
"""A longer table is slow to show and to export, and nobody reads it."""
_NOTES = (
    "A day is infeasible if some period has no re-dispatch within the reserves. Costs are those of "
    "the feasible days, which may differ between the two schedules.",
    "With no caps, a farm may produce above the top of its band.",
)
_PERIODS_NOTE = "Period by period adds up each period's mean cost over its own feasible outcomes."


@dataclass(frozen=True)
class Tested:
    outcomes: str
    use_caps: bool
    costs: Costs
    inside: Bools
    """Which days lie in the uncertainty set."""
    trial: Trial

    @property
    def name(self) -> str:
        return f"{model_name(self.use_caps)}, {self.outcomes}"


def replay_report(case: Case, tested: Sequence[Tested], notes: Sequence[str]) -> Report:
    if not tested:
        return Report(title=TITLE, findings=("No schedule was replayed.",))
    one_period = case.periods == 1
    hidden = (_INFEASIBLE_PERIODS, _BY_PERIODS) if one_period else ()
    shown = tuple(each for each in _SUMMARY if each not in hidden)
    tables = [Table("Out of sample", shown, tuple(map(_summary, tested)), side_by_side=True)]
    names = dict.fromkeys(each.outcomes for each in tested)
    if sum(len(each.inside) for each in tested) <= _MOST_DAYS_LISTED:
        days = tuple(row for each in tested for row in _days(each))
        tables.append(Table("Each day", _EACH_DAY, days, detail=True))
    return Report(
        title=TITLE,
        findings=tuple(_finding(tested, name) for name in names),
        notes=(*notes, *_NOTES, *[_PERIODS_NOTE] * (not one_period)),
        tables=tuple(tables),
        charts=_charts(case, tested),
    )


def _finding(tested: Sequence[Tested], outcomes: str) -> str:
    parts = (
        f"{model_name(each.use_caps).lower()}, {each.trial.infeasible.any(axis=1).sum():,} of "
        f"{counted(len(each.inside), 'day')} infeasible and up to "
        f"{words.number(each.trial.largest_curtailment)} MW curtailed in real time"
        for each in tested
        if each.outcomes == outcomes
    )
    return f"{outcomes}: {'; '.join(parts)}."


def _summary(tested: Tested) -> Row:
    trial, costs = tested.trial, tested.costs
    dispatch = costs.generation + costs.storage + costs.links
    return {
        "model": model_name(tested.use_caps),
        "use_caps": tested.use_caps,
        "outcomes": tested.outcomes,
        "days": len(tested.inside),
        "days_in_set": int(tested.inside.sum()),
        "infeasible_days": int(trial.infeasible.any(axis=1).sum()),
        "infeasible_periods": int(trial.infeasible.sum()),
        "expected_cost": trial.expected_cost,
        "expected_cost_by_periods": trial.expected_cost_by_periods,
        "cost_95th_percentile": trial.tail_threshold,
        "tail_cost": trial.tail_cost,
        "largest_curtailment": trial.largest_curtailment,
        "day_ahead_cost": dispatch + costs.reserve + costs.planned_curtailment,
    }


def _days(tested: Tested) -> list[Row]:
    trial = tested.trial
    largest = np.fmax.reduce(np.where(trial.infeasible, np.nan, trial.curtailment), axis=1)
    return [
        {
            "model": model_name(tested.use_caps),
            "outcomes": tested.outcomes,
            "day": day + 1,
            "in_set": "yes" if inside else "no",
            "infeasible_periods": int(trial.infeasible[day].sum()),
            "cost": float(trial.cost[day].sum()),
            "largest_curtailment": float(largest[day]),
        }
        for day, inside in enumerate(tested.inside)
    ]


def _charts(case: Case, tested: Sequence[Tested]) -> tuple[Chart, ...]:
    names = list(dict.fromkeys(each.outcomes for each in tested))
    shares = np.arange(0.0, 101, 2)
    costs, failures, curtailment = [], [], []
    for index, each in enumerate(tested):
        trial, ordered = each.trial, each.trial.feasible_day_costs
        name = each.name if len(names) > 1 else model_name(each.use_caps)
        quantiles = np.percentile(ordered, shares) if len(ordered) else np.nan * shares
        colour = farm_colour(names.index(each.outcomes) if len(names) > 1 else index)
        costs.append(Series(name, quantiles, colour=colour, dashed=not each.use_caps))
        failures.append(Series(name, 100 * trial.infeasible.mean(axis=0), Mark.BARS, colour))
        largest = np.fmax.reduce(np.where(trial.infeasible, np.nan, trial.curtailment))
        curtailment.append(Series(name, largest, Mark.BARS, colour))
    day, x = DayAxis.of(case), NumberAxis("Percentile", shares)
    return (
        Chart(title="Largest real-time curtailment", x=day, series=tuple(curtailment)),
        Chart(title="Infeasible outcomes", x=day, unit="%", series=tuple(failures)),
        Chart(title="Re-dispatch cost of a feasible day", x=x, unit="$", series=tuple(costs)),
    )
