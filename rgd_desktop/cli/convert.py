"""Turn a MATPOWER file, a workbook in your own layout or a folder of CSV files into a case.

examples:
  rgd convert case118.m case.xlsx
  rgd convert ours.xlsx --propose ours.json
  rgd convert ours.xlsx case.xlsx --mapping ours.json
  rgd convert today.xlsx tomorrow.xlsx --profiles forecast.csv --profiles demand.csv
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rgd_desktop.cli.check import verdict
from rgd_desktop.cli.sources import add_source_options, source_paths, source_tables
from rgd_desktop.cli.terminal import ExitCode, tell
from rgd_desktop.errors import UserError
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import build_case, read_tables, write_case
from rgd_desktop.files.importers.interpret import interpret
from rgd_desktop.files.importers.mapping import load_mapping, save_mapping
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.sheets import read_source
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import case_path
from solver.words import counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", type=case_path, metavar="SOURCE", help="the file or folder")
    parser.add_argument("case", type=Path, nargs="?", metavar="CASE.xlsx", help="what to write")
    add_source_options(parser)
    parser.add_argument(
        "--propose", type=Path, metavar="FILE", help="write a mapping to edit, and convert nothing"
    )
    parser.add_argument(
        "--allow-errors", action="store_true", help="write a case with errors too, to mend it there"
    )


def run(arguments: Namespace) -> int:
    if (arguments.case is None) == (arguments.propose is None):
        raise UserError("Give either the case to write, or --propose and the mapping to write.")
    return _propose(arguments) if arguments.propose else _convert(arguments)


def _convert(arguments: Namespace) -> int:
    target: Path = arguments.case
    check_target(target, [".xlsx"], source_paths(arguments.source, arguments))
    tables = source_tables(arguments.source, arguments)
    case, problems = build_case(tables)
    for problem in problems:
        tell(str(problem))
    _print_totals(tables)
    if case is None and not arguments.allow_errors:
        tell(f"{verdict(case, problems)} Nothing is written, unless you add --allow-errors.")
        return ExitCode.INVALID
    write_case(tables, target, keep=source_paths(arguments.source, arguments))
    print(f"Wrote {target}. {verdict(case, problems)}")
    return ExitCode.OK if case else ExitCode.INVALID


def _print_totals(tables: CaseTables) -> None:
    for name, text in totals(tables):
        print(f"{name}: {text}")


def _propose(arguments: Namespace) -> int:
    earlier = load_mapping(arguments.mapping) if arguments.mapping else None
    if arguments.propose.exists() and earlier is None:
        cause = f"{arguments.propose} exists, and may hold your answers."
        raise UserError(f"{cause} Choose another name, or give it as --mapping too to update it.")
    # With --profiles a mapping is for those files, and the case supplies the elements.
    base = read_tables(arguments.source) if arguments.profiles else None
    source = read_source(arguments.profiles[0] if base else arguments.source)
    reading = interpret(source, earlier, arguments.day, base, ask_all=True)
    save_mapping(reading.mapping, arguments.propose, keep=(arguments.source, *arguments.profiles))
    for question in reading.questions:
        tell(f"{question.place}: {question.cause}")
    _print_totals(reading.tables)
    advice = 'Check each suggestion there, and delete its "question" to confirm it.'
    asked = counted(len(reading.questions), "question")
    print(f"Wrote {arguments.propose}, with {asked}. {advice if reading.questions else ''}".strip())
    return ExitCode.OK
