"""The offer to reload a case whose file has changed on disk."""

from PySide6.QtCore import QTimer

from rgd_desktop.document.open_case import Source, Stamp, stamp_of
from rgd_desktop.views.widgets.banner import Notice
from rgd_desktop.window.file_menu.opening import Opening
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.worker import Worker

POLL_MILLISECONDS = 1500  # Soon after a save in Excel, and light on a network drive.


class Watching(Controller):
    """Polls: change notifications miss network drives, and files that Excel saves by renaming."""

    def __init__(self, session: Session, opening: Opening) -> None:
        super().__init__(session)
        self._opening = opening
        self._source: Source | None = None
        self._answered: Stamp = ()
        self._latest: Stamp = ()
        self.notice = Notice("info", {"Reload": self._reload, "Keep this version": self._dismiss})
        self._worker = Worker(self, succeeded=self._compare)
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        session.changed.connect(self._follow_source)

    def close(self) -> None:
        self._timer.stop()

    def _follow_source(self) -> None:
        document = self._session.document
        source = None if document is None else document.source
        if source is not self._source:
            self._source = source
            self._worker.abandon()
            self._dismiss()

    def _poll(self) -> None:
        if self._source is not None and not self._worker.busy:
            path = self._source.path
            self._worker.start(lambda _: stamp_of(path))

    def _compare(self, stamp: Stamp) -> None:
        # A save of our own changes the file a moment before the document hears of it.
        if self._source is None or self._tasks.activity:
            return
        self._latest = stamp
        changed = stamp not in ((), self._source.stamp, self._answered)
        self.notice.say(f"{self._source.path.name} has changed on disk." if changed else "")

    def _reload(self) -> None:
        self._dismiss()
        self._opening.reload()

    def _dismiss(self) -> None:
        self._answered = self._latest
        self.notice.hide()
