"""What start.py does once it knows that Python is new enough."""

import signal
import subprocess
import sys
from pathlib import Path

import environment
from environment import ROOT, VENV, desktop


def main(words: list[str], usage: str) -> int:
    if words[:1] in (["-h"], ["--help"]):
        print(usage)
        return 0
    try:
        return _test(words[1:]) if words[:1] == ["--test"] else _open(words or ["ieee118_day"])
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to go on.")


def _open(words: list[str]) -> int:
    python = environment.prepare(VENV)
    if desktop.has_display():
        # If this is not permitted, the application prints the command to use.
        environment.install_libraries(desktop.window_libraries())
    return _hand_over([python, "-P", "-m", "rgd_desktop", *words])


def _test(words: list[str]) -> int:
    python = environment.prepare(VENV, "test")
    environment.require_libraries(desktop.QT_LIBRARIES)
    # A file's tests stay together, so that the cases which they share are solved once.
    on_every_core = ["--numprocesses", "logical", "--maxprocesses", "8", "--dist", "loadfile"]
    return _hand_over([python, "-m", "pytest", *on_every_core, *words], cwd=ROOT)


def _hand_over(command: list[str | Path], cwd: Path | None = None) -> int:
    with subprocess.Popen(command, cwd=cwd) as child:
        # Ctrl-C reaches the child too, which decides what it means.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        return child.wait()
