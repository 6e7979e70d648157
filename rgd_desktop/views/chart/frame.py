"""A chart in a card: title, plot, legend with read-out, table, and buttons to copy and save."""

import re

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QPaintEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QStackedLayout, QToolButton

from rgd_desktop.reporting.chart import Chart, NumberAxis
from rgd_desktop.reporting.columns import chart_columns
from rgd_desktop.views.chart.legend import Legend
from rgd_desktop.views.chart.picture import chart_image, save_picture
from rgd_desktop.views.chart.plot import Plot
from rgd_desktop.views.theme import colours
from rgd_desktop.views.widgets.file_dialogs import choose_target
from rgd_desktop.views.widgets.layouts import add, hbox, panel, vbox
from rgd_desktop.views.widgets.messages import show_error
from rgd_desktop.views.widgets.pieces import Card, label, tool_button, tooltip
from rgd_desktop.views.widgets.table import Table
from rgd_desktop.worker import Worker

_HOW_TO_USE = (
    "Point at the chart to read its values; click, or use ← and →, to hold the cursor.\n"
    "Ctrl and the wheel zoom, dragging pans, and a double click shows everything."
)


class ChartFrame(Card):
    def __init__(self, *, legend_below: bool = False) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.cursor_index = 0
        self.plot, self.legend, self.table = Plot(), Legend(), Table()
        self._theme = colours()
        self._title, self._note = label(role="heading"), label(role="muted", wrap=True)
        self._empty = label(role="muted", wrap=True)
        self._saver = Worker(self, failed=self._show_failure)
        self.table_button = tool_button("table", "Show as a table", self._choose_page)
        self.copy_button = tool_button("copy", "Copy to the clipboard", self._copy)
        self.save_button = tool_button("image", "Save as PNG or SVG")
        self._arrange(legend_below)
        self.plot.hovered.connect(self.set_cursor)
        self.plot.picked.connect(self.set_cursor)

    def show_chart(self, chart: Chart) -> None:
        before, self.chart, self._theme = self.chart, chart, colours()
        places = len(chart.x.centres)
        self._title.setText(chart.title)
        self._note.setText(chart.note)
        self._note.setVisible(bool(chart.note))
        self._empty.setText(chart.empty)
        self.plot.setAccessibleName(chart.title)
        for button in (self.table_button, self.copy_button, self.save_button):
            button.setEnabled(self._has_data)
        if self._has_data:
            self.plot.show_chart(chart)
            self.legend.show_chart(chart)
            grew = before is None or len(before.x.centres) != places
            to_end = grew and isinstance(chart.x, NumberAxis)
            self.set_cursor(places - 1 if to_end else self.cursor_index)
        self._choose_page()

    def set_cursor(self, index: int) -> None:
        if self.chart is not None and self._has_data:
            self.cursor_index = min(index, len(self.chart.x.centres) - 1)
            self.plot.set_cursor(self.cursor_index)
            self.legend.set_cursor(self.cursor_index)

    def paintEvent(self, event: QPaintEvent) -> None:
        # A new theme reaches each chart only as it comes into sight.
        if self._theme is not colours():
            self._theme = colours()
            QTimer.singleShot(0, self, self._redraw)
        super().paintEvent(event)

    @property
    def _has_data(self) -> bool:
        return self.chart is not None and bool(self.chart.series) and len(self.chart.x.centres) > 0

    def _arrange(self, legend_below: bool) -> None:
        self.table_button.setCheckable(True)
        formats = QMenu(self.save_button)
        formats.addAction("Save as PNG…", lambda: self._save("png"))
        formats.addAction("Save as SVG…", lambda: self._save("svg"))
        self.save_button.setMenu(formats)
        self.save_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._title.setToolTip(tooltip(_HOW_TO_USE))
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plot.setMinimumSize(220, 130)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        header = hbox((self._title, 1), self.table_button, self.copy_button, self.save_button)
        box = vbox if legend_below else hbox
        drawing = panel(box((self.plot, 1), self.legend, margins=(0, 2, 0, 0)))
        self._pages = QStackedLayout()
        add(self.column, header, self._note, (self._pages, 1))
        for page in (self._empty, drawing, self.table):
            self._pages.addWidget(page)

    def _redraw(self) -> None:
        if self.chart is not None:
            aligned = self.legend.minimumWidth()
            self.show_chart(self.chart)
            self.legend.setFixedWidth(aligned)

    def _choose_page(self) -> None:
        page = self._has_data * (1 + self.table_button.isChecked())
        if page == 2 and self.chart is not None:
            self.table.show_columns(chart_columns(self.chart))
        self._pages.setCurrentIndex(page)

    def _copy(self) -> None:
        if self.table_button.isChecked():
            self.table.copy()
        elif self.chart is not None:
            QGuiApplication.clipboard().setImage(chart_image(self.chart))

    def _save(self, suffix: str) -> None:
        if (chart := self.chart) is None:
            return
        name = re.sub(r"\W+", " ", chart.title).strip()
        filters = f"{suffix.upper()} picture (*.{suffix})"
        path = choose_target(self, "Save the chart", f"{name}.{suffix}", filters)
        if path is not None:
            self._saver.start(lambda job: save_picture(path, chart))

    def _show_failure(self, error: Exception) -> None:
        show_error(self, error)
