"""What every command shares: exit codes, messages, JSON and Ctrl-C."""

import json
import math
import signal
import sys
import threading
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

from solver.errors import UserError

# Some launchers deliver one Ctrl-C twice, to the process and to its group.
_ECHO_SECONDS = 1.0


class ExitCode(IntEnum):
    OK = 0
    FAILED = 1
    INVALID = 2
    INFEASIBLE = 3
    NO_SCHEDULE = 4
    UNEXPECTED = 70


_FAILURES = {
    "failed": ExitCode.FAILED,
    "invalid": ExitCode.INVALID,
    "infeasible": ExitCode.INFEASIBLE,
    "no_schedule": ExitCode.NO_SCHEDULE,
    "stopped": ExitCode.NO_SCHEDULE,
}
"""The statuses of a check, a solve, a commitment, an audit or a study that are no success."""


def tell(text: str) -> None:
    """Progress and warnings go to standard error, which leaves standard output to the answer."""
    print(text, file=sys.stderr, flush=True)


def status_object(status: str, message: str) -> dict[str, Any]:
    """The keys that `--json` promises, as they stand when there is no schedule."""
    return {
        "status": status,
        "message": message,
        "total_cost": None,
        "lower_bound": None,
        "gap": None,
        "iterations": 0,
        "seconds": 0.0,
        "caps": {},
    }


def add_json_flag(parser: ArgumentParser, answer: str) -> None:
    meaning = f"print the {answer} as one JSON object"
    parser.add_argument("--json", action="store_true", help=meaning)


def print_answer(arguments: Namespace, answer: Mapping[str, Any], text: str) -> ExitCode:
    """Print it as JSON or as text, and return the exit code of its status."""
    if arguments.json:
        print_json(answer)
    else:
        print(text)
    status = "invalid" if "export_error" in answer else answer.get("status", "")
    return _FAILURES.get(status, ExitCode.OK)


@contextmanager
def exporting(answer: dict[str, Any]) -> Iterator[None]:
    """An answer is still worth printing when its export fails. It then tells why."""
    try:
        yield
    except UserError as error:
        tell(str(error))
        answer["export_error"] = str(error)


def print_json(value: object) -> None:
    """Print strict JSON, in which a number that is not finite is null."""
    print(json.dumps(_plain(value), allow_nan=False), flush=True)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Yield a stop signal that Ctrl-C or a request to terminate sets. A second one quits."""
    asked_at: list[float] = []

    def ask_to_stop(*_: object) -> None:
        if not asked_at:
            asked_at.append(time.monotonic())
        elif time.monotonic() - asked_at[0] > _ECHO_SECONDS:
            raise KeyboardInterrupt

    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    previous = {number: signal.signal(number, ask_to_stop) for number in numbers}
    try:
        yield lambda: bool(asked_at)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
