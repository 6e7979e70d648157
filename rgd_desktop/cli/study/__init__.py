"""Run a study. Ctrl-C stops it, and keeps the runs that have ended."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rgd_desktop.cli.options import add_path, add_solve_options, solve_options
from rgd_desktop.cli.study import kinds
from rgd_desktop.cli.study.output import UpdateLines, report_object, report_text
from rgd_desktop.cli.terminal import add_json_flag, exporting, print_answer, stop_on_interrupt, tell
from rgd_desktop.files.atomic import check_folder, make_folder
from rgd_desktop.studies import export
from rgd_desktop.studies.context import Context
from rgd_desktop.studies.journal import FolderJournal
from rgd_desktop.studies.report import Report

_RESUMABLE = ("backtest", "sweep", "batch")


def add_arguments(parser: ArgumentParser) -> None:
    studies = parser.add_subparsers(dest="study", required=True, title="studies")
    for add_own_arguments in kinds.STUDIES:
        name, summary = add_own_arguments.__name__, add_own_arguments.__doc__
        study = studies.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        _add_shared_arguments(study, resumable=name in _RESUMABLE)
        study.set_defaults(prepare=add_own_arguments(study))


def run(arguments: Namespace) -> int:
    prepared = arguments.prepare(arguments)
    if arguments.output is not None:
        export.check_report_target(arguments.output, prepared.inputs)
    if arguments.csv is not None:
        check_folder(arguments.csv, prepared.inputs)
    journal, options = _journal(arguments), solve_options(arguments)
    with stop_on_interrupt() as stop:
        context = Context(
            options=options,
            scheduler=arguments.scheduler,
            journal=journal,
            update=UpdateLines(),
            stop=stop,
        )
        report = prepared.run(context).of(prepared.subject, options)
        with exporting(answer := report_object(arguments.study, report)):
            _export(arguments, report, prepared.inputs)
    if journal is not None and (journal.trouble or report.status == "stopped"):
        tell(journal.trouble or "Stopped. Run the same command again to resume.")
    return print_answer(arguments, answer, report_text(report))


def _add_shared_arguments(parser: ArgumentParser, resumable: bool) -> None:
    add = parser.add_argument
    add_solve_options(parser)
    add("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster, not on this computer")
    meaning = "write the tables and charts as .xlsx, or the first table as .csv"
    add_path(parser, "-o", "FILE", meaning)
    add_path(parser, "--csv", "FOLDER", "write every table as CSV")
    add_json_flag(parser, "report")
    if resumable:
        meaning = "keep finished runs here, for resuming (default: in the user's folder)"
        add_path(parser, "--journal", "FOLDER", meaning)
        add("--fresh", action="store_true", help="solve everything again, whatever has finished")


def _journal(arguments: Namespace) -> FolderJournal | None:
    if arguments.study not in _RESUMABLE:
        return None
    if arguments.journal is not None:
        make_folder(arguments.journal)
    return FolderJournal(arguments.journal, resume=not arguments.fresh)


def _export(arguments: Namespace, report: Report, inputs: list[Path]) -> None:
    if not report.tables:
        return
    if arguments.output is not None:
        export.write_report(arguments.output, report, inputs)
        tell(f"Wrote {arguments.output}")
    if arguments.csv is not None:
        paths = export.write_csv_files(arguments.csv, report, inputs)
        tell(f"Wrote {len(paths)} CSV files in {arguments.csv}")
