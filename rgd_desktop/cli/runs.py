"""List the runs in the archive, newest first. Or show, name, compare, export or remove some."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from rgd_desktop.cli.options import add_count, add_path, parse_count
from rgd_desktop.cli.results import result_object, result_text
from rgd_desktop.cli.sources import parse_day
from rgd_desktop.cli.terminal import add_json_flag, print_answer, tell
from rgd_desktop.cli.text_table import text_table
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.comparison import compare, entry_columns
from rgd_desktop.document.runs import Catalogue, entry_of
from rgd_desktop.files.atomic import check_target
from rgd_desktop.files.schedule import write_schedule
from rgd_desktop.reporting.columns import Column
from solver.words import counted


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--day", type=parse_day, metavar="YYYY-MM-DD", help="only the runs for this delivery date")
    add("--find", default="", metavar="WORDS", help="only those with these words: 2026-03 issued")
    add_count(parser, "--last", "at most N (default: 50)", 50)
    add_json_flag(parser, "answer")
    parser.set_defaults(act=_list)
    actions = parser.add_subparsers(metavar="ACTION")
    made = {}
    for act, count, meaning in (
        (_show, 1, "print a run's result, and who issued it"),
        (_name, 1, "give a run a name"),
        (_compare, 2, "print what differs between two runs"),
        (_export, 1, "write a run's schedule workbook"),
        (_remove, "+", "delete runs that were not issued"),
    ):
        name = act.__name__.lstrip("_")
        action = made[name] = actions.add_parser(name, help=meaning, description=meaning)
        action.add_argument("runs", type=parse_count, nargs=count, metavar="RUN")
        action.set_defaults(act=act)
    made["name"].add_argument("label", metavar="NAME")
    add_path(made["export"], "-o", "SCHEDULE.xlsx", "what to write (default: named after the case)")
    for name in ("show", "compare"):
        made[name].add_argument("--json", action="store_true", default=SUPPRESS)


def run(arguments: Namespace) -> None:
    arguments.act(Archive(), arguments)


def _list(archive: Archive, arguments: Namespace) -> None:
    found = Catalogue(archive.entries()).find(arguments.find)
    found = [entry for entry in found if arguments.day is None or entry.day == str(arguments.day)]
    shown = found[: arguments.last]
    if len(shown) < len(found):
        tell(f"These are the last {len(shown)} of {len(found):,} runs. For more, give --last N.")
    text = _table(entry_columns(shown)) if shown else f"There is no such run in {archive.path}."
    print_answer(arguments, {"runs": [entry._asdict() for entry in shown]}, text)


def _show(archive: Archive, arguments: Namespace) -> None:
    run = archive.run(*arguments.runs)
    issued = [each for each in archive.revisions(entry_of(run).day) if each.run == run.number]
    keys = ("number", "issued_by", "issued_at", "remark")
    revisions = [{key: getattr(each, key) for key in keys} for each in issued]
    lines = [f"{run.name}, of {run.case_title}, solved {run.time:%Y-%m-%d %H:%M}"]
    lines += [each.sentence for each in issued] + [result_text(run.case, run.result)]
    answer = result_object(run.case, run.result) | {"run": run.number, "revisions": revisions}
    print_answer(arguments, answer, "\n".join(lines))


def _name(archive: Archive, arguments: Namespace) -> None:
    archive.name(arguments.runs[0], arguments.label)


def _compare(archive: Archive, arguments: Namespace) -> None:
    found = compare(*map(archive.run, arguments.runs))
    tables = {"results": found.costs, "inputs": found.inputs}
    notes = [chart.note or chart.empty for chart in found.charts.values()]
    inputs = _table(found.inputs) if found.inputs[0].cells else "The inputs are the same."
    answer = {name: {each.header: each.cells for each in table} for name, table in tables.items()}
    text = "\n\n".join([_table(found.costs), "\n".join(dict.fromkeys(notes)), inputs])
    print_answer(arguments, answer, text)


def _export(archive: Archive, arguments: Namespace) -> None:
    run = archive.run(*arguments.runs)
    path = arguments.output or Path(f"{run.file_stem('schedule')}.xlsx")
    check_target(path, [".xlsx"], [run.source])
    write_schedule(path, run.tables, run.case, run.result, source=run.source)
    tell(f"Wrote {path}")


def _remove(archive: Archive, arguments: Namespace) -> None:
    archive.remove(numbers := sorted(set(arguments.runs)))
    tell(f"Removed {counted(len(numbers), 'run')}.")


def _table(columns: Sequence[Column]) -> str:
    rows = [[column.shown(row) for column in columns] for row in range(len(columns[0].cells))]
    words = [place for place, column in enumerate(columns) if not column.numeric]
    return text_table(rows, [column.header for column in columns], words)
