"""Make tomorrow's case from today's schedule.

The date moves on. Outputs, hours on or off, stored energy and outages that go on are carried over.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from rgd_desktop.cli.terminal import ExitCode, tell
from rgd_desktop.document.next_day import next_day
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import valid_case, write_case
from rgd_desktop.files.importers.mapping import Mapping, load_mapping
from rgd_desktop.files.schedule import open_schedule
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.schedule import Plan


def add_arguments(parser: ArgumentParser) -> None:
    add_schedule_and_series(parser, "the new day's series (default: the files last loaded)")


def add_schedule_and_series(parser: ArgumentParser, series: str) -> None:
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="an exported schedule")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="CASE.xlsx", required=True, help="the case to write"
    )
    parser.add_argument(
        "--profiles", type=Path, action="append", metavar="FILE", help=f"{series}; may be repeated"
    )
    parser.add_argument(
        "--mapping", type=Path, metavar="FILE", help="what those files' sheets and columns mean"
    )


def run(arguments: Namespace) -> int:
    def make(tables: CaseTables, case: Case, plan: Plan, mapping: Mapping | None) -> CaseTables:
        return next_day(tables, case, plan, arguments.profiles, mapping)

    return write_following_case(arguments, make)


def write_following_case(
    arguments: Namespace, make: Callable[[CaseTables, Case, Plan, Mapping | None], CaseTables]
) -> int:
    inputs = [arguments.schedule, *(arguments.profiles or ()), *filter(None, [arguments.mapping])]
    check_target(arguments.output, [".xlsx"], inputs)
    mapping = load_mapping(arguments.mapping) if arguments.mapping else None
    saved = open_schedule(arguments.schedule)
    assert saved.result.schedule is not None
    tables = make(saved.tables, saved.case, saved.result.schedule.plan, mapping)
    case, problems = valid_case(tables)
    for problem in problems:
        tell(str(problem))
    write_case(tables, arguments.output, keep=inputs)
    title = Timetable.of(case).title
    print(f"Wrote {arguments.output}{title and f', for {title}'}.")
    return ExitCode.OK
