"""Keeping a command's solve in the archive."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rgd_desktop.cli.terminal import tell
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.runs import Run
from rgd_desktop.files.tables import CaseTables
from solver.data.case import Case
from solver.data.result import Result
from solver.errors import UserError


def add_archive_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--run-name", default="", metavar="NAME", help="name the run, to find it by")
    add("--no-archive", action="store_true", help="do not keep the run")


def keep_run(
    arguments: Namespace, source: Path, tables: CaseTables, case: Case, result: Result
) -> int | None:
    """Its number. A result is worth printing even if it cannot be kept."""
    if arguments.no_archive:
        return None
    run = Run(case_title=source.name, source=source, tables=tables, case=case, result=result)
    try:
        number = Archive().add(run, arguments.run_name)
    except UserError as error:
        tell(f"warning: The run is not kept. {error}")
        return None
    tell(f"Kept as run {number}.")
    return number
