"""The case that a command is given, and the flags that say how to read someone's own files."""

import datetime as dt
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from rgd_desktop.cli.options import add_path
from rgd_desktop.cli.terminal import tell
from rgd_desktop.document.differences import table_changes
from rgd_desktop.files.case import read_tables, valid_case, with_profiles
from rgd_desktop.files.case.grid_update import with_grid_from
from rgd_desktop.files.case.offers import matching_units, with_offers, with_renewables
from rgd_desktop.files.importers.mapping import Mapping, load_mapping
from rgd_desktop.files.networks.child_process import ManyDays
from rgd_desktop.files.problems import LayoutError, Problem, Severity
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import case_path
from solver.data.case import Case
from solver.words import counted


def add_case_argument(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=case_path, metavar="CASE", help="a case, or a sample's name")
    add_source_options(parser)


def add_source_options(parser: ArgumentParser) -> None:
    add_path(parser, "--mapping", "FILE", "what your file's sheets and columns mean")
    add_path(parser, "--grid", "FILE", "update the grid from this newer grid model")
    add_path(parser, "--offers", "FILE", "join this table to the units, by their names")
    meaning = 'make renewables of the units with these names or technologies, such as "*WIND*,PV"'
    parser.add_argument("--renewables", action="append", default=[], metavar="NAMES", help=meaning)
    meaning = "take the forecast, band, demand or commitment from this file; may be repeated"
    add_path(parser, "--profiles", "FILE", meaning, action="append", default=[])
    meaning = "the day to take from longer time series"
    parser.add_argument("--day", type=parse_day, metavar="YYYY-MM-DD", help=meaning)


def load_in_terminal(arguments: Namespace) -> tuple[CaseTables, Case]:
    tables = source_tables(arguments.case, arguments)
    return tables, checked_in_terminal(tables)


def checked_in_terminal(tables: CaseTables) -> Case:
    """Build the case, and tell its warnings and the defaults that were applied."""
    case, problems = valid_case(tables)
    for problem in problems:
        tell(str(problem))
    return case


def given_mapping(arguments: Namespace) -> Mapping | None:
    return load_mapping(arguments.mapping) if arguments.mapping else None


def source_tables(path: Path, arguments: Namespace) -> CaseTables:
    """With --profiles or --offers, the mapping and the day are those files' and not the case's."""
    mapping = given_mapping(arguments)
    try:
        has_others = arguments.profiles or arguments.offers
        tables = read_tables(path, *(() if has_others else (mapping, arguments.day)))
    except ManyDays:
        if not (has_others and arguments.day):
            raise
        tables = read_tables(path, day=arguments.day)
    except LayoutError as error:
        if mapping or not error.has_questions:
            raise
        cause = "This file needs a mapping."
        remedy = f'Import it in the window, or start one with: rgd convert "{path}" --propose FILE'
        raise LayoutError([Problem(Severity.WARNING, cause, remedy), *error.problems]) from error
    if arguments.grid:
        before, tables = tables, with_grid_from(tables, arguments.grid)
        for change in (changes := table_changes(before, tables)):
            tell(f"{change.table}: {change.what}: {change.before} -> {change.after}")
        tell(f"{arguments.grid.name} makes {counted(len(changes), 'change')} to the grid.")
    if arguments.offers:
        tables = with_offers(tables, arguments.offers, mapping, arguments.day)
    if patterns := [part for text in arguments.renewables for part in text.split(",")]:
        tables = with_renewables(tables, matching_units(tables, patterns))
    if arguments.profiles:
        return with_profiles(tables, arguments.profiles, mapping, arguments.day)
    return tables


def source_paths(path: Path, arguments: Namespace) -> list[Path]:
    """The inputs, which no output may replace."""
    others = filter(None, [arguments.mapping, arguments.offers, arguments.grid])
    return [path, *arguments.profiles, *others]


def parse_day(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError as error:
        raise ArgumentTypeError(f"{text} is not a date like 2030-01-31") from error
