"""Solves on a Dask cluster. Cases travel in the tasks, so its workers need none of our files."""

import math
import threading
import time
import uuid
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from solver.control import Interrupted
from solver.data.result import ShouldStop
from solver.errors import UserError
from solver.studies.pool import Event, Lost, Task, perform

CONNECT_SECONDS = 10.0  # As long as a user will wait to hear of a wrong address.

_POLL_SECONDS = 0.25
"""Every running task asks the scheduler this often whether to stop."""
_RECOUNT_SECONDS = 5.0  # Each count is a call to the scheduler.


class Cluster:
    def __init__(self, address: str, stop: ShouldStop) -> None:
        try:
            import distributed
        except ImportError as error:
            raise UserError(
                "A cluster needs Dask, which is not installed. Install this program's "
                '"dask" extra, or leave the scheduler out to use this computer.'
            ) from error
        self._client = _connect(distributed, address, stop)
        self._name = f"rgd-{uuid.uuid4().hex}"
        self._halt = distributed.Event(self._name, client=self._client)
        self._futures: dict[int, Any] = {}
        self._slots, self._counted = 0, -math.inf
        self._stopped = False
        if not self._count_slots():
            self.close()
            raise UserError(
                f"The scheduler at {address} has no workers. Start some, and try again."
            )

    def has_room(self) -> bool:
        # One more than each slot can hold keeps it busy while the next case is read.
        return len(self._futures) < max(2 * self._count_slots(), 1)

    def submit(self, number: int, task: Task) -> None:
        try:
            self._futures[number] = self._client.submit(
                _perform_until_halted, task, self._name, key=f"rgd-{uuid.uuid4().hex}"
            )
        except Exception as error:
            raise UserError(f"The cluster no longer takes work: {error}") from error

    def events(self, seconds: float) -> list[Event]:
        ended = [number for number, future in self._futures.items() if future.done()]
        if not ended:
            time.sleep(seconds)
        return [(number, _answer(self._futures.pop(number))) for number in ended]

    def stop(self) -> None:
        self._stopped = True
        if self._client.status == "running":
            with suppress(Exception):
                self._halt.set()

    def close(self) -> None:
        if self._futures and not self._stopped:
            self.stop()
        with suppress(Exception):
            self._client.close(timeout=1)

    def _count_slots(self) -> int:
        """Workers may join and leave while a study runs."""
        if time.monotonic() - self._counted > _RECOUNT_SECONDS and self._client.status == "running":
            with suppress(Exception):
                self._slots = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._slots


def _connect(distributed: Any, address: str, stop: ShouldStop) -> Any:
    """Connecting cannot be interrupted, so it is left to a thread that Stop walks away from."""
    attempt: Future[Any] = Future()

    def connect() -> None:
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            attempt.set_exception(error)
        else:
            attempt.set_result(client)

    threading.Thread(target=connect, daemon=True).start()
    while not attempt.done():
        if stop():
            attempt.add_done_callback(lambda done: done.exception() or done.result().close())
            raise Interrupted
        time.sleep(0.05)
    if (error := attempt.exception()) is not None:
        raise UserError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Check that it runs, and give its address as tcp://HOST:PORT."
        ) from error
    return attempt.result()


def _answer(future: Any) -> Any:
    if future.cancelled():
        return Lost("The connection to the cluster was lost. Run the study again when it is back.")
    try:
        return future.result(timeout=60)
    except Exception as error:
        return Lost(
            f"The cluster lost this run ({type(error).__name__}: {error}). "
            "Its workers need the same version of this program."
        )


def _perform_until_halted(task: Task, name: str) -> Any:
    """Runs on a worker. The solve polls too often to ask the scheduler itself."""
    import distributed

    halt = distributed.Event(name, client=distributed.get_client())
    ended = threading.Event()

    def watch() -> None:
        with suppress(Exception):
            while not (halt.is_set() or ended.wait(_POLL_SECONDS)):
                pass
        ended.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return perform(task, ended.is_set)
    finally:
        ended.set()
