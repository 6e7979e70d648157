"""The counterpart of each of the paper's result tables, with the paper's figures beside ours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from rgd_desktop.studies import published, replay_report
from rgd_desktop.studies import report as items
from rgd_desktop.studies.context import Context, Update
from rgd_desktop.studies.methods import FIGURES, compare_methods
from rgd_desktop.studies.replay import out_of_sample, random_outcomes
from rgd_desktop.studies.report import Item, Report, Row, Table, model_name
from rgd_desktop.studies.sweep import sweep
from rgd_desktop.studies.worth_of_caps import COSTS, compare_caps
from solver.data.case import Case
from solver.solve import METHODS
from solver.studies.random_days import Deviation, Sampling

TITLE = "The paper's tables"
SMALL, MEDIUM, LARGE = "ieee39_paper", "ieee118_day", "grid2000"

_NOTE = (
    "Only the 39-bus case is the paper's own, with the inputs that it omits inferred. The other "
    "tables use other data, so compare their trends and not their figures. The paper's times are "
    "from another computer and solver."
)
_METHOD, _MODEL = Item("method", "Method"), Item("model", "Model")
_CURTAILMENT = (items.PLANNED, items.REALTIME)
_EFFORT = (items.STATUS, items.GAP, items.ITERATIONS, items.SECONDS, items.CPU_SECONDS)
_METHODS = partial(compare_methods, methods=METHODS)


@dataclass(frozen=True)
class Part:
    name: str
    sample: str
    study: Callable[..., Report]
    """Takes the case, and the context by name."""
    settings: tuple[Item, ...]
    """What a row of ours and one of the paper's have in common."""
    figures: tuple[Item, ...]
    theirs: tuple[Row, ...]


def _out_of_sample(name: str, correlation: float) -> Part:
    def study(case: Case, context: Context) -> Report:
        deviations = [Deviation(size) for size in (30, 40, 50)]
        outcomes = random_outcomes(case, deviations, Sampling(farm_correlation=correlation))
        return out_of_sample(case, outcomes, context)

    counts = (replay_report.DAYS, replay_report.INFEASIBLE)
    figures = (*counts, replay_report.EXPECTED, replace(replay_report.LARGEST, decimals=2))
    settings = (Item("outcomes", "Outcomes"), _MODEL)
    return Part(name, SMALL, study, settings, figures, published.OUT_OF_SAMPLE)


def _sweep(name: str, theirs: Sequence[Row], case: Case, context: Context) -> Report:
    return sweep(case, name, list(dict.fromkeys(row["value"] for row in theirs)), context)


def _bands(case: Case, context: Context) -> Report:
    reports, rows, runs = [], [], []
    for method in METHODS:
        asked = replace(context, options=replace(context.options, method=method))
        reports.append(_sweep("band", published.BANDS, case, asked))
        rows += [{**row, "method": method} for row in reports[-1].tables[0].rows]
        runs += [replace(run, label=f"{run.label}, {method}") for run in reports[-1].runs]
    table = replace(reports[0].tables[0], rows=tuple(sorted(rows, key=lambda row: -row["value"])))
    return replace(reports[0], tables=(table,), runs=tuple(runs))


PARTS = {
    "methods-39": Part(
        "Methods, 39 buses", SMALL, _METHODS, (_METHOD,), FIGURES, published.METHODS_39
    ),
    "caps": Part(
        "Caps, 39 buses",
        SMALL,
        partial(compare_caps, reserve_factors=(1.0, 0.5, 0.3)),
        (Item("reserve_factor", "Reserve limits (×)", 1), _MODEL),
        (*COSTS, replace(items.REALTIME, decimals=2), items.TOTAL_COST),
        published.CAPS,
    ),
    "out-of-sample": _out_of_sample("Out of sample, independent", 0.0),
    # The paper does not say how its farms' errors are related, so both extremes are shown.
    "out-of-sample-shared": _out_of_sample("Out of sample, shared error", 1.0),
    "methods-118": Part(
        "Methods, 118 buses", MEDIUM, _METHODS, (_METHOD,), FIGURES, published.METHODS_118
    ),
    "ramps": Part(
        "Ramps, 118 buses",
        MEDIUM,
        partial(_sweep, "ramp", published.RAMPS),
        (Item("value", "Ramp limits (×)", 1),),
        (*_CURTAILMENT, items.RESERVE_COST, items.TOTAL_COST, *_EFFORT),
        published.RAMPS,
    ),
    "bands": Part(
        "Bands, 118 buses",
        MEDIUM,
        _bands,
        (Item("value", "Band (± %)", 0), _METHOD),
        (*_CURTAILMENT, items.TOTAL_COST, *_EFFORT),
        published.BANDS,
    ),
    "budgets": Part(
        "Budgets, large grid",
        LARGE,
        partial(_sweep, "temporal-budget", published.BUDGETS),
        (Item("value", "Temporal budget", 0),),
        (items.TOTAL_COST, *_EFFORT),
        published.BUDGETS,
    ),
}


def paper_tables(
    keys: Sequence[str], context: Context, stand_ins: dict[str, Path] | None = None
) -> Report:
    """`keys` are of `PARTS`. `stand_ins` names files to use in place of the samples."""
    parts = [PARTS[key] for key in dict.fromkeys(keys)]
    paths = {part.sample: sample_path(part.sample) for part in parts}
    paths |= {sample: path for sample, path in (stand_ins or {}).items() if sample in paths}
    cases = {sample: read_case(path) for sample, path in paths.items()}
    used = f"Solved here: {', '.join(path.stem for path in paths.values())}."
    whole = Report(title=TITLE, notes=(used, _NOTE))
    options = replace(context.options, use_caps=True)
    for place, part in enumerate(parts, 1):
        if context.stop():
            break
        heading = f"{part.name} ({place} of {len(parts)})"
        update = partial(_pass_on, context.update, heading, part, whole)
        inner = replace(context.afresh(), options=options, update=update)
        whole = _joined(whole, part, part.study(cases[part.sample], context=inner))
    return replace(whole, stopped=context.stop())


def _pass_on(
    update: Callable[[Update], None], heading: str, part: Part, before: Report, news: Update
) -> None:
    so_far = news.report
    report = None if so_far is None else lambda: _joined(before, part, so_far())
    update(replace(news, text=f"{heading}: {news.text}", report=report))


def _joined(before: Report, part: Part, found: Report) -> Report:
    runs = (replace(run, label=f"{part.name}, {run.label}") for run in found.runs)
    charts = [replace(each, title=f"{part.name}: {each.title}") for each in found.charts[:1]]
    ours = found.tables[0].rows if found.tables else ()
    return replace(
        before,
        findings=(*before.findings, *(f"{part.name}: {each}" for each in found.findings)),
        tables=(*before.tables, _beside(part, ours)),
        charts=(*before.charts, *charts),
        runs=(*before.runs, *runs),
    )


def _beside(part: Part, ours: Sequence[Row]) -> Table:
    """Each of our rows, followed by the paper's for the same setting."""

    def named(row: Row, source: str) -> Row:
        return {**row, "source": source, "model": model_name(row.get("use_caps", True))}

    def setting(row: Row) -> list[object]:
        return [row.get(item.key) for item in part.settings]

    theirs = [named(row, "Paper") for row in part.theirs]
    rows: list[Row] = []
    for row in (named(row, "Ours") for row in ours):
        rows += [row, *(other for other in theirs if setting(other) == setting(row))]
    return Table(part.name, (*part.settings, Item("source", "Source"), *part.figures), tuple(rows))
