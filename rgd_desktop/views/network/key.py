"""The key to the network's symbols, line colours and price shading."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from rgd_desktop.reporting.network.moment import (
    CUT,
    DC_LINK,
    LEVELS,
    OPEN_LINE,
    OVER,
    Level,
    Moment,
)
from rgd_desktop.reporting.network.price_shading import shade_colour
from rgd_desktop.reporting.palette import RENEWABLE, STORE, UNIT_SYMBOL, Colours
from rgd_desktop.views.network.symbols import Symbol, paint_symbol
from rgd_desktop.views.theme import colours

_Entries = dict[str, Level | tuple[Symbol, str]]
_SAMPLE_WIDTH, _ENTRY_GAP = 21, 13


class Key(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._moment: Moment | None = None

    def show_moment(self, moment: Moment) -> None:
        self._moment = moment
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._moment is not None:
            with QPainter(self) as painter:
                height = paint_key(painter, QRectF(self.rect()), self._moment, colours())
            self.setFixedHeight(height)


def paint_key(painter: QPainter, area: QRectF, moment: Moment, theme: Colours) -> int:
    """Paint as many groups in a row as fit, and return the height used."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    metrics, across, rows = painter.fontMetrics(), 0, 1
    line = metrics.height() + 4
    for group in _groups(moment, theme):
        widths = [metrics.horizontalAdvance(name) + _SAMPLE_WIDTH + _ENTRY_GAP for name in group]
        if across and across + sum(widths) > area.width():
            across, rows = 0, rows + 1
        for (name, sample), width in zip(group.items(), widths, strict=True):
            at = area.topLeft() + QPointF(across, (rows - 0.5) * line)
            if isinstance(sample, Level):
                style = Qt.PenStyle.DotLine if sample.dashed else Qt.PenStyle.SolidLine
                painter.setPen(QPen(QColor(sample.colour), sample.width, style))
                painter.drawLine(at + QPointF(2, 0), at + QPointF(15, 0))
            else:
                paint_symbol(painter, at + QPointF(9, 0), sample[0], 11, sample[1], theme)
            painter.setPen(QColor(theme.muted))
            painter.drawText(at + QPointF(_SAMPLE_WIDTH, metrics.capHeight() / 2), name)
            across += width
    return rows * line


def _groups(moment: Moment, theme: Colours) -> list[_Entries]:
    groups: list[_Entries] = [
        {
            "Bus": (Symbol.BUS, theme.text),
            "Unit": (Symbol.UNIT, UNIT_SYMBOL),
            "Unit off": (Symbol.IDLE_UNIT, UNIT_SYMBOL),
            "Renewable": (Symbol.FARM, RENEWABLE),
            "Load": (Symbol.LOAD, theme.muted),
        }
    ]
    case = moment.case
    if len(case.storage):
        groups[0]["Store"] = (Symbol.STORE, STORE)
    if moment.schedule is not None:
        groups.append({each.name: each for each in LEVELS[: OVER + (OVER in moment.levels)]})
    ever_open = not all(case.by_period(part, "in_service").all() for part in ("lines", "links"))
    present = {
        OPEN_LINE: ever_open or not moment.closed.all(),
        DC_LINK: len(case.links),
        CUT: len(case.interfaces),
    }
    groups.append({each.name: each for each in present if present[each]})
    if moment.shading is not None:
        steps = moment.shading.key.items()
        groups.append({name: (Symbol.SHADE, shade_colour(step, theme)) for name, step in steps})
    return groups
