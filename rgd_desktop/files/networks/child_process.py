"""Reading a grid model in a process of its own, so that no file can crash or hang this one."""

import datetime as dt
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from rgd_desktop.files.networks.formats import Format, is_cgmes_part
from rgd_desktop.files.problems import CaseError, refusal
from rgd_desktop.files.tables import CaseTables

CHILD_FLAG = "--read-grid-model"
# A model takes many times its size to read, and must stay within the memory below.
MOST_BYTES = 300_000_000
# The readers take well under a second for each megabyte, so this allows for a slow, busy machine.
_SECONDS, _SECONDS_A_MEGABYTE = 60, 3
# The largest grid that can be solved needs about half of this to read.
_MOST_MEMORY_BYTES = 6_000_000_000


class ManyDays(CaseError):
    """The model's series are too long, and one of `days` must be chosen."""

    days: tuple[dt.date, ...] = ()


def read_network(path: Path, kind: Format, day: dt.date | None = None) -> CaseTables:
    """Wrong and missing values stay in their cells. Damage raises `CaseError`."""
    size = sum(part.stat().st_size for part in parts_of(path, kind))
    if size > MOST_BYTES:
        raise too_large(path)
    if not size:
        raise refusal(f"{path.name} is empty.", "Save or copy it again.")
    with TemporaryDirectory(prefix="rgd-", ignore_cleanup_errors=True) as scratch:
        message = Path(scratch, "request")
        message.write_bytes(pickle.dumps((path.absolute(), kind, day)))
        try:
            _run_child(scratch, _SECONDS + _SECONDS_A_MEGABYTE * size / 1e6)
            answer = pickle.loads(Path(scratch, "answer").read_bytes())
        except subprocess.TimeoutExpired as error:
            raise damaged(path, kind, "reading it did not end") from error
        except (subprocess.CalledProcessError, OSError) as error:
            raise damaged(path, kind, "the reader stopped, or ran out of memory") from error
    if isinstance(answer, CaseError):
        raise answer
    return answer


def parts_of(path: Path, kind: Format) -> list[Path]:
    """One XML file of CGMES stands for all those in its folder."""
    folder = path if path.is_dir() else path.parent if path.suffix.lower() == ".xml" else None
    if folder is None:
        return [path]
    files = sorted(part for part in folder.iterdir() if part.is_file())
    if kind is Format.CGMES:
        return [part for part in files if is_cgmes_part(part.name)]
    return [part for part in files if part.suffix == ".csv"]


def too_large(path: Path) -> CaseError:
    cause = f"{path.name} holds more than the limit of {MOST_BYTES / 1e6:,.0f} MB for a grid model."
    return refusal(cause, "Export only the part of the grid that you plan.")


def damaged(path: Path, kind: Format, reason: str) -> CaseError:
    remedy = "Check the file, or export it again from the tool that made it."
    if kind is Format.CGMES and "missing" in reason:
        remedy = "Put the EQ, TP, SSH and boundary files in one folder or zip file, and open that."
    return refusal(f"{path.name} cannot be read as {kind.value}: {reason[:300]}.", remedy)


def _run_child(scratch: str, seconds: float) -> None:
    program = [] if getattr(sys, "frozen", False) else ["-P", "-m", "rgd_desktop"]
    search = [str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
    subprocess.run(
        [sys.executable, *program, CHILD_FLAG, scratch],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(search), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        timeout=seconds,
        check=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def serve(scratch: Path) -> int:
    """What the child process does."""
    from rgd_desktop.files.networks.converting import convert

    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    path, kind, day = pickle.loads((scratch / "request").read_bytes())
    answer: CaseTables | CaseError
    try:
        answer = convert(path, kind, day, scratch)
    except CaseError as error:
        answer = error
    (scratch / "answer").write_bytes(pickle.dumps(answer))
    return 0
