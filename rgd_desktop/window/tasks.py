"""Saves, exports and the like. Each has a worker of its own, so none cancels another."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from rgd_desktop.worker import Worker


class Tasks(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: dict[Worker, str] = {}

    @property
    def activity(self) -> str:
        """What is going on, in words; empty when nothing is."""
        return next(iter(self._running.values()), "")

    def run(self, activity: str, work: Callable[[], Any], then: Callable[[Any], object]) -> None:
        worker = Worker(self)
        worker.succeeded.connect(lambda answer: self._end(worker, then, answer))
        worker.failed.connect(lambda error: self._end(worker, self.failed.emit, error))
        self._running[worker] = activity
        worker.start(lambda _: work())
        self.changed.emit()

    def before_dialog(
        self, activity: str, work: Callable[[], Any], then: Callable[[Any], object]
    ) -> None:
        """As `run`, but the activity has ended by the time that `then` waits for the user."""
        self.run(activity, work, lambda answer: QTimer.singleShot(0, self, lambda: then(answer)))

    def _end(self, worker: Worker, then: Callable[[Any], object], outcome: object) -> None:
        del self._running[worker]
        try:
            then(outcome)
        finally:
            worker.deleteLater()
            self.changed.emit()
