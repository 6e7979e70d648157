"""The base of every view: it redraws after a change, but only while it can be seen."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rgd_desktop.views.slices import Slices, Steps
from rgd_desktop.views.state import ViewState


class View(QWidget):
    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.state = state
        self._slices = Slices(self)
        self._outdated = True
        state.changed.connect(self.refresh)

    @property
    def settled(self) -> bool:
        """Whether the view has finished drawing the present state."""
        return not self._outdated and not self._slices.busy

    def refresh(self) -> None:
        self._outdated = not self.isVisible()
        if self._outdated:
            self._slices.cancel()
        else:
            self._slices.start(self.draw())

    def draw(self) -> Steps:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.refresh()
