"""RGD Desktop plans a day's dispatch so that it holds for every wind and sun outcome in a band.

With no command, open the window. Where there is no display, solve CASE in the terminal.
"""

from argparse import ArgumentParser, Namespace
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from rgd_desktop import desktop
from rgd_desktop.about import PRODUCT, version_text
from rgd_desktop.cli.main import COMMANDS, run_command
from rgd_desktop.cli.terminal import ExitCode, tell
from rgd_desktop.locations import DEFAULT_SAMPLE, case_path, sample_path
from solver.errors import UserError


def add_arguments(parser: ArgumentParser) -> None:
    meaning = f"a case, an exported schedule, or a sample's name such as {DEFAULT_SAMPLE}"
    parser.add_argument("case", nargs="?", type=_case_or_hint, metavar="CASE", help=meaning)
    parser.add_argument("--version", action="store_true", help="show the versions and exit")


def run(arguments: Namespace) -> int:
    if arguments.version:
        print(version_text())
        return ExitCode.OK
    if not desktop.has_display():
        path = arguments.case or sample_path(DEFAULT_SAMPLE)
        tell(f"There is no display to open the window on. Solving {path.name} in the terminal.")
        return run_command(["solve", "--", str(path)])
    missing = desktop.missing(desktop.window_libraries())
    if missing:
        tell(desktop.advice(missing))
        return ExitCode.FAILED
    try:
        import_module("PySide6.QtWidgets")
    except ImportError as error:
        tell(message := desktop.why_qt_failed(error))
        desktop.show_without_qt(PRODUCT, message)
        return ExitCode.FAILED
    from rgd_desktop.window.app import run_window

    return run_window(arguments.case)


def _case_or_hint(text: str) -> Path:
    path = case_path(text)
    if not path.exists() and not path.suffix:
        near = "".join(f" Did you mean {name}?" for name in get_close_matches(text, COMMANDS, 1))
        raise UserError(f"There is no command, file or sample named {text}.{near} See rgd --help.")
    return path
