"""Turn a grid model, a workbook in your own layout or a folder of CSV files into a case.

The grid models are those of PSS/E, PowerWorld, CGMES, UCTE, MATPOWER, pandapower and PyPSA.

examples:
  rgd convert case118.m case.xlsx
  rgd convert grid.raw case.xlsx --offers offers.csv --renewables "*WIND*" --profiles day.xlsx
  rgd convert case.xlsx april.xlsx --grid april.raw
  rgd convert ours.xlsx --propose ours.json
  rgd convert ours.xlsx case.xlsx --mapping ours.json
  rgd convert today.xlsx tomorrow.xlsx --profiles forecast.csv --profiles demand.csv
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from rgd_desktop.cli.check import verdict
from rgd_desktop.cli.options import add_path
from rgd_desktop.cli.sources import add_source_options, given_mapping, source_paths, source_tables
from rgd_desktop.cli.terminal import ExitCode, tell
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import build_case, read_tables, write_case
from rgd_desktop.files.case.offers import units_without_cost
from rgd_desktop.files.case.reading import is_grid_model
from rgd_desktop.files.importers.interpret import interpret
from rgd_desktop.files.importers.mapping import Mapping, save_mapping
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import FORECAST, RENEWABLES, UNITS
from rgd_desktop.files.sheets import read_source
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import case_path
from solver.errors import UserError
from solver.words import counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", type=case_path, metavar="SOURCE", help="the file or folder")
    add_path(parser, "case", "CASE.xlsx", "what to write", nargs="?")
    add_source_options(parser)
    add_path(parser, "--propose", "FILE", "write a mapping to edit, and convert nothing")
    meaning = "write a case with errors too, to mend it there"
    parser.add_argument("--allow-errors", action="store_true", help=meaning)


def run(arguments: Namespace) -> int:
    if (arguments.case is None) == (arguments.propose is None):
        raise UserError("Give either the case to write, or --propose and the mapping to write.")
    return _propose(arguments) if arguments.propose else _convert(arguments)


def _convert(arguments: Namespace) -> int:
    target, inputs = arguments.case, source_paths(arguments.source, arguments)
    check_target(target, [".xlsx"], inputs)
    tables = source_tables(arguments.source, arguments)
    case, problems = build_case(tables)
    steps = [] if case else _steps_left(tables, problems, arguments)
    for problem in problems:
        if not steps or problem.severity is not Severity.ERROR:
            tell(str(problem))
    _print_totals(tables)
    if not (case or steps or arguments.allow_errors):
        tell(f"{verdict(case, problems)} Nothing is written, unless you add --allow-errors.")
        return ExitCode.INVALID
    write_case(tables, target, keep=inputs)
    state = "Before it can be solved:" if steps else verdict(case, problems)
    print(f"Wrote {target}. {state}", *steps, sep="\n  ")
    return ExitCode.OK if case or steps else ExitCode.INVALID


def _steps_left(tables: CaseTables, problems: Sequence[Problem], arguments: Namespace) -> list[str]:
    """What to do next, if all that is wrong is what no grid model holds."""
    cost = UNITS.name, UNITS.fields.index(UNITS.field("cost"))
    errors = [problem for problem in problems if problem.severity is Severity.ERROR]
    is_model = is_grid_model(arguments.source) and arguments.source.suffix.lower() != ".m"
    others = any((p.table, p.column) != cost and p.table != FORECAST.name for p in errors)
    if others or not (is_model or arguments.grid or arguments.offers or arguments.renewables):
        return []
    steps, unpriced = [], units_without_cost(tables)
    if sum(problem.table == UNITS.name for problem in errors) > len(unpriced):
        return []
    if unpriced:
        units = counted(len(unpriced), "unit")
        steps.append(f"Give {units} a Cost, or join a table with --offers.")
    if not tables[RENEWABLES].rows:
        steps.append("Mark any wind and solar farms with --renewables.")
    if any(problem.table == FORECAST.name for problem in errors) and arguments.profiles:
        return []
    return [*steps, "Load the day's demand and forecast with --profiles."]


def _print_totals(tables: CaseTables) -> None:
    for name, text in totals(tables):
        print(f"{name}: {text}")


def _propose(arguments: Namespace) -> int:
    earlier = given_mapping(arguments)
    if arguments.propose.exists() and earlier is None:
        cause = f"{arguments.propose} exists, and may hold your answers."
        raise UserError(f"{cause} Choose another name, or give it as --mapping too to update it.")
    other = arguments.offers or next(iter(arguments.profiles), None)
    if not other and is_grid_model(arguments.source):
        _print_totals(read_tables(arguments.source, day=arguments.day))
        mapping = Mapping(values=earlier.values if earlier else {})
        save_mapping(mapping, arguments.propose, keep=(arguments.source,))
        print(f"Wrote {arguments.propose}. A grid model needs no mapping, but for missing values.")
        return ExitCode.OK
    # The mapping is then for that file, and the case supplies the elements.
    base = read_tables(arguments.source) if other else None
    source, offers = read_source(other or arguments.source), bool(arguments.offers)
    reading = interpret(source, earlier, arguments.day, base, offers=offers, ask_all=True)
    save_mapping(reading.mapping, arguments.propose, keep=(arguments.source, other))
    for question in reading.questions:
        tell(f"{question.place}: {question.cause}")
    if reading.questions:
        # A suggested unit or column counts only from the next reading.
        reading = interpret(source, reading.mapping, arguments.day, base, offers=offers)
    _print_totals(reading.tables)
    advice = 'Check each suggestion there, and delete its "question" to confirm it.'
    asked = counted(len(reading.questions), "question")
    print(f"Wrote {arguments.propose}, with {asked}. {advice if reading.questions else ''}".strip())
    return ExitCode.OK
