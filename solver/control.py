"""The time limit, stop signal and cores within which every long computation works."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from solver.data.result import ShouldStop


class Interrupted(Exception):
    """The user stopped the work, or its time ran out."""


class Exhausted(Exception):
    """The work took more steps than `Clock.at_most` allowed."""


class Clock:
    def __init__(self, time_limit: float = float("inf"), stop: ShouldStop | None = None) -> None:
        self._started = time.monotonic()
        self._time_limit = time_limit
        self._stop = stop
        self._steps_left = float("inf")

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(self._time_limit - self.elapsed, 0.0)

    @property
    def can_stop(self) -> bool:
        return self._stop is not None

    @property
    def stopped(self) -> bool:
        return self._stop is not None and self._stop()

    def expired(self) -> bool:
        return self.stopped or self.remaining <= 0

    def check(self) -> None:
        if self.expired():
            raise Interrupted
        self._steps_left -= 1
        if self._steps_left < 0:
            raise Exhausted

    @contextmanager
    def at_most(self, steps: float) -> Iterator[None]:
        """A step is one `check`, so about one LP. A count ends alike on every machine."""
        self._steps_left = steps
        try:
            yield
        finally:
            self._steps_left = float("inf")


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
