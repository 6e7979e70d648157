"""Each study's own flags. Its function adds them, and returns what turns them into work."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

from rgd_desktop.cli.options import add_count, add_path
from rgd_desktop.cli.sources import add_case_argument, given_mapping, load_in_terminal, source_paths
from rgd_desktop.files.schedule import is_schedule_workbook
from rgd_desktop.locations import case_path
from rgd_desktop.studies import batch as batches
from rgd_desktop.studies import paper as tables
from rgd_desktop.studies import replay as replays
from rgd_desktop.studies import sweep as sweeps
from rgd_desktop.studies.actuals import read_actuals
from rgd_desktop.studies.backtest import request, running
from rgd_desktop.studies.backtest.reading import Sources, read_history
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.methods import compare_methods
from rgd_desktop.studies.report import Report
from rgd_desktop.studies.values import parse_deviations, parse_values
from rgd_desktop.studies.worth_of_caps import compare_caps
from solver.data.case import Case
from solver.errors import UserError
from solver.solve import METHODS
from solver.studies.parameters import PARAMETERS
from solver.studies.random_days import Sampling


@dataclass(frozen=True)
class Prepared:
    run: Callable[[Context], Report]
    subject: str
    inputs: list[Path]
    """The files that no export may replace."""


Prepare = Callable[[Namespace], Prepared]


def backtest(parser: ArgumentParser) -> Prepare:
    """what robust plans and a reserve rule would really have cost on past days"""
    add_case_argument(parser)
    parser.set_defaults(gap=request.USUAL_GAP)
    parser.epilog = f"In this study the default gap is {request.USUAL_GAP:.0%}."
    add = parser.add_argument
    add("--demand", required=True, metavar="FILE", help="past demand; FILE:SHEET names a sheet")
    files = partial(add, required=True, nargs="+", action="extend", metavar="FILE")
    files("--forecasts", help="past forecasts")
    files("--actuals", help="what the farms could give")
    meaning = "the columns that add up to the whole demand, between commas, if they are not buses"
    add("--demand-columns", default="", metavar="NAMES", help=meaning)
    meaning = "the days to run, as in 2026-03-02:2026-03-08, between commas"
    usual = "all that have four weeks before them"
    add("--dates", default="", metavar="FROM:TO", help=f"{meaning} (default: {usual})")
    meaning = "plan robustly for bands of each of these coverages (default: %(default)s)"
    add("--coverages", default=request.USUAL_COVERAGES, metavar="LIST", help=meaning)
    meaning = "reserve rules, as percent of demand + percent of wind and sun (default: %(default)s)"
    add("--rules", default=request.USUAL_RULES, metavar="LIST", help=meaning)
    meaning = "the days in a row that one core runs, each from the end of the one before"
    usual = request.TASKS[0]
    add("--task", choices=request.TASKS, default=usual, help=f"{meaning} (default: {usual})")
    add_count(parser, "--rounds", "of each commitment, as for rgd commit")

    def prepare(arguments: Namespace) -> Prepared:
        asked = request.Request(
            coverages=request.parse_coverages(arguments.coverages),
            rules=request.parse_rules(arguments.rules),
            dates=request.parse_dates(arguments.dates),
            task=arguments.task,
            commit_rounds=arguments.rounds,
        )
        sources = Sources(
            demand=arguments.demand,
            forecasts=arguments.forecasts,
            actuals=arguments.actuals,
            demand_columns=request.parse_names(arguments.demand_columns),
        )
        history = read_history(load_in_terminal(arguments)[1], sources)
        return _on_case(arguments, partial(running.backtest, history, asked), *sources.paths)

    return prepare


def caps(parser: ArgumentParser) -> Prepare:
    """what the caps are worth: the schedule with them beside the one without"""
    add_case_argument(parser)
    meaning = "compare with the reserve limits multiplied by each of these, as in 1,0.5,0.3"
    parser.add_argument("--reserve", default="1", metavar="FACTORS", help=meaning)

    def prepare(arguments: Namespace) -> Prepared:
        _refuse_no_caps(arguments)
        factors, case = parse_values(arguments.reserve), load_in_terminal(arguments)[1]
        return _on_case(arguments, partial(compare_caps, case, factors))

    return prepare


def replay(parser: ArgumentParser) -> Prepare:
    """the out-of-sample test: replay the schedules on random days or on your actuals"""
    add_case_argument(parser)
    add = parser.add_argument
    add_path(parser, "--schedule", "FILE", "replay this exported schedule of the case")
    forms = "30 (MW), 10%% (of the forecast) or 50%%band (of half the band, the default)"
    add("--deviation", metavar="SIZES", help=f"standard deviations, as {forms}, between commas")
    add("--days", type=int, metavar="N", help=f"how many random days (default: {Sampling.days})")
    add("--seed", type=int, metavar="N", help=f"which random days (default: {Sampling.seed})")
    add("--farm-correlation", type=float, metavar="R", help="between any two farms, from 0 to 1")
    add("--period-correlation", type=float, metavar="R", help="between periods in a row, 0 to 1")
    add_path(parser, "--actuals", "FILE", "replay what the farms really could produce")
    add("--sheet", metavar="NAME", help="the sheet of that file, if it has several")

    def prepare(arguments: Namespace) -> Prepared:
        _refuse_no_caps(arguments)
        case, path = load_in_terminal(arguments)[1], arguments.schedule
        if path is None and is_schedule_workbook(arguments.case):
            path = arguments.case
        schedule = None if path is None else replays.exported_schedule(path, case)
        study = partial(replays.out_of_sample, case, _outcomes(arguments, case), schedule=schedule)
        return _on_case(arguments, study, path, arguments.actuals)

    return prepare


def sweep(parser: ArgumentParser) -> Prepare:
    """solve a case for each value of one parameter"""
    add_case_argument(parser)
    meanings = " ".join(f"{name}: {each.meaning}" for name, each in PARAMETERS.items())
    add = parser.add_argument
    add("--vary", required=True, choices=PARAMETERS, metavar="NAME", help=meanings)
    add("--values", metavar="LIST", help="as in 1,1.5,2 or 1:3:0.5 (default: a usual range)")
    add("--compare", action="store_true", help="solve each value both with and without caps")

    def prepare(arguments: Namespace) -> Prepared:
        case, name = load_in_terminal(arguments)[1], arguments.vary
        text = arguments.values
        values = PARAMETERS[name].usual_values(case) if text is None else parse_values(text)
        study = partial(sweeps.sweep, case, name, values, compare=arguments.compare)
        return _on_case(arguments, study)

    return prepare


def batch(parser: ArgumentParser) -> Prepare:
    """solve many cases; run it again to resume"""
    add = parser.add_argument
    add("cases", nargs="+", metavar="CASE", help="cases, samples' names, or folders of cases")
    add_path(parser, "--schedules", "FOLDER", "write each case's schedule there")
    add_path(parser, "--mapping", "FILE", "what your files' sheets and columns mean")

    def prepare(arguments: Namespace) -> Prepared:
        paths = batches.find_cases(arguments.cases, arguments.output)
        mapping = given_mapping(arguments)
        study = partial(batches.batch, paths, schedules=arguments.schedules, mapping=mapping)
        return Prepared(study, "", paths)

    return prepare


def methods(parser: ArgumentParser) -> Prepare:
    """the default method beside the paper's Algorithm 1 and nested C&CG"""
    add_case_argument(parser)
    _add_names(parser, "--methods", METHODS)

    def prepare(arguments: Namespace) -> Prepared:
        chosen, case = _names(arguments.methods, METHODS), load_in_terminal(arguments)[1]
        return _on_case(arguments, partial(compare_methods, case, chosen))

    return prepare


def paper(parser: ArgumentParser) -> Prepare:
    """the counterpart of each of the paper's result tables, beside its figures"""
    # Some fifteen of its runs may take the whole of their limit.
    parser.set_defaults(time_limit=60.0)
    _add_names(parser, "--tables", tables.PARTS)
    for flag, sample in (("--medium", tables.MEDIUM), ("--large", tables.LARGE)):
        meaning = f"in place of {sample}"
        parser.add_argument(flag, type=case_path, default=sample, metavar="CASE", help=meaning)

    def prepare(arguments: Namespace) -> Prepared:
        _refuse_no_caps(arguments)
        stand_ins = {tables.MEDIUM: arguments.medium, tables.LARGE: arguments.large}
        keys = _names(arguments.tables, tables.PARTS)
        study = partial(tables.paper_tables, keys, stand_ins=stand_ins)
        return Prepared(study, "", [*stand_ins.values()])

    return prepare


STUDIES = backtest, caps, replay, sweep, batch, methods, paper
"""Each function has its study's name, and its summary as a docstring."""


def _on_case(
    arguments: Namespace, study: Callable[[Context], Report], *others: Path | None
) -> Prepared:
    inputs = [*source_paths(arguments.case, arguments), *filter(None, others)]
    return Prepared(study, arguments.case.name, inputs)


def _outcomes(arguments: Namespace, case: Case) -> replays.Outcomes:
    given = {field.name: getattr(arguments, field.name) for field in fields(Sampling)}
    given = {name: value for name, value in given.items() if value is not None}
    text = arguments.deviation
    if arguments.actuals is None:
        deviations = () if text is None else parse_deviations(text)
        return replays.random_outcomes(case, deviations, Sampling(**given))
    if given or text is not None:
        raise UserError("--actuals takes the place of random days. Leave out their flags.")
    return read_actuals(arguments.actuals, case, arguments.sheet)


def _refuse_no_caps(arguments: Namespace) -> None:
    if arguments.no_caps:
        raise UserError("This study solves both with and without caps. Leave out --no-caps.")


def _add_names(parser: ArgumentParser, flag: str, known: Collection[str]) -> None:
    some = f"some of {', '.join(known)}, between commas (default: all)"
    parser.add_argument(flag, default=",".join(known), metavar="NAMES", help=some)


def _names(text: str, known: Collection[str]) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if unknown := [name for name in names if name not in known]:
        raise UserError(f'There is no "{unknown[0]}". Choose from: {", ".join(known)}.')
    return names
