"""Approving a run as its day's next revision, and sending each owner its caps."""

import getpass
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.runs import Run
from rgd_desktop.files.atomic import WriteError, check_folder
from rgd_desktop.files.file_names import distinct_file_names
from rgd_desktop.files.schedule.notices import changes_sentence, notice_names, write_notices
from rgd_desktop.files.schedule.revisions import Revision, cap_changes, now_text, revision_of
from rgd_desktop.reporting.figures import cautions
from rgd_desktop.reporting.timetable import Timetable
from solver.data.result import Status
from solver.errors import UserError


@dataclass(frozen=True)
class Draft:
    """What issuing a run would do."""

    revision: Revision
    before: Revision | None
    cautions: tuple[str, ...]
    newer_run: int | None
    """A later run of the same day that had other inputs."""

    @property
    def is_issued(self) -> bool:
        """The run is the day's latest revision already, so only its notices are written."""
        return bool(self.revision.issued_at)

    @property
    def changes(self) -> str:
        return changes_sentence(self.revision, list(cap_changes(self.revision, self.before)))

    @property
    def folder_name(self) -> str:
        revision = self.revision
        pattern = f"{revision.day} revision {revision.number} {{}}"
        return distinct_file_names(pattern, [revision.case_name])[0].rstrip(". ")


def draft_revision(archive: Archive, run: Run) -> Draft:
    case, result, day = run.case, run.result, Timetable.of(run.case).day
    if result.schedule is None or result.audit is None or not result.audit.passed:
        raise UserError(f"{run.name} has no schedule that passed the audit. Solve again.")
    if day is None:
        raise UserError(
            "This case has no date, so its caps cannot be issued. Set Start in its Settings, or "
            "load a dated forecast, and solve again."
        )
    if run.number <= 0:
        raise UserError("This run is not in the archive, so it cannot be issued.")
    of_the_day = archive.revisions(str(day))
    earlier = [revision for revision in of_the_day if revision.case_name == case.name]
    revision = revision_of(case, result.schedule, len(earlier) + 1, run.number)
    if earlier and earlier[-1].run == run.number:
        revision = earlier.pop()
    said = cautions(result, case) + [result.message] * (result.status is not Status.OPTIMAL)
    said += run.tables.warnings
    if of_the_day and revision.number == 1 and of_the_day[-1].case_name != case.name:
        said.append(
            f"Caps for this day were issued from the case named “{of_the_day[-1].case_name}”. "
            "To continue its revisions, give this case that Name."
        )
    return Draft(revision, earlier[-1] if earlier else None, tuple(said), archive.newer_inputs(run))


def issue(archive: Archive, draft: Draft, by: str, remark: str, folder: Path) -> list[Path]:
    """Record the revision, and return its notices. None is written that is not on record."""
    revision, before = draft.revision, draft.before
    if not draft.is_issued and not by.strip():
        raise UserError("Say who issues these caps.")
    check_folder(folder, [], notice_names(revision, before))
    if not draft.is_issued:
        revision = replace(revision, issued_by=by.strip(), issued_at=now_text(), remark=remark)
        archive.issue(revision)
    try:
        return write_notices(folder, revision, before)
    except WriteError as error:
        raise WriteError(
            f"Revision {revision.number} is on record, but its notices are not written. {error} "
            "Then issue the same run again, which only writes them."
        ) from error


def login_name() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""
