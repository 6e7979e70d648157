"""A sweep: one case solved for each value of one parameter."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Chart, NumberAxis, Series
from rgd_desktop.studies import report as items
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.report import Item, Report, Row, Table, column, model_name
from solver.data.case import Case
from solver.studies.jobs import Job
from solver.studies.parameters import PARAMETERS

CURTAILMENT = {"planned_curtailment": "Planned", "realtime_curtailment": "Real-time"}
_ENERGIES = (items.EXPECTED, items.PLANNED, items.REALTIME)
_EFFORT = (items.ITERATIONS, items.SECONDS)
FIGURES = (items.STATUS, items.TOTAL_COST, items.GAP, items.RESERVE_COST, *_ENERGIES, *_EFFORT)


def sweep(
    case: Case, name: str, values: Sequence[float], context: Context, *, compare: bool = False
) -> Report:
    """`name` is one of `PARAMETERS`. With `compare`, each value is solved with and without caps."""
    parameter = PARAMETERS[name]
    models = (True, False) if compare else (context.options.use_caps,)
    jobs = [
        Job(
            f"{name} {value:g}" + ", no caps" * (not use_caps),
            partial(parameter.apply, case, value),
            replace(context.options, use_caps=use_caps),
            {"value": value, "use_caps": use_caps, "model": model_name(use_caps)},
        )
        for value, use_caps in product(values, models)
    ]
    shown = [value_item(parameter.title, values), *[Item("model", "Model")] * (models != (True,))]

    def present(rows: tuple[Row, ...]) -> Report:
        return Report(
            title=f"Sweep over {parameter.title[0].lower()}{parameter.title[1:]}",
            findings=_findings([row for row in rows if row["use_caps"] == models[0]]),
            notes=(parameter.meaning, items.WORST_DAY_NOTE),
            tables=(Table("Sweep", (*shown, *FIGURES), rows),),
            charts=_charts(parameter.title, rows, models),
        )

    return context.report(jobs, present)


def value_item(title: str, values: Sequence[float]) -> Item:
    """With as many decimals as the values have."""
    enough = (k for k in range(9) if np.allclose(np.round(values, k), values, 0, 1e-9))
    return Item("value", title, next(enough, 9))


def _findings(rows: Sequence[Row]) -> tuple[str, ...]:
    solved = [row for row in rows if np.isfinite(row["total_cost"])]
    if len(solved) < 2:
        return ()
    ends = [pick(solved, key=lambda row: row["value"]) for pick in (min, max)]
    first, last = (f"{words.money(row['total_cost'])} at {row['value']:g}" for row in ends)
    return (f"The total cost goes from {first} to {last}.",)


def _charts(title: str, rows: Sequence[Row], models: Sequence[bool]) -> tuple[Chart, ...]:
    rows = sorted(rows, key=lambda row: row["value"])
    groups = {model: [row for row in rows if row["use_caps"] == model] for model in models}
    x = NumberAxis(title, column(groups[models[0]], "value"))

    def lines(**names: str) -> tuple[Series, ...]:
        return tuple(
            Series(name + ", no caps" * (not model), column(group, key), dashed=not model)
            for key, name in names.items()
            for model, group in groups.items()
            if model or key != "planned_curtailment"
        )

    return (
        Chart(title="Total cost", x=x, unit="$", series=lines(total_cost="Total cost")),
        Chart(title="Curtailment", x=x, unit="MWh", series=lines(**CURTAILMENT)),
        Chart(title="Reserve cost", x=x, unit="$", series=lines(reserve_cost="Reserve cost")),
    )
