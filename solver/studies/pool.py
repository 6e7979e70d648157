"""What a study needs of the place where its solves run."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Protocol

from solver.data.case import Case
from solver.data.result import OnProgress, Options, Result, ShouldStop
from solver.errors import UserError
from solver.solve import solve

Task = Callable[[ShouldStop, OnProgress | None], Any]
"""Work for one core. It travels to another process, so it holds all that it needs."""


@dataclass(frozen=True)
class Solve:
    case: Case
    options: Options

    def __call__(self, stop: ShouldStop, progress: OnProgress | None) -> "Solved":
        if self.options.method != Options.method and find_spec("cvxpy"):
            # Methods are compared by their time, of which importing cvxpy is no part.
            import_module("solver.baselines.generation")
        started = time.process_time()
        result = solve(self.case, replace(self.options, threads=1), progress=progress, stop=stop)
        return Solved(result, time.process_time() - started)


@dataclass(frozen=True)
class Solved:
    result: Result
    cpu_seconds: float


@dataclass(frozen=True)
class Lost:
    """A task that raised an error, or whose process died."""

    message: str


Event = tuple[int, Any]
"""A task's number and its news: some `Iteration`s, and then its answer or `Lost`."""


class Pool(Protocol):
    def has_room(self) -> bool: ...

    def submit(self, number: int, task: Task) -> None: ...

    def events(self, seconds: float) -> list[Event]:
        """The news so far, after waiting at most this long for some."""

    def stop(self) -> None:
        """Ask every solve to end with its best schedule so far."""

    def close(self) -> None:
        """Give up whatever still runs."""


def perform(task: Task, stop: ShouldStop, progress: OnProgress | None = None) -> Any:
    try:
        return task(stop, progress)
    except Exception as error:
        return Lost(explain(error))


def explain(error: Exception) -> str:
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, MemoryError):
        return "This run ran out of memory. Run fewer at a time."
    return f"This run met an unexpected error ({type(error).__name__}: {error})."
