"""Work that runs on a second core beside the solve, with the same result as on one."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from solver.accg.problem import Problem
from solver.control import Clock

_PATIENCE = 0.05
"""Seconds between looks at Stop while waiting, and the most that abandoned work is waited for."""


class _SideClock(Clock):
    """Looks at Stop between LPs only: within one, each pivot would queue for Python's lock."""

    def __init__(self, clock: Clock) -> None:
        super().__init__(clock.remaining, lambda: self.abandoned or clock.stopped)
        self.abandoned = False

    @property
    def can_stop(self) -> bool:
        return False


class SideWork:
    def __init__(self, problem: Problem) -> None:
        self._clock = problem.clock
        self._side_clock = _SideClock(problem.clock) if problem.threads > 1 else None
        self.problem = replace(problem, clock=self._side_clock or problem.clock)
        """The problem that the side work must be built on."""

    def run(
        self, main: Callable[[], None], side: Callable[[], None], needless: Callable[[], bool]
    ) -> None:
        """Do `main` in this thread, and `side` too unless `main` has made it needless."""
        if self._side_clock is None:
            main()
            if not needless():
                side()
            return
        pool = ThreadPoolExecutor(1)
        future = pool.submit(side)
        try:
            main()
            if not needless():
                while not wait([future], _PATIENCE).done:
                    self._clock.check()
                future.result()
        finally:
            self._side_clock.abandoned = not future.done()
            pool.shutdown(wait=bool(wait([future], _PATIENCE).done))
