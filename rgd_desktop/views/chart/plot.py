"""The plotting area of a chart: pyqtgraph items, a cursor, and zoom along the horizontal axis."""

import numpy as np

# PySide6 comes first, or pyqtgraph would pick whichever Qt binding it finds.
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

# isort: split
import pyqtgraph as pg

from rgd_desktop.reporting import geometry
from rgd_desktop.reporting.chart import Chart, NumberAxis, Ticks
from rgd_desktop.views.chart.style import DOT_SIZE, series_brush, series_pen, tinted
from rgd_desktop.views.theme import colours

SERIES_NAME = 0
"""The key under which each graphics item holds the name of its series."""
_AXIS_WIDTH = 78
"""Enough for most numbers, so that wide plots line up one above another."""


class Plot(pg.GraphicsView):
    hovered = Signal(int)
    left = Signal()
    picked = Signal(int)
    zoomed = Signal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self._chart = Chart(title="", x=NumberAxis("", np.zeros(0)))
        self._cursor = 0
        self._grid: Ticks = []
        self._grabbed: float | None = None
        # Not a PlotItem: each of those carries a hundred hidden widgets for menus.
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False)
        self.box.disableAutoRange()
        self.axes = {side: pg.AxisItem(side, linkView=self.box) for side in ("left", "bottom")}
        for axis in self.axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickLength=0, tickTextOffset=6, hideOverlappingLabels=40)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 8, 20, 0)
        grid.setSpacing(0)
        grid.addItem(self.axes["left"], 0, 0)
        grid.addItem(self.box, 0, 1)
        grid.addItem(self.axes["bottom"], 1, 1)
        self.setCentralItem(grid)
        self.box.sigResized.connect(self._place_ticks)
        # The mouse is handled here: the scene's own hover search is slow, and takes the wheel.
        self.setInteractive(False)
        # The cursor is part of the background, which pyqtgraph would otherwise keep from before.
        self.setCacheMode(self.CacheModeFlag.CacheNone)

    def show_chart(self, chart: Chart) -> None:
        whole = geometry.x_range(chart)
        same_axis = geometry.x_range(self._chart) == whole
        self._chart = chart
        drawn = geometry.shapes_of(chart)
        self.box.clear()
        self.box.setRange(
            xRange=self.span if same_axis else whole,
            yRange=geometry.y_range(chart, drawn),
            padding=0,
        )
        self._dress_axes(chart)
        for shape in drawn:
            self.box.addItem(_item(chart, shape, self.devicePixelRatioF()))
        self._place_grid()

    @property
    def span(self) -> tuple[float, float]:
        low, high = self.box.viewRange()[0]
        return low, high

    def set_span(self, low: float, high: float) -> None:
        """Show this part of the horizontal axis, moved to lie within the data."""
        first, last = geometry.x_range(self._chart)
        width = min(max(high - low, 2 * self._chart.x.pitch), last - first)
        low = min(max((low + high - width) / 2, first), last - width)
        self.box.setXRange(low, low + width, padding=0)
        self._place_ticks()

    def set_cursor(self, index: int) -> None:
        self._cursor = index
        self.viewport().update()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        theme, area = colours(), self.box.sceneBoundingRect()
        painter.fillRect(rect, QColor(theme.surface))
        for value, _ in self._grid:
            y = self.box.mapViewToScene(QPointF(0, value)).y()
            painter.setPen(QColor(theme.border if value else theme.muted))
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        if 1 < len(self._chart.x.centres) > self._cursor:
            axis = self._chart.x
            centre = self._scene_x(axis.centres[self._cursor])
            edge = self._scene_x(axis.centres[self._cursor] + axis.pitch / 2)
            half = 2 if isinstance(axis, NumberAxis) else max(edge - centre, 2)
            cursor = QRectF(centre - half, area.top(), 2 * half, area.height())
            painter.fillRect(cursor.intersected(area), tinted(theme.accent, 0.16))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        # pyqtgraph calls this from its own constructor too.
        if hasattr(self, "axes"):
            self._place_grid()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._grabbed = self._value_at(event.position())
            self.picked.emit(self._nearest(self._grabbed))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        value = self._value_at(event.position())
        if self._grabbed is not None:
            self._zoom_to(*(end + self._grabbed - value for end in self.span))
        elif self._nearest(value) != self._cursor:
            self.hovered.emit(self._nearest(value))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._zoom_to(*geometry.x_range(self._chart))

    def leaveEvent(self, event: QEvent) -> None:
        self.left.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom(0.998 ** event.angleDelta().y(), self._value_at(event.position()))
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        factor = {"+": 0.7, "=": 0.7, "-": 1 / 0.7}.get(event.text())
        if step is not None:
            self.picked.emit(min(max(self._cursor + step, 0), len(self._chart.x.centres) - 1))
        elif factor is not None:
            self._zoom(factor, float(self._chart.x.centres[self._cursor]))
        else:
            event.ignore()

    def _zoom(self, factor: float, about: float) -> None:
        self._zoom_to(*(about + (end - about) * factor for end in self.span))

    def _zoom_to(self, low: float, high: float) -> None:
        self.set_span(low, high)
        self.zoomed.emit(*self.span)

    def _scene_x(self, value: float) -> float:
        return float(self.box.mapViewToScene(QPointF(value, 0)).x())

    def _value_at(self, position: QPointF) -> float:
        return float(self.box.mapSceneToView(self.mapToScene(position.toPoint())).x())

    def _nearest(self, value: float) -> int:
        return int(np.argmin(np.abs(self._chart.x.centres - value)))

    def _dress_axes(self, chart: Chart) -> None:
        theme = colours()
        for side, title in (("left", chart.y_title), ("bottom", chart.x.label)):
            axis = self.axes[side]
            axis.setPen(None if side == "left" else theme.control)
            axis.setTextPen(theme.muted)
            # pyqtgraph reads a title as markup.
            axis.setLabel(title.replace("&", "&amp;").replace("<", "&lt;"), color=theme.muted)

    def _place_grid(self) -> None:
        """Never from within a layout, which would lose the axis's new width."""
        most, (low, high) = max(self.height() // 36, 5), self.box.viewRange()[1]
        self._grid = geometry.round_ticks(low, high, most, self._chart.counts)
        width_of = self.fontMetrics().horizontalAdvance
        widest = max((width_of(text) for _, text in self._grid), default=0)
        self.axes["left"].setWidth(max(_AXIS_WIDTH * (self.width() > 400), widest + 28))
        self.axes["left"].setTicks([self._grid])
        self._place_ticks()

    def _place_ticks(self) -> None:
        letter = self.fontMetrics().horizontalAdvance("0")
        ticks = geometry.x_ticks(self._chart, *self.span, self.box.width(), letter)
        self.axes["bottom"].setTicks([ticks])
        self.viewport().update()


def _item(chart: Chart, shape: geometry.Shape, pixel_ratio: float) -> QGraphicsItem:
    theme, name = colours(), chart.series[shape.series].name
    brush, no_pen = series_brush(chart, shape.series, theme), QPen(Qt.PenStyle.NoPen)
    item: QGraphicsItem
    if isinstance(shape, geometry.Bars):
        item = pg.BarGraphItem(
            x0=shape.x, width=shape.width, y0=shape.base, y1=shape.y, brush=brush, pen=no_pen
        )
    elif isinstance(shape, geometry.Curve):
        pen = series_pen(chart, shape.series, theme)
        pen.setCosmetic(True)
        pen.setWidthF(pen.widthF() * pixel_ratio)
        item = pg.PlotCurveItem(shape.x, shape.y, pen=pen, connect="finite", antialias=True)
    elif isinstance(shape, geometry.Dots):
        outline = pg.mkPen(theme.surface)
        item = pg.ScatterPlotItem(shape.x, shape.y, size=DOT_SIZE, brush=brush, pen=outline)
    else:
        item = QGraphicsPathItem(pg.arrayToQPath(shape.x, shape.y))
        item.setBrush(brush)
        item.setPen(no_pen)
    QGraphicsItem.setData(item, SERIES_NAME, name)
    return item
