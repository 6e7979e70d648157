"""Find a robust schedule for a case. Ctrl-C stops early, and keeps the best schedule so far."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from rgd_desktop.cli.commit import diagnose_in_terminal, warning_lines
from rgd_desktop.cli.options import add_archive_options, add_path, add_solve_options, solve_options
from rgd_desktop.cli.results import ProgressLines, result_object, result_text
from rgd_desktop.cli.sources import add_case_argument, load_in_terminal, source_paths
from rgd_desktop.cli.terminal import add_json_flag, exporting, print_answer, stop_on_interrupt, tell
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.runs import Run
from rgd_desktop.files import schedule as files
from rgd_desktop.files.atomic import check_folder, check_target
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting.timetable import Timetable
from solver.commitment import GAP_CAVEAT, CommitOptions, commit
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import Options, Result, ShouldStop, Status
from solver.errors import UserError
from solver.solve import solve


def add_arguments(parser: ArgumentParser) -> None:
    add_case_argument(parser)
    meaning = "write the schedule workbook; {date} in a name stands for the delivery date"
    add_path(parser, "-o", "SCHEDULE.xlsx", meaning)
    add_path(parser, "--csv", "FOLDER", "write its tables as CSV files")
    add_path(parser, "--farm-caps", "FOLDER", "write each farm's caps, for its owner")
    add_solve_options(parser)
    meaning = "first choose which units run, whatever the case says"
    parser.add_argument("--commit", action="store_true", help=meaning)
    add_archive_options(parser)
    add_json_flag(parser, "result")


def run(arguments: Namespace) -> int:
    tables, case = load_in_terminal(arguments)
    _put_date_in_targets(arguments, case)
    _check_targets(arguments, case)
    options = solve_options(arguments)
    with stop_on_interrupt() as stop:
        clock = Clock(options.time_limit)
        if arguments.commit:
            case, result = _commit_and_solve(case, options, clock, stop)
            tables = tables.with_series("Commitment", case.units.names, case.commitment)
        else:
            result = solve(case, options, progress=ProgressLines(), stop=stop)
        answer, text = result_object(case, result), result_text(case, result)
        answer["run"] = keep_run(arguments, arguments.case, tables, case, result)
        if result.status is Status.INFEASIBLE:
            diagnosis = diagnose_in_terminal(case, arguments.commit, clock, stop)
            answer["diagnosis"], text = diagnosis.as_dict(), f"{text}\n\n{diagnosis.text()}"
        elif result.schedule is not None:
            with exporting(answer):
                _export(arguments, tables, case, result)
    return print_answer(arguments, answer, text)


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


def _put_date_in_targets(arguments: Namespace, case: Case) -> None:
    day = Timetable.of(case).day
    for flag in ("output", "csv", "farm_caps"):
        if "{date}" in (name := str(getattr(arguments, flag))):
            if day is None:
                raise UserError(f"The case has no date for {name}. Set Start in its Settings.")
            setattr(arguments, flag, Path(name.replace("{date}", str(day))))


def _check_targets(arguments: Namespace, case: Case) -> None:
    """Refuse now what would be refused after the solve."""
    inputs = source_paths(arguments.case, arguments)
    if arguments.output is not None:
        remedy = "For CSV files, give --csv FOLDER instead."
        check_target(arguments.output, [".xlsx"], inputs, remedy)
    if arguments.csv is not None:
        check_folder(arguments.csv, inputs, files.CSV_NAMES)
    if arguments.farm_caps is not None:
        check_folder(arguments.farm_caps, inputs, files.farm_file_names(case))


def _commit_and_solve(
    case: Case, options: Options, clock: Clock, stop: ShouldStop
) -> tuple[Case, Result]:
    """The two share the time limit, of which the commitment may take half."""
    half = CommitOptions(time_limit=options.time_limit / 2, threads=options.threads)
    tell("Committing the units.")
    found = commit(case, half, progress=ProgressLines(), stop=stop)
    if found.commitment is None:
        result = Result(status=found.status, message=found.message, options=options)
    else:
        tell("\n".join([found.message, *warning_lines(found)]))
        case = replace(case, commitment=found.commitment)
        rest = replace(options, time_limit=max(clock.remaining, options.time_limit / 10))
        result = solve(case, rest, progress=ProgressLines(), stop=stop)
        if result.schedule is not None:
            message = " ".join([result.message, GAP_CAVEAT, *found.warnings])
            result = replace(result, message=message)
    return case, replace(result, options=options, seconds=clock.elapsed)


def _export(arguments: Namespace, tables: CaseTables, case: Case, result: Result) -> None:
    source = arguments.case
    if path := arguments.output:
        files.write_schedule(path, tables, case, result, source=source)
        tell(f"Wrote {path}")
    if folder := arguments.csv:
        paths = files.write_schedule_csv(folder, tables, case, result, source=source)
        tell(f"Wrote {len(paths)} CSV files in {folder}")
    if folder := arguments.farm_caps:
        paths = files.write_all_farm_caps(folder, case, result, source=source)
        tell(f"Wrote one workbook for each renewable, {len(paths)} in all, in {folder}")
