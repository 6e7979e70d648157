"""The log file, which holds the tracebacks that users are spared."""

import logging
import platform
from contextlib import closing
from logging.handlers import RotatingFileHandler
from pathlib import Path

from rgd_desktop.about import PRODUCT, VERSION
from rgd_desktop.locations import user_folder

MOST_LOG_BYTES = 1_000_000
"""Small enough to send with a report. One older file is kept beside it."""


class _LogFile(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        raise  # The usual handler would print a traceback.


def log_path() -> Path:
    return user_folder() / "rgd.log"


def log_unexpected(error: BaseException) -> str:
    """Record an error that should not have happened, and return what to tell the user."""
    if isinstance(error, MemoryError):
        summary = f"{PRODUCT} ran out of memory. Close other programs, or try a smaller case."
    else:
        summary = f"{PRODUCT} met an unexpected error ({type(error).__name__}: {error})."
    path, cause = log_path(), (type(error), error, error.__traceback__)
    heading = f"{PRODUCT} {VERSION}, Python {platform.python_version()}, {platform.platform()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Closed at once, since Windows cannot rotate a file that another window holds open.
        with closing(_LogFile(path, "a", MOST_LOG_BYTES, 1, "utf-8", errors="replace")) as log:
            log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            log.emit(logging.makeLogRecord({"msg": heading, "exc_info": cause}))
    except OSError as failure:
        return f"{summary} The details could not be saved in {path}: {failure.strerror}."
    return f"{summary} The details are in {path}; please include that file in a report."
