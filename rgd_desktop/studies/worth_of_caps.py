"""What the caps are worth: the paper's Model-1 beside its Model-2."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import isnan

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import CategoryAxis, Chart, Mark, Series
from rgd_desktop.studies import report as items
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.report import Item, Report, Row, Table, column, model_name, series_of
from solver.data.case import Case
from solver.data.result import Status
from solver.studies.jobs import Job
from solver.studies.parameters import PARAMETERS

TITLE = "What the caps are worth"
UNCERTAINTY_COSTS = (
    items.RESERVE_COST,
    Item("planned_curtailment_cost", "Planned curtailment cost ($)", 2),
    Item("regulation_cost", "Regulation cost ($)", 2),
    Item("realtime_curtailment_cost", "Real-time curtailment cost ($)", 2),
)
COSTS = (Item("generation_cost", "Generation cost ($)", 2), *UNCERTAINTY_COSTS)

_WHERE_ANY = (
    Item("storage_cost", "Storage cost ($)", 2),
    Item("link_cost", "Link cost ($)", 2),
    Item("call_cost", "Quick-start call cost ($)", 2),
    Item("margin", "Margin of the proof ($)", 2),
)


def compare_caps(case: Case, reserve_factors: Sequence[float], context: Context) -> Report:
    """Solve with and without caps, with the reserve limits multiplied by each factor."""
    suffixes = {f: "" if list(reserve_factors) == [1] else f" ×{f:g}" for f in reserve_factors}
    jobs = [
        Job(
            model_name(use_caps) + suffixes[factor],
            partial(PARAMETERS["reserve"].apply, case, factor),
            replace(context.options, use_caps=use_caps),
            {"reserve_factor": factor, "use_caps": use_caps},
        )
        for factor, use_caps in product(reserve_factors, (True, False))
    ]

    def present(rows: tuple[Row, ...]) -> Report:
        findings = (
            (f"Reserve limits{suffix}: " if suffix else "") + finding
            for suffix, *pair in zip(suffixes.values(), rows[::2], rows[1::2], strict=True)
            if (finding := _saving(*pair))
        )
        return Report(
            title=TITLE,
            findings=tuple(findings),
            notes=(items.WORST_DAY_NOTE,),
            tables=(_table(rows),),
            charts=_charts(rows),
        )

    return context.afresh().report(jobs, present)


def _saving(with_caps: Row, without: Row) -> str:
    cost, cost_without = with_caps["total_cost"], without["total_cost"]
    if isnan(saving := cost_without - cost):
        only_with = not isnan(cost) and without["status"] == Status.INFEASIBLE
        return "Without caps there is no robust schedule." if only_with else ""
    ours, theirs = (words.number(row["realtime_curtailment"]) for row in (with_caps, without))
    curtailment = f"The worst day curtails {ours} MWh in real time with them, and {theirs} without."
    if not without["lower_bound"] - cost > 0.005:
        return f"No saving from the caps is proven at these gaps. {curtailment}"
    share = words.percent(saving / max(abs(cost_without), 1.0))
    least = words.money(without["lower_bound"] - cost)
    proven = "" if least == words.money(saving) else f", of which {least} is proven"
    return f"The caps save {words.money(saving)} ({share}){proven}. {curtailment}"


def _paid(rows: tuple[Row, ...], costs: Sequence[Item]) -> list[Item]:
    return [item for item in costs if (abs(column(rows, item.key)) >= 0.005).any()]


def _table(rows: tuple[Row, ...]) -> Table:
    proof = (items.TOTAL_COST, items.LOWER_BOUND, items.GAP, items.STATUS)
    curtailment = (items.EXPECTED, items.PLANNED, items.REALTIME)
    shown = (Item("label", "Item"), *COSTS, *_paid(rows, _WHERE_ANY), *proof, *curtailment)
    return Table("Caps", shown, rows, side_by_side=True)


def _charts(rows: tuple[Row, ...]) -> tuple[Chart, ...]:
    def stack(shown: Sequence[Item]) -> tuple[Series, ...]:
        names = {item.key: item.title.rpartition(" (")[0].removesuffix(" cost") for item in shown}
        return series_of(rows, Mark.STACK, **names)

    short = (r["label"].replace("With caps ", "Caps ").replace("No caps ", "None ") for r in rows)
    x = CategoryAxis("Model", tuple(short))
    costs = (*UNCERTAINTY_COSTS, *_paid(rows, _WHERE_ANY[:-1]))
    return (
        Chart(title="Costs besides generation", x=x, unit="$", series=stack(costs)),
        Chart(title="Curtailment", x=x, unit="MWh", series=stack([items.PLANNED, items.REALTIME])),
    )
