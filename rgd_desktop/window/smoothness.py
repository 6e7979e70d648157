"""Interpreter settings that keep the event loop turning while another thread runs Python."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

# Each call from Qt into Python waits this long for the interpreter while a worker holds it. One
# repaint makes hundreds of such calls, so the default of 5 ms freezes the window for seconds.
SWITCH_SECONDS = 0.0002

_COLLECT_MILLISECONDS = 200


class GarbageCollector(QObject):
    """Collects garbage from a timer, and so only ever on the GUI thread.

    Left to itself the collector runs in whichever thread allocates, and a widget that it destroys
    from a worker crashes the process.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self, interval=_COLLECT_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        counts, thresholds = gc.get_count(), gc.get_threshold()
        due = [age for age in range(3) if counts[age] > thresholds[age]]
        if due:
            gc.collect(max(due))


def keep_smooth(application: QObject) -> None:
    sys.setswitchinterval(SWITCH_SECONDS)
    GarbageCollector(application)


def spare_from_collection() -> None:
    """Leave what exists now, mostly modules, out of every later collection, which shortens it."""
    gc.freeze()
