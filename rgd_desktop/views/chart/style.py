"""The pen and brush of each series, shared by the plot, the legend and saved pictures."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPen

from rgd_desktop.reporting.chart import Chart, Mark
from rgd_desktop.reporting.palette import Colours

DOT_SIZE = 7.0


def tinted(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


def series_pen(chart: Chart, index: int, theme: Colours) -> QPen:
    pen = QPen(QColor(chart.colour_of(index, theme)), 2.0)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if chart.series[index].dashed:
        pen.setWidthF(1.5)
        pen.setDashPattern([3, 2])
    return pen


def series_brush(chart: Chart, index: int, theme: Colours) -> QBrush:
    colour = chart.colour_of(index, theme)
    if chart.series[index].mark is Mark.BAND:
        return QBrush(tinted(colour, 0.28))
    return QBrush(QColor(colour))
