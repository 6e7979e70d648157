"""List a case's errors and warnings, and every default and conversion applied, by sheet and cell.

Exits with 2 if there is an error.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from rgd_desktop.cli.sources import add_case_argument, source_tables
from rgd_desktop.cli.terminal import add_json_flag, print_answer
from rgd_desktop.files.case import build_case
from rgd_desktop.files.problems import CaseError, Problem, Severity, tally
from solver.data.case import Case
from solver.words import counted


def add_arguments(parser: ArgumentParser) -> None:
    add_case_argument(parser)
    add_json_flag(parser, "problems")


def run(arguments: Namespace) -> int:
    try:
        case, problems = build_case(source_tables(arguments.case, arguments))
    except CaseError as error:
        case, problems = None, error.problems
    keys = ("severity", "sheet", "cell", "cause", "remedy")
    records = [{key: getattr(problem, key) for key in keys} for problem in problems]
    answer = {"status": "valid" if case else "invalid", "problems": records}
    return print_answer(
        arguments, answer, "\n".join([*map(str, problems), verdict(case, problems)])
    )


def verdict(case: Case | None, problems: Sequence[Problem]) -> str:
    if case is None:
        return f"The case cannot be solved: {tally(problems)}."
    sizes = (
        counted(len(case.buses), "bus", "buses"),
        counted(len(case.lines), "line"),
        counted(len(case.units), "unit"),
        counted(len(case.renewables), "renewable"),
        f"{counted(case.periods, 'period')} of {case.period_hours:g} h",
    )
    warnings = sum(problem.severity is Severity.WARNING for problem in problems)
    caveat = f", with {counted(warnings, 'warning')}" if warnings else ""
    return f"The case is valid{caveat}: {', '.join(sizes)}."
