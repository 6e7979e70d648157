"""Letting the window draw before background work goes on. Free of Qt.

Threads share the interpreter evenly, so two busy ones would make drawing last three times as long.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_PAUSE_SECONDS = 0.05  # Work must go on even if the window never stops drawing.

_window_is_idle = threading.Event()
_window_is_idle.set()


@contextmanager
def right_of_way() -> Iterator[None]:
    """For the GUI thread, round a piece of drawing."""
    _window_is_idle.clear()
    try:
        yield
    finally:
        _window_is_idle.set()


def give_way() -> None:
    """For long loops: pause a moment if the window is drawing. Otherwise it costs nothing."""
    if not _window_is_idle.is_set() and threading.current_thread() is not threading.main_thread():
        _window_is_idle.wait(_LONGEST_PAUSE_SECONDS)
