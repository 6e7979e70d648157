"""Issue: approving the run on show as its day's next revision."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from rgd_desktop.document.runs import Run
from rgd_desktop.locations import sample_paths
from rgd_desktop.preferences import preferences
from rgd_desktop.views.widgets.banner import Notice
from rgd_desktop.views.widgets.messages import is_accepted
from rgd_desktop.window.runs.archiving import Archiving, open_archive
from rgd_desktop.window.session import Controller, Session
from solver.errors import UserError
from solver.words import counted

if TYPE_CHECKING:
    from rgd_desktop.document.issuing import Draft

_OUT_OF_DATE = (
    "These results are out of date: they are not for the case as it stands in the editor. "
    "Solve again before you issue, or restore this run's inputs on the Runs tab."
)


class Issuing(Controller):
    def __init__(self, session: Session, archiving: Archiving) -> None:
        super().__init__(session)
        self._archiving = archiving
        self._folder, self._by = Path(), ""
        self.notice = Notice("good", {"Open the folder": self._open_folder, "Close": None})
        for signal in (session.edited, session.opened, session.run_ended):
            signal.connect(self.notice.hide)

    def issue(self) -> None:
        self._session.about_to_read.emit()
        run = self._session.shown
        if self._session.view_state.stale:
            self._session.failed.emit(UserError(_OUT_OF_DATE))
        elif run is not None:
            self._tasks.before_dialog(
                "Checking…", lambda: _draft(run), lambda made: self._ask(run, made)
            )

    def _ask(self, run: Run, draft: "Draft") -> None:
        from rgd_desktop.dialogs.issue import IssueDialog
        from rgd_desktop.document.issuing import issue, login_name

        if self._session.shown is not run or self._session.view_state.stale:
            return
        dialog = IssueDialog(self._window, draft, self._by or login_name(), _home_of(run))
        if is_accepted(dialog):
            # The name lasts only for this window: the next shift may be someone else.
            self._by, self._folder = by, folder = dialog.by.text(), dialog.folder
            remark = dialog.remark.text().strip()
            if dialog.home != _home_of(run):
                preferences().setValue("notices_folder", str(dialog.home))
            self._tasks.run(
                "Issuing…",
                lambda: issue(open_archive(), draft, by, remark, folder),
                lambda paths: self._tell(run, draft, paths),
            )

    def _tell(self, run: Run, draft: "Draft", paths: list[Path]) -> None:
        revision = draft.revision
        self._session.mark_exported(run)
        self._archiving.refresh()
        self.notice.say(
            f"{run.name} is issued as revision {revision.number} of {revision.day}. "
            f"Send the {counted(len(paths), 'notice')} in {self._folder}"
        )

    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._folder))


def _draft(run: Run) -> "Draft":
    archive = open_archive()
    from rgd_desktop.document.issuing import draft_revision

    return draft_revision(archive, run)


def _home_of(run: Run) -> Path:
    """The folder last chosen, or else one beside the case."""
    is_own = run.source is not None and run.source.resolve() not in sample_paths()
    beside = run.source.parent if run.source and is_own else Path.home()
    return Path(str(preferences().value("notices_folder", beside / "Issued caps")))
