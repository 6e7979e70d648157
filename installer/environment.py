"""Making a virtual environment with the pinned versions, using only the standard library.

python3 installer/environment.py dev     set up .venv with that extra, and run nothing
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PINS = ROOT / "installer" / "pins.txt"
VENV = ROOT / ".venv"

# The scripts here run before the project is installed, so they import it from the clone.
sys.path.insert(0, str(ROOT))
from rgd_desktop import desktop  # noqa: E402


def prepare(folder: Path, extra: str = "") -> Path:
    """Return the environment's Python. Once it is set up, this is quick and needs no network."""
    python = program(folder, "python")
    stamp = folder / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == _fingerprint() and python.exists():
        return python
    say(f"Setting up {folder}. This takes a few minutes, the first time only.")
    if not python.exists() or not _succeeds([python, "-m", "pip", "--version"], quiet=True):
        _create(folder)
    _install(python, f"{ROOT}[{extra}]" if extra else str(ROOT))
    stamp.write_text(_fingerprint())
    return python


def program(folder: Path, name: str) -> Path:
    return folder / "Scripts" / f"{name}.exe" if os.name == "nt" else folder / "bin" / name


def install_libraries(libraries: Sequence[desktop.Library]) -> None:
    """Install those that are missing, where that is permitted."""
    if missing := desktop.missing(libraries):
        _run_as_root(desktop.install_commands(missing))


def require_libraries(libraries: Sequence[desktop.Library]) -> None:
    install_libraries(libraries)
    if missing := desktop.missing(libraries):
        sys.exit(desktop.advice(missing))


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _fingerprint() -> str:
    recipe = (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes() + os.fsencode(ROOT)
    return hashlib.sha256(recipe).hexdigest()


def _create(folder: Path) -> None:
    # Debian and Ubuntu ship the part of Python that puts pip in an environment separately.
    if importlib.util.find_spec("ensurepip") is None and shutil.which("apt-get"):
        commands = desktop.apt_commands([f"python3.{sys.version_info.minor}-venv"])
        if not _run_as_root(commands):
            typed = desktop.as_typed(commands)
            sys.exit(
                f"Python's venv module is incomplete. Run this, and try again:\n\n    {typed}\n"
            )
    if not _succeeds([sys.executable, "-m", "venv", "--clear", folder]):
        sys.exit(f"Could not create {folder}. Check that you may write there.")


def _install(python: Path, project: str) -> None:
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--only-binary", ":all:", "--editable", project]
    if _succeeds([*pip, "--constraint", PINS]):
        return
    say("The pinned versions could not be installed. Trying the ranges in pyproject.toml.")
    if not _succeeds(pip):
        sys.exit("The set-up failed: see pip's message above. It needs a network and 1 GB of disk.")


def _run_as_root(commands: Sequence[Sequence[str]]) -> bool:
    """Run them if that needs no password, and say whether the last one succeeded."""
    prefix = [] if desktop.is_root() else ["sudo", "--non-interactive"]
    if not commands or (prefix and not _succeeds([*prefix, "true"], quiet=True)):
        return False
    say(f"Installing system packages: {desktop.as_typed(commands)}")
    prefix += ["env", "DEBIAN_FRONTEND=noninteractive"]
    # One stale source fails the update of the lists, and the installation may still work.
    outcomes = [_succeeds([*prefix, *command]) for command in commands]
    return outcomes[-1]


def _succeeds(command: Sequence[str | Path], *, quiet: bool = False) -> bool:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=quiet, check=False)
    except OSError:
        return False
    return done.returncode == 0


if __name__ == "__main__":
    prepare(VENV, *sys.argv[1:2])
    require_libraries(desktop.QT_LIBRARIES)
