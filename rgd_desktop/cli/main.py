"""Choosing the command, and turning every failure into a message and an exit code."""

import io
import multiprocessing
import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from rgd_desktop.cli.terminal import ExitCode, print_json, status_object, tell
from rgd_desktop.log import log_unexpected
from solver.errors import UserError

COMMANDS = {
    "solve": "find a robust schedule for a case",
    "check": "list the problems in a case",
    "verify": "audit a schedule against its case",
    "convert": "turn a grid model or your own layout into a case workbook",
    "commit": "choose which units run",
    "runs": "list, name, compare and export the runs in the archive",
    "issue": "approve a run as its day's next revision, and write the notices",
    "next": "make tomorrow's case from today's schedule",
    "pin": "fix a cap or an output, solve again, and say what that costs",
    "replan": "make the case for the rest of a day, with the past fixed",
    "bands": "set bands and budgets from past forecasts and actuals",
    "study": "run a comparison, an out-of-sample test, a sweep or a batch",
}
"""Each is a module of this package with `add_arguments(parser)` and `run(arguments)`.

A command that has no exit code to return has succeeded, since a failure raises `UserError`.
"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{self.format_usage()}{self.prog}: {message}")


def main(words: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    _tolerate_any_text()
    words = list(sys.argv[1:] if words is None else words)
    if len(words) == 2 and words[0] == "--read-grid-model":
        # A bundle has one program, so a grid model's reader starts through it too.
        from rgd_desktop.files.networks.child_process import serve

        return serve(Path(words[1]))
    try:
        code = run_command(words)
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except UserError as error:
        return _fail(words, "invalid", str(error), ExitCode.INVALID)
    except KeyboardInterrupt:
        return _fail(words, "no_schedule", "Stopped.", ExitCode.NO_SCHEDULE)
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitCode.FAILED
    except Exception as error:
        return _fail(words, "error", log_unexpected(error), ExitCode.UNEXPECTED)


def run_command(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name, words = words[0], words[1:]
        program, epilog = f"rgd {name}", None
    else:
        name, program, epilog = "open", "rgd", _command_list()
    command = import_module(f"{__package__}.{name}")
    parser = _Parser(
        prog=program,
        description=command.__doc__,
        epilog=epilog,
        formatter_class=RawDescriptionHelpFormatter,
        # An abbreviation that works today would break when a later release adds a flag.
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    return int(command.run(parser.parse_args(words)) or ExitCode.OK)


def _command_list() -> str:
    rows = "\n".join(f"  rgd {name:<9}{summary}" for name, summary in COMMANDS.items())
    return f"commands:\n{rows}\n\nEach explains itself, as in: rgd solve --help"


def _fail(words: list[str], status: str, message: str, code: ExitCode) -> int:
    tell(message)
    if "--json" in words:
        print_json(status_object(status, message))
    return code


def _tolerate_any_text() -> None:
    """A name in any script must not crash a console that cannot show it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
