"""The one way that the window, its views and its dialogs run work off the GUI thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal

from rgd_desktop.turns import give_way
from solver.control import Interrupted

# A QThread that is destroyed while it runs aborts the process, so each one is held here, and not
# by the widget that asked for it, until it has ended.
_threads: set["_JobThread"] = set()


class Job:
    """What background work sees of the window: a stop signal and a way to report."""

    def __init__(self, report: Callable[[object], None]) -> None:
        self.report = report
        self._stop = threading.Event()

    def should_stop(self) -> bool:
        give_way()
        return self._stop.is_set()

    def request_stop(self) -> None:
        self._stop.set()


Work = Callable[[Job], Any]


class _JobThread(QThread):
    reported = Signal(object, object)
    ended = Signal(object)

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._work = work
        self.job = Job(lambda value: self.reported.emit(self, value))
        self.answer: object = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.answer = self._work(self.job)
        except Exception as error:
            self.error = error
        self.ended.emit(self)


class Worker(QObject):
    """Runs one job at a time in a QThread. Every signal arrives on the GUI thread.

    A job must read only frozen data. It ends with exactly one of `succeeded`, `failed` and
    `stopped`, unless it is abandoned: then nothing more is heard from it.
    """

    progressed = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)
    stopped = Signal()
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: list[_JobThread] = []
        current = self._current
        self.destroyed.connect(lambda: _request_stop(current))

    @property
    def busy(self) -> bool:
        return bool(self._current)

    def start(self, work: Work) -> None:
        """Run `work(job)`. A job that is still running is abandoned."""
        was_busy = self.busy
        _request_stop(self._current)
        _release_ended_threads()
        thread = _JobThread(work)
        thread.reported.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)
        thread.ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        _threads.add(thread)
        self._current[:] = [thread]
        thread.start()
        if not was_busy:
            self.busy_changed.emit(True)

    def stop(self) -> None:
        """Ask the job to end soon. What it returns is still delivered."""
        _request_stop(self._current)

    def abandon(self) -> None:
        """Ask the job to end soon, and drop whatever it says from now on."""
        if self.busy:
            self.stop()
            self._current.clear()
            self.busy_changed.emit(False)

    def _pass_on(self, thread: _JobThread, value: object) -> None:
        if thread in self._current:
            self.progressed.emit(value)

    def _finish(self, thread: _JobThread) -> None:
        thread.wait()
        _release_ended_threads()
        if thread not in self._current:
            return
        self._current.clear()
        self.busy_changed.emit(False)
        if thread.error is None:
            self.succeeded.emit(thread.answer)
        elif isinstance(thread.error, Interrupted):
            self.stopped.emit()
        else:
            self.failed.emit(thread.error)


def finish_all_work(seconds: float) -> bool:
    """Stop every job, and wait this long at most for each. True if all have ended."""
    _request_stop(list(_threads))
    for thread in list(_threads):
        thread.wait(round(seconds * 1000))
    _release_ended_threads()
    return not _threads


def _request_stop(threads: list[_JobThread]) -> None:
    for thread in threads:
        thread.job.request_stop()


def _release_ended_threads() -> None:
    for thread in [thread for thread in _threads if thread.isFinished()]:
        _threads.remove(thread)
        thread.deleteLater()
