"""The widget on which the grid is seen, panned, zoomed and pointed at.

The picture is drawn in slices behind the scenes. Until it is ready the last one is shown, moved
and scaled to suit, so that the mouse is followed at once however large the grid.
"""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from rgd_desktop.reporting.element_reference import Element
from rgd_desktop.reporting.network.details import hover_text
from rgd_desktop.reporting.network.moment import Moment
from rgd_desktop.reporting.network.scene import ROOMY, Scene, Shot
from rgd_desktop.views.chart.style import tinted
from rgd_desktop.views.network.drawing import blank_image, draw_grid
from rgd_desktop.views.theme import colours
from rgd_desktop.views.widgets.pieces import label
from rgd_desktop.views.widgets.slices import Slices, Steps
from solver.arrays import Floats

_ZOOM_STEP = 1.4
_PAN_KEYS = {
    Qt.Key.Key_Left: (60, 0),
    Qt.Key.Key_Right: (-60, 0),
    Qt.Key.Key_Up: (0, 60),
    Qt.Key.Key_Down: (0, -60),
}


class Canvas(QWidget):
    clicked = Signal(object)
    """An `Element`, or None for the background."""
    opened = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.shot: Shot | None = None
        self.moment: Moment | None = None
        self.tip = label(role="tip")
        self.tip.setParent(self)
        self.tip.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.tip.hide()
        self._picture: tuple[QImage, Shot] | None = None
        self._notice = ""
        self._fitted = True
        self._hovered: Element | None = None
        self._selected: Element | None = None
        self._pressed: Floats | None = None
        self._dragged = False
        self._slices = Slices(self)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Network")
        self.setMinimumSize(240, 160)

    @property
    def settled(self) -> bool:
        return self._picture is not None and not self._slices.busy

    def show_notice(self, text: str) -> None:
        self._slices.cancel()
        self.shot = self.moment = self._picture = None
        self._notice, self._fitted = text, True
        self._hover(None)

    def show_grid(self, scene: Scene, moment: Moment) -> None:
        self.moment = moment
        self._hover(None)
        if self.shot is None or self._fitted:
            self._take(Shot.whole(scene, self.width(), self.height()), fitted=True)
        else:
            self._take(self.shot if self.shot.scene is scene else replace(self.shot, scene=scene))

    def set_selected(self, element: Element | None) -> None:
        self._selected = element
        self.update()

    def reveal(self, element: Element) -> None:
        """Bring an element to the middle, close enough to read, unless it is plain to see."""
        if (shot := self.shot) is None:
            return
        place = shot.place_of(element)
        if shot.spacing < ROOMY or (place < 0).any() or (place > shot.size).any():
            shot = shot.zoomed(max(2.2 * ROOMY / shot.spacing, 1), place)
            self._take(shot.moved(shot.size / 2 - shot.place_of(element)))

    def fit(self) -> None:
        if self.shot is not None:
            self._take(Shot.whole(self.shot.scene, self.width(), self.height()), fitted=True)

    def zoom_in(self) -> None:
        self._zoom(_ZOOM_STEP, _pixel(QRectF(self.rect()).center()))

    def zoom_out(self) -> None:
        self._zoom(1 / _ZOOM_STEP, _pixel(QRectF(self.rect()).center()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().surface))
            if self._picture is None or self.shot is None:
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self._notice)
                return
            image, drawn = self._picture
            size = image.deviceIndependentSize() * (self.shot.scale / drawn.scale)
            corner = self.shot.to_pixels(drawn.centre - drawn.size / 2 / drawn.scale)
            painter.drawImage(QRectF(QPointF(*corner.round(3)), size), image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for element, strength in ((self._hovered, 0.5), (self._selected, 1.0)):
                if element is not None:
                    _highlight(painter, self.shot, element, strength)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitted:
            self.fit()
        elif self.shot is not None:
            self._take(replace(self.shot, size=np.array([self.width(), self.height()], float)))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self.shot is not None:
            self._take(self.shot, self._fitted)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(_ZOOM_STEP ** (event.angleDelta().y() / 120), _pixel(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._dragged = _pixel(event.position()), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = _pixel(event.position())
        if self.shot is None:
            return
        if self._pressed is None:
            self._hover(self.shot.element_at(pixel), event.position())
        elif self._dragged or np.abs(pixel - self._pressed).max() > 4:
            self._hover(None)
            self._take(self.shot.moved(pixel - self._pressed))
            self._pressed, self._dragged = pixel, True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.shot is not None and self._pressed is not None and not self._dragged:
            self.clicked.emit(self.shot.element_at(self._pressed))
        self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.shot is not None and (element := self.shot.element_at(_pixel(event.position()))):
            self.opened.emit(element)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        actions = {"+": self.zoom_in, "=": self.zoom_in, "-": self.zoom_out, "0": self.fit}
        if self.shot is not None and event.key() in _PAN_KEYS:
            self._take(self.shot.moved(np.array(_PAN_KEYS[Qt.Key(event.key())], float)))
        elif event.text() in actions:
            actions[event.text()]()
        else:
            event.ignore()

    def _zoom(self, factor: float, about: Floats) -> None:
        if self.shot is not None:
            self._hover(None)
            self._take(self.shot.zoomed(factor, about))

    def _take(self, shot: Shot, fitted: bool = False) -> None:
        self.shot, self._fitted = shot, fitted
        if not self._slices.busy:
            self._slices.start(self._draw())
        self.update()

    def _draw(self) -> Steps:
        """Each picture is finished before the next begins, so that some appear during a drag."""
        drawn = None
        while self.shot and self.moment and drawn != (self.shot, self.moment, colours()):
            shot, moment, theme = drawn = self.shot, self.moment, colours()
            image = blank_image(shot, theme, self.devicePixelRatioF())
            yield from draw_grid(image, shot, moment, theme)
            self._picture = image, shot
            self.update()

    def _hover(self, element: Element | None, at: QPointF | None = None) -> None:
        if element is not None and at is not None and self.moment is not None:
            self.tip.setText(hover_text(self.moment, element))
            self.tip.adjustSize()
            left, top = at.x() + 16, at.y() + 16
            left -= (self.tip.width() + 32) * (left + self.tip.width() > self.width())
            self.tip.move(max(int(left), 0), int(min(top, self.height() - self.tip.height())))
        self.tip.setVisible(element is not None)
        self._hovered = element
        self.update()


def _pixel(position: QPointF) -> Floats:
    return np.array([position.x(), position.y()])


def _highlight(painter: QPainter, shot: Shot, element: Element, strength: float) -> None:
    """An outline, which leaves the element's own colour to be seen."""
    painter.setPen(QPen(tinted(colours().accent, strength), 2))
    painter.setBrush(tinted(colours().accent, 0.08 * strength))
    for stroke in shot.strokes_of(element).tolist():
        line = QLineF(*stroke)
        radius = 7 if line.length() else 12
        painter.save()
        painter.translate(line.p1())
        painter.rotate(-line.angle())
        outline = QRectF(-radius, -radius, line.length() + 2 * radius, 2 * radius)
        painter.drawRoundedRect(outline, radius, radius)
        painter.restore()
