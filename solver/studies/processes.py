"""Solves in this computer's cores, one process each, so that a crash takes only its own run.

The standard pools give up every run when one process dies, and cannot stop a run in progress.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait

from solver.control import usable_cores
from solver.data.result import Iteration
from solver.errors import UserError
from solver.studies.child import serve
from solver.studies.pool import Event, Lost, Task

# Windows cannot wait on more pipes at once.
_MOST_PROCESSES = 61 if os.name == "nt" else 1024


class Processes:
    def __init__(self, count: int | None = None) -> None:
        self._count = min(count or usable_cores(), _MOST_PROCESSES)
        self._workers: list[_Worker] = []

    def has_room(self) -> bool:
        return sum(worker.number is not None for worker in self._workers) < self._count

    def submit(self, number: int, task: Task) -> None:
        for worker in [worker for worker in self._workers if worker.number is None]:
            if worker.process.is_alive():
                return worker.begin(number, task)
            self._retire(worker)
        self._workers.append(_Worker())
        return self._workers[-1].begin(number, task)

    def events(self, seconds: float) -> list[Event]:
        """The news so far, after waiting at most this long for some."""
        busy = {worker.connection: worker for worker in self._workers if worker.number is not None}
        speaking = wait(list(busy), seconds)
        heard = [self._hear(worker) for pipe, worker in busy.items() if pipe in speaking]
        return [event for event in heard if event is not None]

    def stop(self) -> None:
        """Ask every solve to end with its best schedule so far."""
        for worker in self._workers:
            if worker.waiting is None:
                worker.send(None)
            else:
                # It is still loading, so it has no schedule to wait for.
                worker.process.kill()

    def close(self) -> None:
        """Give up whatever still runs."""
        for worker in list(self._workers):
            self._retire(worker)

    def _hear(self, worker: "_Worker") -> Event | None:
        number = worker.number
        assert number is not None
        try:
            news = worker.connection.recv()
        except (EOFError, OSError):
            self._retire(worker)
            return number, Lost("Its process ended without an answer, perhaps for lack of memory.")
        if news is None:
            worker.send_waiting()
            return None
        if not isinstance(news, Iteration):
            worker.number = None
        return number, news

    def _retire(self, worker: "_Worker") -> None:
        self._workers.remove(worker)
        # A worker holds no file and no lock, so ending it at once loses nothing.
        worker.process.kill()
        worker.process.join()
        worker.connection.close()


class _Worker:
    def __init__(self) -> None:
        # Spawning works on every system, in a frozen build, and beside Qt's threads.
        context = multiprocessing.get_context("spawn")
        self.number: int | None = None
        self.waiting: Task | None = None
        self._ready = False
        try:
            self.connection, theirs = context.Pipe()
            self.process = context.Process(target=serve, args=(theirs,), daemon=True)
            with _deaf_to_interrupt():
                self.process.start()
        except OSError as error:
            raise UserError(f"No process could be started for a solve: {error}.") from error
        theirs.close()

    def begin(self, number: int, task: Task) -> None:
        # Sending a large case would block until a new process has finished its imports.
        self.number, self.waiting = number, task
        if self._ready:
            self.send_waiting()

    def send_waiting(self) -> None:
        self._ready = True
        self.send(self.waiting)
        self.waiting = None

    def send(self, message: object) -> None:
        # A process that has died is noticed when its answer is awaited.
        with suppress(OSError):
            self.connection.send(message)


@contextmanager
def _deaf_to_interrupt() -> Iterator[None]:
    """A process that is started here inherits this, and so prints no traceback while it loads."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
