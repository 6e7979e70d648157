"""Make the case for planning the rest of a day again, with newer series and the past fixed."""

from argparse import ArgumentParser, Namespace

from rgd_desktop.cli.next import add_schedule_and_series, write_following_case
from rgd_desktop.document.pinning import period_at, replanned
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.tables import CaseTables
from solver.data.case import Case
from solver.data.schedule import Plan


def add_arguments(parser: ArgumentParser) -> None:
    add_schedule_and_series(parser, "newer series, for the whole day or the rest of it")
    parser.add_argument(
        "--from",
        dest="first",
        required=True,
        metavar="PERIOD",
        help="the first period that may change, as 13 or 12:00",
    )


def run(arguments: Namespace) -> int:
    def make(tables: CaseTables, case: Case, plan: Plan, mapping: Mapping | None) -> CaseTables:
        first = period_at(tables, arguments.first)
        return replanned(tables, case, plan, first, arguments.profiles or (), mapping)

    return write_following_case(arguments, make)
