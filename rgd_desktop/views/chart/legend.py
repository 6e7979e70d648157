"""The legend, which stands beside the plot and reads out each series at the cursor."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rgd_desktop.reporting.chart import Chart, Mark, NumberAxis
from rgd_desktop.reporting.palette import Colours
from rgd_desktop.views.chart.style import DOT_SIZE, series_brush, series_pen
from rgd_desktop.views.theme import colours

_MOST_ROWS = 14  # More would be taller than the plot, and so take two columns.
_SWATCH, _GAP, _WIDEST_NAME = 22, 12, 190
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


class LegendLayout:
    """Rows and columns for a chart's series, in the order in which they lie on the plot."""

    def __init__(self, chart: Chart, metrics: QFontMetrics, with_values: bool) -> None:
        self._chart, self._metrics = chart, metrics
        marks = [series.mark for series in chart.series]
        order = [k for k, mark in enumerate(marks) if with_values or mark is not Mark.READOUT]
        piled = (Mark.STACK,) if len(chart.x.centres) == 1 else (Mark.STACK, Mark.MIRROR)
        stacked = [k for k in order if marks[k] in piled]
        from_the_top = dict(zip(stacked, reversed(stacked), strict=True))
        self._order = [from_the_top.get(k, k) for k in order]
        self._columns = 1 if len(self._order) <= _MOST_ROWS else 2
        self._rows = math.ceil(len(self._order) / self._columns)
        self._line = metrics.height() + 2
        names = max((self._text_width(chart.series[k].name) for k in self._order), default=0)
        names = min(names, _WIDEST_NAME // self._columns)
        values = self._widest_value() + _GAP if with_values else 0
        width = self._columns * (_SWATCH + names + values + _GAP) - _GAP
        if with_values and len(chart.x.centres):
            longest = max((cursor_heading(chart, k) for k in range(len(chart.x.centres))), key=len)
            width = max(width, min(self._text_width(longest), 280))
        self.size = QSize(width, self._line * (self._rows + with_values) + 4)

    def paint(self, painter: QPainter, area: QRectF, theme: Colours, cursor: int | None) -> None:
        top = area.top()
        if cursor is not None:
            painter.setPen(QColor(theme.muted))
            row = QRectF(area.left(), top, area.width(), self._line)
            self._write(painter, row, cursor_heading(self._chart, cursor))
            top += self._line + 2
        width = (area.width() + _GAP) / self._columns
        for place, index in enumerate(self._order):
            column, line = divmod(place, self._rows)
            left = area.left() + column * width
            row = QRectF(left, top + line * self._line, width - _GAP, self._line)
            self._paint_swatch(painter, QPointF(left + 8, row.center().y()), index, theme)
            series = self._chart.series[index]
            value = "" if cursor is None else self._chart.readout(series, cursor)
            painter.setPen(QColor(theme.text))
            painter.drawText(row, _MIDDLE | Qt.AlignmentFlag.AlignRight, value)
            taken = self._text_width(value) + 4 if value else 0
            self._write(painter, row.adjusted(_SWATCH, 0, -taken, 0), series.name)

    def _widest_value(self) -> int:
        widest = 0
        for series in self._chart.series:
            for _, run in series.columns():
                known = [k for k in run.argsort().tolist() if math.isfinite(run[k])]
                for index in known[:1] + known[-1:]:
                    widest = max(widest, self._text_width(self._chart.readout(series, index)))
        return widest

    def _text_width(self, text: str) -> int:
        return self._metrics.horizontalAdvance(text) + 2

    def _write(self, painter: QPainter, row: QRectF, text: str) -> None:
        text = self._metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(row.width()))
        painter.drawText(row, _MIDDLE | Qt.TextFlag.TextSingleLine, text)

    def _paint_swatch(self, painter: QPainter, at: QPointF, index: int, theme: Colours) -> None:
        mark = self._chart.series[index].mark
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(series_brush(self._chart, index, theme))
        if mark in (Mark.POINTS, Mark.LINE):
            painter.drawEllipse(at, DOT_SIZE / 2, DOT_SIZE / 2)
        if mark in (Mark.STEPS, Mark.LINE):
            painter.setPen(series_pen(self._chart, index, theme))
            painter.drawLine(at - QPointF(8, 0), at + QPointF(8, 0))
        elif mark not in (Mark.POINTS, Mark.READOUT):
            if self._chart.series[index].dashed:
                painter.setPen(series_pen(self._chart, index, theme))
            painter.drawRoundedRect(QRectF(at.x() - 6, at.y() - 6, 12, 12), 2, 2)


def cursor_heading(chart: Chart, index: int) -> str:
    place = chart.x.name(index)
    if isinstance(chart.x, NumberAxis):
        place = f"{chart.x.label} {place}"
    return f"{place} · {chart.unit}" if chart.unit else place


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._layout: LegendLayout | None = None
        self._cursor = 0
        self.natural_width = 0

    def show_chart(self, chart: Chart) -> None:
        self._layout = LegendLayout(chart, self.fontMetrics(), with_values=True)
        self.natural_width = self._layout.size.width()
        self.setFixedWidth(self.natural_width)
        self.setMinimumHeight(self._layout.size.height())

    def set_cursor(self, index: int) -> None:
        self._cursor = index
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._layout is not None:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._layout.paint(painter, QRectF(self.rect()), colours(), self._cursor)
