"""The tables, charts and findings of a backtest."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import CategoryAxis, Chart, Mark, NumberAxis, Series
from rgd_desktop.studies import report as items
from rgd_desktop.studies.report import Item, Report, Row, Table, column, series_of
from solver.data.result import Status
from solver.studies.backtest.history import History
from solver.studies.backtest.rule import Rule
from solver.studies.backtest.stretch import Stretch
from solver.studies.jobs import FAILED, NOT_RUN, Run
from solver.words import counted

TITLE = "Backtest"

_COST = Item("real_cost", "Real cost ($)", 0)
_UNSERVED = Item("unserved", "Unserved energy (MWh)", 1)
_EXCESS = Item("excess", "Excess output and overload (MWh)", 1)
_SUMMED = (
    _COST,
    _UNSERVED,
    _EXCESS,
    Item("turbine_starts", "Turbine starts", 0),
    Item("cut_by_caps", "Cut by caps (MWh)", 0),
    Item("cut_in_real_time", "Cut in real time (MWh)", 0),
    Item("available", "Renewables available (MWh)", 0),
    Item("in_set", "Days inside the set", 0),
    Item("start_cost", "Start cost within the real cost ($)", 0),
    Item("fallback_days", "Days planned by a fallback", 0),
)
_NOTES = (
    "The real cost is fuel, no-load and starts as the units really ran, with the cost of stores "
    "and links. It has no price for reserve, curtailment or unserved energy.",
    "Each period is dispatched on its actuals, with no knowledge of later ones. Running units use "
    "their whole range within their ramps, quick-start units may start, and load is shed last.",
    "Each day starts as the day before it really ended. The first day of each task starts as the "
    "case does.",
)


def day_name(history: History, day: int) -> str:
    start, grid = history.starts[day], history.grid
    is_date = start.time() == dt.time() and grid.periods * grid.period_hours >= 24
    return f"{start:%Y-%m-%d}" if is_date else f"{start:%Y-%m-%d %H:%M}"


def backtest_report(history: History, stretches: Sequence[Stretch], notes: Sequence[str]) -> Report:
    """The totals count only the days that every plan has run, so that they can be compared."""
    by_plan: dict[str, dict[int, Row]] = {each.name: {} for each in stretches}
    for stretch in stretches:
        for day, outcome in zip(stretch.days, stretch.outcomes, strict=False):
            by_plan[stretch.name][day] = asdict(outcome.figures) | {
                "plan": stretch.name,
                "day": day_name(history, day),
                "fallback": outcome.fallback,
                "fallback_days": int(bool(outcome.fallback)),
            }
    runs = tuple(run for stretch in stretches for run in _runs(history, stretch))
    days = sorted(set.intersection(*map(set, by_plan.values())))
    if not days:
        return Report(title=TITLE, findings=("No day has been run by every plan.",), runs=runs)
    compared = {name: [rows[day] for day in days] for name, rows in by_plan.items()}
    totals = _totals(compared)
    each_day = tuple(rows[day] for rows in by_plan.values() for day in sorted(rows))
    shown = [each for each in _SUMMED if each is not _EXCESS or column(each_day, each.key).any()]
    summary = (
        *(Item("plan", "Item"), Item("days", "Days", 0), _COST),
        Item("cost_above_first", f"Cost above {totals[0]['plan']}", 2, percent=True),
        *shown[1:],
        Item("gap", "Largest gap", 2, percent=True),
    )
    detail = (
        *(Item("plan", "Plan"), Item("day", "Day"), *shown[:-1]),
        *(Item("gap", "Gap", 2, percent=True), items.CPU_SECONDS, Item("fallback", "Fallback")),
    )
    rules = {each.name for each in stretches if isinstance(each.policy, Rule)}
    return Report(
        title=TITLE,
        findings=tuple(_findings(totals, rules)),
        notes=(*_NOTES, *notes),
        tables=(
            Table("Backtest", summary, totals, side_by_side=True),
            Table("Each day", detail, each_day, detail=True),
        ),
        charts=_charts(totals, compared),
        runs=runs,
    )


def _runs(history: History, stretch: Stretch) -> Iterator[Run]:
    """One for each day, up to the first that has not been run."""
    for place, day in enumerate(stretch.days):
        label = f"{stretch.name}, {day_name(history, day)}"
        if place == len(stretch.outcomes):
            lost = len(stretch.days) - place - 1
            after = f" The task's {counted(lost, 'later day')} could not be run." * bool(lost)
            failure = stretch.failure
            yield Run(label, FAILED, failure + after) if failure else Run(label, NOT_RUN)
            return
        caution = stretch.outcomes[place].fallback or stretch.outcomes[place].cut_short
        status = Status.FEASIBLE if caution else Status.OPTIMAL
        yield Run(label, status.value, caution, resumed=place < stretch.resumed)


def _totals(compared: dict[str, list[Row]]) -> tuple[Row, ...]:
    totals = [
        {"plan": name, "days": len(rows), "gap": float(np.fmax.reduce(column(rows, "gap")))}
        | {item.key: float(column(rows, item.key).sum()) for item in (*_SUMMED, items.CPU_SECONDS)}
        for name, rows in compared.items()
    ]
    costs = column(totals, _COST.key)
    above = ((costs - costs[0]) / (abs(costs[0]) or np.nan)).tolist()
    return tuple(row | {"cost_above_first": x} for row, x in zip(totals, above, strict=True))


def _findings(totals: Sequence[Row], rules: set[str]) -> Iterator[str]:
    first = totals[0]
    for row in sorted(totals[1:], key=lambda row: row["plan"] in rules):
        above = row["cost_above_first"]
        share = f"{abs(above):.2%} {'more' if above >= 0 else 'less'} than {first['plan']}"
        cost = share if np.isfinite(above) else words.money(row[_COST.key])
        stand_ins = (
            f" {each['plan']} had no plan on {counted(int(each['fallback_days']), 'day')}, and a "
            "fallback stood in."
            for each in (row, first)
            if each["fallback_days"]
        )
        yield (
            f"{row['plan']} cost {cost} over {counted(row['days'], 'day')}, with "
            f"{words.energy(row['unserved'])} unserved against {words.energy(first['unserved'])}."
            + "".join(stand_ins)
        )


def _charts(totals: Sequence[Row], compared: dict[str, list[Row]]) -> tuple[Chart, ...]:
    unserved = column(totals, _UNSERVED.key).round(1)
    x = NumberAxis(_UNSERVED.title, np.unique(unserved))
    points = tuple(
        Series(row["plan"], np.where(x.values == at, row[_COST.key], np.nan), Mark.POINTS)
        for row, at in zip(totals, unserved, strict=True)
    )
    days = CategoryAxis("Day", tuple(row["day"] for row in compared[totals[0]["plan"]]))

    def by_day(item: Item) -> tuple[Series, ...]:
        return tuple(Series(n, column(rows, item.key), Mark.BARS) for n, rows in compared.items())

    plans = CategoryAxis("Plan", tuple(compared))
    cut = series_of(totals, Mark.STACK, cut_by_caps="By caps", cut_in_real_time="In real time")
    title, note = "Cost against unserved energy", "A plan that is lower and further left is better."
    return (
        Chart(title=title, note=note, x=x, unit="$", y_label="Real cost", series=points),
        Chart(title="Real cost by day", x=days, unit="$", series=by_day(_COST)),
        Chart(title="Unserved by day", x=days, unit="MWh", series=by_day(_UNSERVED)),
        Chart(title="Renewable energy cut", x=plans, unit="MWh", series=cut),
    )
