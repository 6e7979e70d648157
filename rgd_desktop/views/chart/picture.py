"""A chart as a picture, for the clipboard, PNG and SVG files and the printed report.

Pictures are always light, and use no widget, so any thread may draw them. Shapes are mapped to
the page before they are stroked, because many SVG readers would scale the pens too.
"""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QImageWriter, QPainter, QPolygonF, QTransform
from PySide6.QtSvg import QSvgGenerator

from rgd_desktop.files.atomic import replacing
from rgd_desktop.reporting import geometry
from rgd_desktop.reporting.chart import Chart
from rgd_desktop.reporting.palette import LIGHT
from rgd_desktop.turns import give_way
from rgd_desktop.views.chart.legend import LegendLayout
from rgd_desktop.views.chart.style import DOT_SIZE, series_brush, series_pen
from solver.arrays import Floats

_PAGE = QRect(0, 0, 1100, 480)
_PNG_SCALE = 2
_ALIGN = Qt.AlignmentFlag


def chart_image(chart: Chart) -> QImage:
    image = QImage(_PAGE.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(_PNG_SCALE, _PNG_SCALE)
        _paint_page(painter, chart)
    return image


def save_picture(path: Path, chart: Chart) -> None:
    """Write SVG if that is the path's suffix, and otherwise PNG."""
    buffer = QBuffer()
    if path.suffix.lower() == ".svg":
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setSize(QSize(_PAGE.size()))
        generator.setViewBox(_PAGE)
        generator.setTitle(chart.title)
        with QPainter(generator) as painter:
            _paint_page(painter, chart)
    else:
        QImageWriter(buffer, b"png").write(chart_image(chart))
    with replacing(path) as temporary:
        temporary.write_bytes(buffer.data().data())


def use_font(painter: QPainter, pixels: int, colour: str = LIGHT.text, bold: bool = False) -> None:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    painter.setFont(font)
    painter.setPen(QColor(colour))


def paint_chart(painter: QPainter, area: QRectF, chart: Chart, text: int) -> None:
    """Draw a chart with its title and legend. `text` is the height of its lettering."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    use_font(painter, text + 3, bold=True)
    used = painter.drawText(area, Qt.TextFlag.TextWordWrap, chart.title)
    area = area.adjusted(0, used.height() + 2, 0, 0)
    use_font(painter, text, LIGHT.muted)
    used = painter.drawText(area, Qt.TextFlag.TextWordWrap, chart.note)
    area = area.adjusted(0, used.height() + text, 0, 0)
    if not chart.series:
        painter.drawText(area, _ALIGN.AlignCenter | Qt.TextFlag.TextWordWrap, chart.empty)
        return
    legend = LegendLayout(chart, painter.fontMetrics(), with_values=False)
    width = legend.size.width()
    legend.paint(painter, area.adjusted(area.width() - width, 0, 0, 0), LIGHT, None)
    _paint_plot(painter, area.adjusted(0, 0, -width - 2 * text, 0), chart)


def _paint_page(painter: QPainter, chart: Chart) -> None:
    painter.fillRect(_PAGE, QColor(LIGHT.surface))
    paint_chart(painter, QRectF(_PAGE).adjusted(20, 16, -20, -12), chart, 13)


def _paint_plot(painter: QPainter, area: QRectF, chart: Chart) -> None:
    drawn, metrics = geometry.shapes_of(chart), painter.fontMetrics()
    (left, right), (low, high) = geometry.x_range(chart), geometry.y_range(chart, drawn)
    grid, line = geometry.round_ticks(low, high, 7, chart.counts), metrics.height()
    widest = max((metrics.horizontalAdvance(text) for _, text in grid), default=0)
    plot = area.adjusted(widest + line + 14, 0, 0, -line * (2.6 if chart.x.label else 1.4))
    across, up = plot.width() / (right - left), plot.height() / (high - low)
    to_page = QTransform(across, 0, 0, -up, plot.left() - left * across, plot.bottom() + low * up)
    for value, text in grid:
        y = to_page.map(QPointF(left, value)).y()
        painter.setPen(QColor(LIGHT.border if value else LIGHT.muted))
        painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
        _write_at(painter, plot.left() - 6 - metrics.horizontalAdvance(text) / 2, y, text)
    for value, text in geometry.x_ticks(chart, left, right, plot.width(), line / 2):
        _write_at(painter, to_page.map(QPointF(value, low)).x(), plot.bottom() + 0.9 * line, text)
    _write_at(painter, plot.center().x(), area.bottom() - line / 2, chart.x.label)
    painter.save()
    painter.rotate(-90)
    _write_at(painter, -plot.center().y(), area.left() + line / 2, chart.y_title)
    painter.restore()
    for shape in drawn:
        give_way()
        _paint_shape(painter, to_page, chart, shape)


def _write_at(painter: QPainter, x: float, y: float, text: str) -> None:
    painter.setPen(QColor(LIGHT.muted))
    painter.drawText(QRectF(x - 400, y - 20, 800, 40), _ALIGN.AlignCenter, text)


def _paint_shape(
    painter: QPainter, to_page: QTransform, chart: Chart, shape: geometry.Shape
) -> None:
    def outline(x: Floats, y: Floats) -> QPolygonF:
        return to_page.map(QPolygonF([QPointF(*at) for at in zip(x, y, strict=True)]))

    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(series_brush(chart, shape.series, LIGHT))
    if isinstance(shape, geometry.Bars):
        for x, base, tip in zip(shape.x, shape.base, shape.y, strict=True):
            if tip != base:
                painter.drawRect(to_page.mapRect(QRectF(x, base, shape.width, tip - base)))
    elif isinstance(shape, geometry.Area):
        painter.drawPolygon(outline(shape.x, shape.y))
    elif isinstance(shape, geometry.Dots):
        for x, y in zip(shape.x, shape.y, strict=True):
            painter.drawEllipse(to_page.map(QPointF(x, y)), DOT_SIZE / 2.5, DOT_SIZE / 2.5)
    else:
        painter.setPen(series_pen(chart, shape.series, LIGHT))
        known = np.flatnonzero(np.isfinite(shape.y))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            painter.drawPolyline(outline(shape.x[run], shape.y[run]))
