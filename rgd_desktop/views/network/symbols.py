"""The symbols of buses, units, farms, stores and loads, and the shade behind a bus."""

import math
from enum import Enum, auto
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from rgd_desktop.reporting.palette import Colours


class Symbol(Enum):
    BUS = auto()
    UNIT = auto()
    IDLE_UNIT = auto()
    FARM = auto()
    STORE = auto()
    LOAD = auto()
    SHADE = auto()


_CORNERS = {
    Symbol.FARM: ((0, -1.25), (1.1, 0), (0, 1.25), (-1.1, 0)),
    # A battery, with its terminal on top.
    Symbol.STORE: tuple(
        (side * x, y)
        for side in (1, -1)
        for x, y in ((0.3, -1.25), (0.3, -0.9), (0.75, -0.9), (0.75, 1.2))[::side]
    ),
    Symbol.LOAD: ((-0.85, -0.6), (0.85, -0.6), (0, 0.9)),
}


def paint_symbol(
    painter: QPainter, at: QPointF, symbol: Symbol, size: float, colour: str, theme: Colours
) -> None:
    radius = size / 2
    painter.setBrush(QColor(theme.surface if symbol is Symbol.IDLE_UNIT else colour))
    plain = symbol in (Symbol.BUS, Symbol.LOAD)
    outline = theme.surface if plain else theme.text if symbol is Symbol.FARM else theme.muted
    painter.setPen(QPen(QColor(outline), min(size / 9, 1.3)))
    if symbol in _CORNERS:
        painter.drawPolygon(QPolygonF([at + QPointF(*c) * radius for c in _CORNERS[symbol]]))
    elif symbol is Symbol.SHADE:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawEllipse(at, radius, radius)
    elif symbol is Symbol.BUS:
        painter.drawEllipse(at, 0.6 * radius, 0.6 * radius)
    else:
        square = QRectF(at.x() - radius, at.y() - radius, size, size)
        painter.drawRoundedRect(square, size / 5, size / 5)


@lru_cache(maxsize=256)
def sprite(symbol: Symbol, size: float, colour: str, theme: Colours, ratio: float) -> QImage:
    """A symbol in the middle of a square image: stamping it is far quicker than drawing it."""
    pixels = math.ceil((1.3 * size + 3) * ratio)
    image = QImage(pixels, pixels, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        middle = pixels / ratio / 2
        paint_symbol(painter, QPointF(middle, middle), symbol, size, colour, theme)
    return image
