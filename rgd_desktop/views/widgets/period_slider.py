"""A slider for the period that all views share."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider, QWidget

from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.views.widgets.layouts import hbox
from rgd_desktop.views.widgets.pieces import label


class PeriodSlider(QWidget):
    def __init__(self, state: ViewState) -> None:
        super().__init__()
        self._state = state
        self.slider, self.name = QSlider(Qt.Orientation.Horizontal), label(role="heading")
        self.slider.setAccessibleName("Period")
        self.slider.setPageStep(1)
        hbox((self.slider, 1), self.name, on=self, margins=0)
        self.slider.valueChanged.connect(state.set_period)
        state.changed.connect(self._follow)
        state.period_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if (case := self._state.case) is None:
            return
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, case.periods - 1)
            self.slider.setValue(self._state.period)
        self.slider.setEnabled(case.periods > 1)
        day = Timetable.of(case)
        self.name.setText(f"{day.day or ''}  {day.name(self._state.period)}".strip())
        # A fixed width keeps the handle under the mouse while the text changes.
        self.name.ensurePolished()
        longest = max(map(day.name, range(case.periods)), key=len)
        width = self.name.fontMetrics().horizontalAdvance(f"{day.day or ''}  {longest}")
        self.name.setFixedWidth(width + 8)
