"""Approve a run as its day's next revision, and write one notice for each owner.

For the run that is already the latest revision, it only writes the same notices again.
"""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from rgd_desktop.cli.options import add_path, parse_count
from rgd_desktop.cli.terminal import add_json_flag, print_answer, tell
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.issuing import Draft, draft_revision, issue, login_name
from rgd_desktop.document.runs import Run
from rgd_desktop.files.case import read_case
from rgd_desktop.files.schedule.hashes import case_hash
from solver.errors import UserError
from solver.words import counted


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("run", type=parse_count, metavar="RUN", help="its number, as in `rgd runs`")
    add_path(parser, "-o", "FOLDER", "for the notices (default: a new one)")
    add("--by", default=login_name(), metavar="NAME", help="who approves it (default: your login)")
    add("--remark", default="", metavar="TEXT", help="a remark, which every owner sees")
    add_json_flag(parser, "revision")


def run(arguments: Namespace) -> None:
    archive = Archive()
    chosen = archive.run(arguments.run)
    draft = draft_revision(archive, chosen)
    if not draft.is_issued:
        _refuse_if_stale(chosen, draft)
    for caution in draft.cautions:
        tell(f"warning: {caution}")
    revision, folder = draft.revision, arguments.output or Path(draft.folder_name)
    paths = issue(archive, draft, arguments.by, arguments.remark, folder)
    text = (
        f"{chosen.name} {'was already' if draft.is_issued else 'is now'} revision "
        f"{revision.number} of {revision.day_title}. {draft.changes}\n"
        f"Wrote {counted(len(paths), 'notice')} in {folder}"
    )
    answer = {"status": "issued", "run": chosen.number, "day": revision.day}
    answer |= {"revision": revision.number, "notices": list(map(str, paths))}
    print_answer(arguments, answer, text)


def _refuse_if_stale(run: Run, draft: Draft) -> None:
    if draft.newer_run is not None:
        raise UserError(
            f"{run.name} is out of date: run {draft.newer_run} is of the same day, and has newer "
            "inputs. Issue that one, or solve these inputs again."
        )
    if run.source is not None and _has_changed(run.source, run):
        raise UserError(f"{run.name} is out of date: {run.source} has changed since. Solve again.")


def _has_changed(source: Path, run: Run) -> bool:
    files = source.iterdir() if source.is_dir() else filter(Path.exists, [source])
    if all(file.stat().st_mtime <= run.time.timestamp() for file in files):
        return False
    # The window may only have saved the very inputs that it solved.
    with suppress(UserError):
        return case_hash(read_case(source)) != case_hash(run.case)
    return True
