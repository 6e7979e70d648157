"""The one way into the engine: check the case, run a method, and say how it ended."""

from collections.abc import Callable
from importlib.util import find_spec

from solver import accg
from solver.checks import require_valid
from solver.control import Clock, Interrupted
from solver.data.case import Case
from solver.data.result import OnProgress, OnSchedule, Options, Result, ShouldStop, Status
from solver.errors import UserError
from solver.program import SolverError
from solver.record import Record

METHODS = ("adaptive", "printed", "nested")

_NO_CVXPY = (
    "This method needs cvxpy, which is not installed: it has no build for Python 3.15. Use the "
    "default method, or an earlier Python."
)


def solve(
    case: Case,
    options: Options | None = None,
    *,
    progress: OnProgress | None = None,
    on_schedule: OnSchedule | None = None,
    stop: ShouldStop | None = None,
) -> Result:
    """Find the robust schedule of least worst-case cost.

    `progress` hears of every iteration and `on_schedule` of every better schedule, both in the
    calling thread. `stop` is polled often and from any thread. Once it returns True, or the time
    is up, the result holds the best schedule so far.
    """
    options = options or Options()
    clock = Clock(options.time_limit, stop)
    errors = _option_errors(options)
    try:
        require_valid(case)
    except UserError as error:
        errors.append(str(error))
    if errors:
        return Result(status=Status.INVALID, message="\n".join(errors), options=options)
    record = Record(case, options, clock, progress, on_schedule)
    try:
        _method(options.method)(case, options, clock, record)
    except Interrupted:
        return record.finish("Stopped" if clock.stopped else "The time ran out")
    except SolverError as error:
        record.note(str(error))
        return record.finish("The solver met numerical trouble")
    except (MemoryError, RecursionError):
        return record.finish("The work outgrew the memory")
    return record.finish("The bounds stopped improving")


def _method(name: str) -> Callable[[Case, Options, Clock, Record], None]:
    if name == "adaptive":
        return accg.run
    # The baselines bring in cvxpy, which takes a second to import.
    from solver.baselines import nested, printed

    return printed.run if name == "printed" else nested.run


def _option_errors(options: Options) -> list[str]:
    rules = (
        (0 <= options.gap < 1, "The gap must be at least 0 and below 1, such as 0.0001."),
        (options.time_limit > 0, "The time limit must be a positive number of seconds."),
        (options.method in METHODS, f"The method must be one of: {', '.join(METHODS)}."),
        (options.threads is None or options.threads >= 1, "At least one thread is needed."),
        (options.method not in METHODS[1:] or find_spec("cvxpy") is not None, _NO_CVXPY),
    )
    return [message for kept, message in rules if not kept]
