"""Making a virtual environment with the pinned versions, using only the standard library.

python3 installer/environment.py dev     set up .venv with that extra, and run nothing
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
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
    for link in packages(folder).glob("*rgd_desktop*.pth"):
        write_path_file(link, ROOT)
    stamp.write_text(_fingerprint())
    return python


def write_path_file(file: Path, folder: Path | str) -> None:
    """Add a folder to an environment's imports, whatever its name and the user's locale.

    pip writes a .pth file in UTF-8, and Python before 3.13 reads it in the locale's encoding. ASCII
    is the same in both.
    """
    line = f"import os, sys; sys.path.append(os.fsdecode({os.fsencode(folder)!r}))\n"
    file.write_text(line, encoding="ascii")


def program(folder: Path, name: str) -> Path:
    return folder / "Scripts" / f"{name}.exe" if os.name == "nt" else folder / "bin" / name


def packages(folder: Path) -> Path:
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))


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
    wanted = [*pip, "--only-binary", ":all:", "--editable", project]
    if _succeeds([*wanted, "--constraint", PINS]):
        return
    say("The pinned versions could not be installed. Trying the ranges in pyproject.toml.")
    if _succeeds(wanted):
        return
    # pip itself exists for every Python, so only the network can keep it from being found.
    if not _succeeds([*pip, "--dry-run", "--ignore-installed", "pip"], quiet=True):
        sys.exit("The set-up failed, because pip cannot download. Check the network and the proxy.")
    sys.exit(
        "The set-up failed, though the network works: see pip's message above. If it names a "
        f"library, that library has no build for Python {sys.version.split()[0]} on this system "
        "yet: delete .venv and use an earlier Python. The set-up also needs 1 GB of disk."
    )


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
