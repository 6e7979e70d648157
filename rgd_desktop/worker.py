"""The one way that the window, its views and its dialogs run work off the GUI thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal, SignalInstance

from rgd_desktop.turns import give_way
from solver.control import Interrupted

# A QThread that is destroyed while it runs aborts the process, so each one is held here, and not
# by the widget that asked for it, until it has ended.
_threads: set["Job"] = set()

Work = Callable[["Job"], Any]
_Slot = Callable[..., object] | SignalInstance


class Job(QThread):
    """Background work sees the window only through `should_stop` and `report`."""

    reported = Signal(object, object)
    ended = Signal(object)

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._work, self.stop_wanted = work, threading.Event()
        self.answer: object = None
        self.error: Exception | None = None

    def should_stop(self) -> bool:
        give_way()
        return self.stop_wanted.is_set()

    def report(self, value: object) -> None:
        self.reported.emit(self, value)

    def run(self) -> None:
        try:
            self.answer = self._work(self)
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

    def __init__(self, parent: QObject | None = None, **slots: _Slot) -> None:
        """Each of `slots` is connected to the signal that it is named after."""
        super().__init__(parent)
        for signal, slot in slots.items():
            getattr(self, signal).connect(slot)
        self._current: list[Job] = []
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
        thread = Job(work)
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

    def _pass_on(self, thread: Job, value: object) -> None:
        if thread in self._current:
            self.progressed.emit(value)

    def _finish(self, thread: Job) -> None:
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


def _request_stop(threads: list[Job]) -> None:
    for thread in threads:
        thread.stop_wanted.set()


def _release_ended_threads() -> None:
    for thread in [thread for thread in _threads if thread.isFinished()]:
        _threads.remove(thread)
        thread.deleteLater()
