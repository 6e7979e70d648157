"""Make tomorrow's case from today's schedule.

The date moves on. Outputs, hours on or off, stored energy and outages that go on are carried over.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rgd_desktop.cli.options import add_path
from rgd_desktop.cli.sources import checked_in_terminal, given_mapping
from rgd_desktop.document.next_day import next_day
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import write_case
from rgd_desktop.files.schedule import open_schedule
from rgd_desktop.files.schedule.result_tables import audited_schedule
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.schedule import Plan


def add_arguments(parser: ArgumentParser) -> None:
    add_schedule_and_series(parser, "the new day's series (default: the files last loaded)")


def add_schedule_and_series(parser: ArgumentParser, series: str) -> None:
    add_path(parser, "schedule", "SCHEDULE", "an exported schedule")
    add_path(parser, "-o", "CASE.xlsx", "the case to write", required=True)
    add_path(parser, "--profiles", "FILE", f"{series}; may be repeated", action="append")
    add_path(parser, "--mapping", "FILE", "what those files' sheets and columns mean")


def run(arguments: Namespace) -> None:
    tables = next_day(*saved_plan(arguments), arguments.profiles, given_mapping(arguments))
    write_following_case(arguments, tables)


def saved_plan(arguments: Namespace) -> tuple[CaseTables, Case, Plan]:
    check_target(arguments.output, [".xlsx"], _inputs(arguments))
    tables, case, result = open_schedule(arguments.schedule)
    return tables, case, audited_schedule(result).plan


def _inputs(arguments: Namespace) -> list[Path | None]:
    return [arguments.schedule, *(arguments.profiles or ()), arguments.mapping]


def write_following_case(arguments: Namespace, tables: CaseTables) -> None:
    case = checked_in_terminal(tables)
    write_case(tables, arguments.output, keep=_inputs(arguments))
    title = Timetable.of(case).title
    print(f"Wrote {arguments.output}{title and f', for {title}'}.")
