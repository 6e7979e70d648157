"""The log file, which holds the tracebacks that users are spared."""

import platform
import traceback
from datetime import datetime
from pathlib import Path

from rgd_desktop.about import PRODUCT, VERSION
from rgd_desktop.locations import user_folder

MOST_LOG_BYTES = 1_000_000


def log_path() -> Path:
    return user_folder() / "rgd.log"


def log_unexpected(error: BaseException) -> str:
    """Record an error that should not have happened, and return what to tell the user."""
    if isinstance(error, MemoryError):
        summary = f"{PRODUCT} ran out of memory. Close other programs, or try a smaller case."
    else:
        summary = f"{PRODUCT} met an unexpected error ({type(error).__name__}: {error})."
    try:
        _append(_entry(error))
    except OSError as failure:
        return f"{summary} The details could not be saved in {log_path()}: {failure.strerror}."
    return f"{summary} The details are in {log_path()}; please include that file in a report."


def _entry(error: BaseException) -> str:
    moment = datetime.now().astimezone().isoformat(timespec="seconds")
    system = f"Python {platform.python_version()}, {platform.platform()}"
    return f"{moment} {PRODUCT} {VERSION}, {system}\n{''.join(traceback.format_exception(error))}\n"


def _append(entry: str) -> None:
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and path.stat().st_size > MOST_LOG_BYTES:
        path.replace(path.with_suffix(".old.log"))
    with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
        log.write(entry)
