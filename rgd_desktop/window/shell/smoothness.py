"""Interpreter settings that keep the event loop turning while another thread runs Python."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

# Each call from Qt into Python waits this long for the interpreter while a worker holds it. One
# repaint makes hundreds of such calls, so the default of 5 ms freezes the window for seconds.
# Windows waits in whole milliseconds, and would make a shorter wait a busy loop.
SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002

_COLLECT_MILLISECONDS = 200  # Often, so that each collection is short.


def keep_smooth() -> None:
    """Call this first, and `collect_from_timer` once the start-up is over.

    Left to itself the garbage collector runs in whichever thread allocates, and a widget that it
    destroys from a worker crashes the process.
    """
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.disable()


def collect_from_timer(owner: QObject) -> None:
    # What exists by now is mostly modules. Looking through them would take a tenth of a second.
    gc.freeze()
    timer = QTimer(owner, interval=_COLLECT_MILLISECONDS)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    counts, thresholds = gc.get_count(), gc.get_threshold()
    due = [age for age in range(3) if counts[age] > thresholds[age]]
    if due:
        gc.collect(max(due))
