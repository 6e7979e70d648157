"""The flags that say how to read a case from someone's own files."""

import datetime as dt
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from rgd_desktop.files.case import read_tables, with_profiles
from rgd_desktop.files.layout.mapping import load_mapping
from rgd_desktop.files.problems import LayoutError, Problem, Severity
from rgd_desktop.files.tables import CaseTables


def add_source_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--mapping", type=Path, metavar="FILE", help="what your file's sheets and columns mean"
    )
    parser.add_argument(
        "--profiles",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="take the forecast, band, demand or commitment from this file; may be repeated",
    )
    parser.add_argument(
        "--day", type=_day, metavar="YYYY-MM-DD", help="the day to take from longer time series"
    )


def source_tables(path: Path, arguments: Namespace) -> CaseTables:
    """With --profiles, the mapping and the day are those files' and not the case's."""
    mapping = load_mapping(arguments.mapping) if arguments.mapping else None
    try:
        tables = read_tables(path, *(() if arguments.profiles else (mapping, arguments.day)))
    except LayoutError as error:
        cause = "This file needs a mapping."
        remedy = f'Import it in the window, or start one with: rgd convert "{path}" --propose FILE'
        advice = (
            [] if mapping or not error.has_questions else [Problem(Severity.WARNING, cause, remedy)]
        )
        raise LayoutError([*advice, *error.problems]) from error
    for profiles in arguments.profiles:
        tables = with_profiles(tables, profiles, mapping, arguments.day)
    return tables


def source_paths(path: Path, arguments: Namespace) -> list[Path]:
    """The inputs, which no output may replace."""
    return [path, *arguments.profiles, *filter(None, [arguments.mapping])]


def _day(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError as error:
        raise ArgumentTypeError(f"{text} is not a date like 2030-01-31") from error
