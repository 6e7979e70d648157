"""The life of a worker process. It imports nothing heavy until its settings are made."""

import os
import queue
import signal
import threading
from contextlib import suppress
from typing import Any


def serve(connection: Any) -> None:
    """Say that we are ready, then perform each task that arrives, until None does."""
    # Ctrl-C reaches every process of a terminal. The parent decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    from solver.studies.pool import perform

    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stop = threading.Event()

    def listen() -> None:
        # The end of the pipe means that the parent has gone, so no solve outlives it.
        with suppress(EOFError, OSError):
            while (job := connection.recv()) is not None:
                jobs.put(job)
        stop.set()
        jobs.put(None)

    def tell(news: object) -> None:
        with suppress(OSError):
            connection.send(news)

    threading.Thread(target=listen, daemon=True).start()
    tell(None)
    while (job := jobs.get()) is not None:
        tell(perform(job, stop.is_set, tell))
