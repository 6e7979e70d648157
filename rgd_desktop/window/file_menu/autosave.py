"""Keeping unsaved work on disk as it changes, and offering back what a crash left."""

import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QTimer, Signal

from rgd_desktop.document.opening import Opened, check_tables
from rgd_desktop.document.recovery import (
    RecoveryFile,
    UnsavedWork,
    read_unsaved_work,
    recovery_folder,
)
from rgd_desktop.views.widgets.banner import Notice
from rgd_desktop.window.file_menu.saving import Saving
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.worker import Worker

_DELAY_MILLISECONDS = 300  # Quick edits share one write, and a crash loses no more than this.


class Autosave(Controller):
    """Each window locks its own file, so another window never takes it for a crash's."""

    recovered = Signal()

    def __init__(self, session: Session, saving: Saving) -> None:
        super().__init__(session)
        self._saving = saving
        self._file = RecoveryFile(recovery_folder() / f"{uuid.uuid4().hex}.json")
        self._lock: QLockFile | None = None
        self._offer: tuple[Path, QLockFile] | None = None
        self._passed_over: set[Path] = set()
        choices = {"Recover": self._recover, "Discard": self._discard, "Later": self._pass_over}
        self.notice = Notice("warning", choices)
        self._worker = Worker(self, failed=self._warn)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._flush)
        session.changed.connect(self._follow_document)
        self._offer_next()

    def close(self) -> None:
        """The user has saved the work or given it up."""
        self._timer.stop()
        self._release()
        if self._offer is not None:
            self._offer[1].unlock()

    def _follow_document(self) -> None:
        document = self._session.document
        work = None
        if document is not None and document.modified:
            work = UnsavedWork(document.tables, document.source)
        if work != self._file.wanted:
            self._file.wanted = work
            if not self._timer.isActive():
                self._timer.start()

    def _flush(self) -> None:
        file = self._file
        self._lock = self._lock or _lock_of(file.path)
        self._worker.start(lambda _: file.flush())

    def _warn(self, error: Exception) -> None:
        self._session.announced.emit(f"Your edits are not protected from a crash. {error}")

    def _release(self) -> None:
        self._file.wanted = None
        with suppress(OSError):
            self._file.flush()
        if self._lock is not None:
            self._lock.unlock()

    def _offer_next(self) -> None:
        self._offer = None
        self.notice.hide()
        for path in set(recovery_folder().glob("[!.]*.json")) - self._passed_over:
            if lock := _lock_of(path):
                self._offer = path, lock
                left = datetime.fromtimestamp(path.stat().st_mtime)
                self.notice.say(
                    f"The window did not close properly, and edits from {left:%d %B, %H:%M} "
                    "were not saved. They can be recovered."
                )
                return

    def _recover(self) -> None:
        if offer := self._offer:
            self._tasks.run(
                "Recovering…",
                lambda: _recovered(offer[0]),
                lambda opened: self._saving.settle(lambda: self._take(offer, opened)),
            )

    def _take(self, offer: tuple[Path, QLockFile], opened: Opened) -> None:
        if offer is self._offer:
            # The file becomes this window's own, so the work is on disk at every moment.
            self._release()
            self._file, self._lock = RecoveryFile(offer[0]), offer[1]
            self._session.open(opened, unsaved=True)
            self.recovered.emit()
            self._offer_next()

    def _discard(self) -> None:
        if self._offer is not None:
            self._offer[0].unlink(missing_ok=True)
        self._pass_over()

    def _pass_over(self) -> None:
        if self._offer is not None:
            self._passed_over.add(self._offer[0])
            self._offer[1].unlock()
        self._offer_next()


def _lock_of(path: Path) -> QLockFile | None:
    """None while a running window holds the lock."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


def _recovered(path: Path) -> Opened:
    work = read_unsaved_work(path)
    return Opened(check_tables(work.tables), work.source)
