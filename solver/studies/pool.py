"""The tasks that a study hands to a pool, which is `Processes` or `Cluster`, and their answers."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any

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
        started = cpu_time()
        result = solve(self.case, replace(self.options, threads=1), progress=progress, stop=stop)
        return Solved(result, cpu_time() - started)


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


def cpu_time() -> float:
    """Seconds. NaN on a cluster, whose tasks are threads of one process and share its count."""
    is_alone = threading.current_thread() is threading.main_thread()
    return time.process_time() if is_alone else math.nan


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
