"""Choose which units run, so that a robust dispatch exists, and write the case with that choice.

Ctrl-C stops early, and keeps the best commitment so far. To commit and solve in one step, use
rgd solve --commit.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from rgd_desktop.cli.options import add_count, add_path, add_seconds, parse_gap
from rgd_desktop.cli.results import ProgressLines
from rgd_desktop.cli.sources import add_case_argument, load_in_terminal, source_paths
from rgd_desktop.cli.terminal import add_json_flag, exporting, print_answer, stop_on_interrupt, tell
from rgd_desktop.cli.text_table import text_table
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.case import write_case
from solver.commitment import GAP_CAVEAT, CommitOptions, CommitResult, commit
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import ShouldStop, Status
from solver.diagnosis import USUAL_SECONDS, Diagnosis, diagnose
from solver.words import counted, period_ranges


def add_arguments(parser: ArgumentParser) -> None:
    defaults = CommitOptions()
    add_case_argument(parser)
    add_path(parser, "-o", "NEW.xlsx", "write the case with the commitment")
    meaning = "the proven relative gap at which to stop, as 0.01 or 1%% (default: %(default)g)"
    parser.add_argument("--gap", type=parse_gap, default=defaults.gap, help=meaning)
    settle = "settle for a wider gap after"
    add_count(parser, "--rounds", f"{settle} N rounds of search (default: {defaults.most_rounds})")
    add_seconds(parser, "--patience", f"{settle} this long instead", defaults.patience)
    meaning = "stop after this long (default: %(default)g)"
    add_seconds(parser, "--time-limit", meaning, defaults.time_limit)
    add_count(parser, "--threads", "use at most N cores (default: all)")
    add_json_flag(parser, "result")


def run(arguments: Namespace) -> int:
    tables, case = load_in_terminal(arguments)
    if arguments.output:
        check_target(arguments.output, [".xlsx"], source_paths(arguments.case, arguments))
    options = CommitOptions(**{f.name: getattr(arguments, f.name) for f in fields(CommitOptions)})
    with stop_on_interrupt() as stop:
        clock = Clock(options.time_limit)
        result = commit(case, options, progress=ProgressLines(), stop=stop)
        answer, text = _result_object(case, result), _result_text(case, result)
        if result.status is Status.INFEASIBLE:
            diagnosis = diagnose_in_terminal(case, True, clock, stop)
            answer |= {"diagnosis": diagnosis.as_dict(), "seconds": clock.elapsed}
            text += f"\n\n{diagnosis.text()}"
    if result.commitment is not None and arguments.output:
        tables = tables.with_series("Commitment", case.units.names, result.commitment)
        with exporting(answer):
            write_case(tables, arguments.output, keep=source_paths(arguments.case, arguments))
            tell(f"Wrote {arguments.output}")
    return print_answer(arguments, answer, text)


def diagnose_in_terminal(case: Case, commits: bool, clock: Clock, stop: ShouldStop) -> Diagnosis:
    tell(f"Finding out why there is no {'commitment' if commits else 'schedule'}.")
    seconds = min(clock.remaining, USUAL_SECONDS)
    return diagnose(case, any_commitment=commits, time_limit=seconds, stop=stop)


def warning_lines(result: CommitResult) -> list[str]:
    return [f"Warning: {warning}" for warning in result.warnings]


def _result_object(case: Case, result: CommitResult) -> dict[str, Any]:
    on = result.commitment
    rows = {} if on is None else dict(zip(case.units.names, on.astype(int), strict=True))
    return vars(result) | {"gap": result.gap, "commitment": rows, "remedies": case.remedies}


def _result_text(case: Case, result: CommitResult) -> str:
    heading = f"Status: {result.status.value}. {result.message}"
    if result.commitment is None:
        return heading
    rows = [
        (name, f"on in {period_ranges(on.nonzero()[0])}" if on.any() else "off")
        for name, on in zip(case.units.names, result.commitment, strict=True)
    ]
    notes = [*warning_lines(result), *(f"Remedy applied: {remedy}" for remedy in case.remedies)]
    starts = counted(result.starts, "start")
    cost = f"An ordinary day costs ${result.cost:,.2f}, with no-load and {starts}."
    return "\n\n".join([heading, text_table(rows, words=(0, 1)), f"{cost}\n{GAP_CAVEAT}", *notes])
