"""The libraries that take a second to import, and so are loaded once the window is up."""

import threading
from importlib import import_module

_HEAVY = ("solver.solve", "networkx", "rgd_desktop.files.case", "rgd_desktop.files.schedule")
_lock = threading.Lock()


def load_libraries() -> None:
    """Call this first in any job that may be the session's first."""
    # Two threads that import the same package at once can each be handed a half-made module.
    with _lock:
        for name in _HEAVY:
            import_module(name)
