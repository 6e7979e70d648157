"""Long drawing on the GUI thread, cut into slices so that the window keeps answering."""

import time
from collections.abc import Generator

from PySide6.QtCore import QObject, QTimer

from rgd_desktop.turns import right_of_way

Steps = Generator[None, None, None]
"""Work that yields wherever it may pause."""

_SLICE_SECONDS = 0.012  # Less than one frame of a 60 Hz screen.


class Slices(QObject):
    """Runs one piece of work at a time. New work replaces whatever is unfinished."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: Steps | None = None
        self._timer = QTimer(self, singleShot=True, interval=1)
        self._timer.timeout.connect(self._advance)

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def start(self, steps: Steps) -> None:
        self.cancel()
        self._steps = steps
        self._timer.start()

    def cancel(self) -> None:
        self._timer.stop()
        steps, self._steps = self._steps, None
        if steps is not None and not steps.gi_running:  # type: ignore[attr-defined]
            steps.close()

    @right_of_way()
    def _advance(self) -> None:
        steps, deadline = self._steps, time.perf_counter() + _SLICE_SECONDS
        if steps is None:
            return
        try:
            for _ in steps:
                if self._steps is not steps:
                    return
                if time.perf_counter() > deadline:
                    self._timer.start()
                    return
        finally:
            # Neither paused nor replaced: the work has ended, or failed.
            if self._steps is steps and not self._timer.isActive():
                self._steps = None
