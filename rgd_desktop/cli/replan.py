"""Make the case for planning the rest of a day again, with newer series and the past fixed."""

from argparse import ArgumentParser, Namespace

from rgd_desktop.cli.next import add_schedule_and_series, saved_plan, write_following_case
from rgd_desktop.cli.sources import given_mapping
from rgd_desktop.document.pinning import period_at, replanned


def add_arguments(parser: ArgumentParser) -> None:
    add_schedule_and_series(parser, "newer series, for the whole day or the rest of it")
    meaning = "the first period that may change, as 13 or 12:00"
    parser.add_argument("--from", dest="first", required=True, metavar="PERIOD", help=meaning)


def run(arguments: Namespace) -> None:
    tables, case, plan = saved_plan(arguments)
    first, mapping = period_at(tables, arguments.first), given_mapping(arguments)
    tables = replanned(tables, case, plan, first, arguments.profiles or (), mapping)
    write_following_case(arguments, tables)
