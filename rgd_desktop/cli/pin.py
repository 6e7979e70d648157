"""Pin a cap, or another decision, of an exported schedule. Solve again, and say what it costs."""

from argparse import ArgumentParser, Namespace

from rgd_desktop.cli.options import add_archive_options, add_path, add_solve_options, solve_options
from rgd_desktop.cli.results import ProgressLines, result_object, result_text
from rgd_desktop.cli.solve import keep_run
from rgd_desktop.cli.terminal import add_json_flag, exporting, print_answer, stop_on_interrupt, tell
from rgd_desktop.document.pinning import pin_cost
from rgd_desktop.document.timeline import read_row
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import valid_case
from rgd_desktop.files.case.day_clock import day_of
from rgd_desktop.files.cells import name_cell, typed
from rgd_desktop.files.schedule import open_schedule, write_schedule
from rgd_desktop.files.schema import PINS
from solver.errors import UserError
from solver.solve import solve


def add_arguments(parser: ArgumentParser) -> None:
    add_path(parser, "schedule", "SCHEDULE", "an exported schedule")
    parser.add_argument("decision", metavar="DECISION", help="cap, output, or as in the Pins sheet")
    parser.add_argument("name", metavar="NAME", help="the farm, unit, store or link")
    parser.add_argument("value", metavar="MW", help="the value at which to fix it")
    for flag, key in (("--from", "first"), ("--to", "last")):
        text = PINS.field(key).tooltip.replace("Blank", "Default")
        parser.add_argument(flag, dest=key, default="", metavar="PERIOD", help=text)
    add_path(parser, "-o", "SCHEDULE.xlsx", "write the new schedule")
    add_solve_options(parser)
    add_archive_options(parser)
    add_json_flag(parser, "result")


def run(arguments: Namespace) -> int:
    if arguments.output is not None:
        check_target(arguments.output, [".xlsx"], [arguments.schedule])
    tables, _, before = open_schedule(arguments.schedule)
    values = map(typed, (arguments.first, arguments.last, arguments.value))
    row = (arguments.decision, name_cell(arguments.name), *values)
    span, problems = read_row(tables, PINS, day_of(tables), row)
    if span is None:
        raise UserError("\n".join(problem.text for problem in problems))
    if span.periods[0] > span.periods[1]:
        raise UserError("That time is not on this day. Give a period or a time of the schedule.")
    tables = tables.with_table(tables[PINS].with_rows([row]))
    case, _ = valid_case(tables)
    with stop_on_interrupt() as stop:
        result = solve(case, solve_options(arguments), progress=ProgressLines(), stop=stop)
    cost = pin_cost(before, result, 1)
    answer = result_object(case, result) | {"total_cost_before": before.total_cost}
    answer["run"] = keep_run(arguments, arguments.schedule, tables, case, result)
    if arguments.output is not None and result.schedule is not None:
        with exporting(answer):
            write_schedule(arguments.output, tables, case, result, source=arguments.schedule)
            tell(f"Wrote {arguments.output}")
    return print_answer(arguments, answer, f"{result_text(case, result)}\n\n{cost}".strip())
