"""Keeping each run in the archive, and the list of what is there."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from rgd_desktop.document.libraries import load_libraries
from rgd_desktop.document.open_case import Source, stamp_of
from rgd_desktop.document.opening import Opened, check_tables
from rgd_desktop.document.runs import Catalogue, Run, entry_of
from rgd_desktop.log import log_unexpected
from rgd_desktop.views.widgets.banner import Notice
from rgd_desktop.views.widgets.messages import is_accepted
from rgd_desktop.window.file_menu.saving import Saving
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.worker import Worker
from solver.errors import UserError

if TYPE_CHECKING:
    from rgd_desktop.document.archive.store import Archive


def open_archive() -> "Archive":
    """Off the GUI thread."""
    load_libraries()
    from rgd_desktop.document.archive.store import Archive

    return Archive()


class Archiving(Controller):
    listed = Signal()

    def __init__(self, session: Session, saving: Saving) -> None:
        super().__init__(session)
        self._saving = saving
        self.catalogue = Catalogue()
        """Newest first, with the runs that could not be kept at the head."""
        self.notice: Notice = Notice("warning", {"Try again": self._try_again})
        self._failures = 0
        self._lister = Worker(self, succeeded=self._take_list, failed=session.failed)
        session.run_ended.connect(self._keep)

    def refresh(self) -> None:
        """Read the list again, since another window or a command may have added to it."""
        own = self._session.runs[::-1]
        self._lister.start(lambda _: _listed(own))

    def loader(self, number: int) -> Callable[[], Run]:
        """What gives this run, to be called off the GUI thread."""
        known = next((run for run in self._session.runs if run.number == number), None)
        return lambda: known or open_archive().run(number)

    def with_run(self, number: int, use: Callable[[Run], None]) -> None:
        def take(run: Run) -> None:
            self._remember(run)
            use(run)

        self._tasks.run(f"Opening run {number}…", self.loader(number), take)

    def browse(self) -> None:
        """Open a past run with its inputs, in place of the open case."""
        self._tasks.before_dialog("Opening the archive…", open_archive, lambda _: self._choose())

    def show_latest(self) -> None:
        """If the archive has a run of exactly the inputs in the editor."""
        document = self._session.document
        if document is None or (case := document.checked.case) is None:
            return

        def take(run: Run | str | None) -> None:
            is_waiting = self._session.document is document and not (
                document.shown or document.solving
            )
            if isinstance(run, Run) and is_waiting and run.tables == document.tables:
                self._remember(run)
                self._session.show_run(run)

        find = partial(_attempt, lambda archive: archive.latest_of(case))
        self._tasks.run("Looking for its run…", find, take)

    def name(self, number: int, label: str) -> None:
        self._tasks.run(
            "Naming…", lambda: open_archive().name(number, label), lambda _: self.refresh()
        )

    def remove(self, numbers: list[int]) -> None:
        def delete() -> None:
            if kept := [number for number in numbers if number > 0]:
                open_archive().remove(kept)

        def forget(_: object) -> None:
            self._session.remove_runs(numbers)
            self.refresh()

        self._tasks.run("Removing…", delete, forget)

    def _choose(self) -> None:
        from rgd_desktop.window.runs.run_list import PastRunDialog

        def show(run: Run, opened: Opened) -> None:
            self._session.open(opened)
            self._remember(run)
            self._session.show_run(run)
            self._session.view_state.view_requested.emit("overview")

        dialog = PastRunDialog(self, self._window)
        if is_accepted(dialog):
            load = self.loader(dialog.runs.selected()[0].number)
            self._tasks.run(
                "Opening the run…",
                lambda: _opened(load()),
                lambda found: self._saving.settle(lambda: show(*found)),
            )

    def _remember(self, run: Run) -> None:
        if run not in self._session.runs:
            self._session.runs.append(run)

    def _keep(self, run: Run, was_solved: bool) -> None:
        add = partial(_attempt, lambda archive: archive.add(run, once=not was_solved))
        self._tasks.run("Keeping the run…", add, partial(self._take_number, run))

    def _take_number(self, run: Run, answer: int | str) -> None:
        if isinstance(answer, str):
            self.notice.say(f"The run is not saved, and ends with this window. {answer}")
            self._failures += 1
            answer = run.number or -self._failures
        self._session.number_run(run, answer)
        self.refresh()

    def _try_again(self) -> None:
        self.notice.hide()
        for run in self._session.runs:
            if run.number < 0:
                self._keep(run, True)
        self.refresh()

    def _take_list(self, listed: tuple[Catalogue, str]) -> None:
        self.catalogue, failure = listed
        if failure and self.notice.isHidden():
            self.notice.say(failure)
        self.listed.emit()


def _listed(own: list[Run]) -> tuple[Catalogue, str]:
    """If the archive cannot be read, the window's own runs and the cause."""
    kept = _attempt(lambda archive: archive.entries())
    if isinstance(kept, str):
        return Catalogue(map(entry_of, own)), kept
    return Catalogue([*(entry_of(run) for run in own if run.number < 0), *kept]), ""


def _opened(run: Run) -> tuple[Run, Opened]:
    """Its file may hold something else by now, so Save asks for a name."""
    source = Source(run.source, stamp_of(run.source), savable=False) if run.source else None
    return run, Opened(check_tables(run.tables), source)


def _attempt(use: Callable[["Archive"], Any]) -> Any:
    """The answer, or why there is none. Work goes on without the archive."""
    try:
        return use(open_archive())
    except UserError as error:
        return str(error)
    except Exception as error:
        return log_unexpected(error)
