"""The flags of `rgd study backtest`."""

from argparse import ArgumentParser, Namespace
from functools import partial

from rgd_desktop.cli.options import add_count
from rgd_desktop.cli.sources import add_case_argument, load_in_terminal
from rgd_desktop.cli.study.kinds import Prepare, Prepared, on_case
from rgd_desktop.studies.backtest import request, running
from rgd_desktop.studies.backtest.reading import Sources, read_history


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
        return on_case(arguments, partial(running.backtest, history, asked), *sources.paths)

    return prepare
