"""The time limit, stop signal and cores within which every long computation works."""

import os
import time

from solver.data.result import ShouldStop


class Interrupted(Exception):
    """The user stopped the work, or its time ran out."""


class Clock:
    def __init__(self, time_limit: float = float("inf"), stop: ShouldStop | None = None) -> None:
        self._started = time.monotonic()
        self._time_limit = time_limit
        self._stop = stop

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


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
