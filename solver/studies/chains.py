"""Running chains of tasks side by side. Within a chain, each task waits for the one before it."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Any

from solver.control import Clock, Interrupted
from solver.data.result import Iteration, ShouldStop
from solver.studies.cluster import Cluster
from solver.studies.pool import Lost, Task, explain
from solver.studies.processes import Processes

Chain = Generator[Task, Any, None]
"""Yields its tasks, and is sent each one's answer, or `Lost`."""

_POLL_SECONDS = 0.05  # Short enough that Stop seems to answer at once.
_SECONDS_TO_STOP = 1.2
"""Long enough for a solve to hand in its best schedule, and short enough for Stop to feel quick."""


def run_chains(
    chains: Sequence[Chain],
    processes: int | None,
    scheduler: str | None,
    glimpse: Callable[[int, Iteration | None], None],
    stop: ShouldStop,
) -> None:
    """On all cores, on `processes` of them, or on a Dask cluster.

    `glimpse` hears a chain's number when one of its tasks starts, and again with each iteration.
    Raises `UserError` if the cluster cannot be used at all.
    """
    try:
        pool = Cluster(scheduler, stop) if scheduler else Processes(processes)
    except Interrupted:
        return
    waiting, running = deque(range(len(chains))), set[int]()

    def advance(number: int, answer: Any) -> None:
        running.discard(number)
        try:
            task = chains[number].send(answer)
        except StopIteration:
            return
        if stop():
            return
        try:
            pool.submit(number, task)
        except Exception as error:
            advance(number, Lost(explain(error)))
        else:
            running.add(number)
            glimpse(number, None)

    def listen(seconds: float) -> None:
        for number, news in pool.events(seconds):
            (glimpse if isinstance(news, Iteration) else advance)(number, news)

    try:
        while (waiting or running) and not stop():
            may_start = bool(waiting) and pool.has_room()
            if may_start:
                advance(waiting.popleft(), None)
            if running:
                listen(0 if may_start else _POLL_SECONDS)
        if running:
            pool.stop()
            grace = Clock(_SECONDS_TO_STOP)
            while running and not grace.expired():
                listen(_POLL_SECONDS)
    finally:
        pool.close()
