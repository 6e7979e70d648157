"""The timeline of outages, derates or pins: a bar for each row, to drag along the day."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from rgd_desktop.files.schema import CHANGES
from rgd_desktop.views.theme import colours
from rgd_desktop.views.widgets.pieces import tooltip

if TYPE_CHECKING:
    from rgd_desktop.document.timeline import Bar, Timeline

_MARGIN = 22
"""Pixels at the right, for half of the last time and for the mark of a bar that goes on."""
_GRIP = 6
"""Pixels at each end of a bar, by which it is made longer or shorter."""
_CENTRED = Qt.AlignmentFlag.AlignCenter
_HOW = "Drag a bar or its ends. Double-click it to edit. Drag beside it to add another."


class _Drag(NamedTuple):
    bar: Bar
    grabbed: int
    """The period under the mouse when it was pressed."""
    moves: tuple[bool, bool] | None
    """Which ends follow the mouse. None while a new bar is drawn."""


class TimelineView(QWidget):
    edited = Signal(str, object)
    chosen = Signal(int)
    """A row of the sheet, as for the next."""
    opened = Signal(int)
    removed = Signal()
    timeline: Timeline
    """Given by `show_timeline`, before which this view must stay hidden."""

    def __init__(self) -> None:
        super().__init__()
        self._row: int | None = None
        self._drag: _Drag | None = None
        self._dragged_to = (0, 0)
        self._pressed_at = QPointF()
        self._names_width = 0
        self._lanes: dict[str, int] = {}
        self.setAccessibleName("Timeline")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_timeline(self, timeline: Timeline) -> None:
        self.timeline, self._drag = timeline, None
        self._lanes = {lane: k for k, lane in enumerate(timeline.lanes)}
        widths = map(self.fontMetrics().horizontalAdvance, timeline.lanes)
        self._names_width = min(max([100, *widths]), 260) + 30
        self.setMinimumHeight((max(len(timeline.lanes), 1) + 2) * self._pitch)
        self.update()

    def select(self, row: int | None) -> None:
        self._row = row
        self.update()

    def place_of(self, bar: Bar, reach: tuple[int, int] | None = None) -> QRectF:
        first, last = reach or bar.span.reach
        left, right = self._x(max(first, 0)), self._x(min(last + 1, self.timeline.day.periods))
        return QRectF(left, self._top(bar.lane) + 3, right - left, self._pitch - 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        timeline = self.timeline
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(colours().surface))
            self._draw_axis(painter, timeline)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            seen = range(event.rect().top() - self._pitch, event.rect().bottom() + 1)
            painter.setPen(QColor(colours().text))
            for lane in (lane for lane in timeline.lanes if self._top(lane) in seen):
                box = QRectF(8, self._top(lane), self._names_width - 28, self._pitch)
                self._write(painter, box, lane, Qt.AlignmentFlag.AlignVCenter)
            drag = self._drag
            for bar in (bar for bar in timeline.bars if self._top(bar.lane) in seen):
                if not (drag and drag.moves and drag.bar is bar):
                    self._draw_bar(painter, bar, bar.span.reach)
            if drag:
                self._draw_bar(painter, drag.bar, self._dragged_to)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (drag := self._at(event.position())):
            self._drag = drag
            self._dragged_to = drag.bar.span.reach if drag.moves else (drag.grabbed, drag.grabbed)
            self._pressed_at = event.position()
            self.chosen.emit(drag.bar.span.row)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (drag := self._drag) is None:
            self._hover(self._at(event.position()))
            return
        period = self._period_at(event.position())
        if drag.moves is None:
            self._dragged_to = min(period, drag.grabbed), max(period, drag.grabbed)
        else:
            self._dragged_to = self._shifted(drag.bar, period - drag.grabbed, drag.moves)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        self.update()
        if drag and drag.moves:
            self._move(drag.bar, self._dragged_to)
        elif drag and abs(event.position().x() - self._pressed_at.x()) > _GRIP:
            self.edited.emit("Add a row", self.timeline.repeated(drag.bar.span, *self._dragged_to))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (found := self._at(event.position())) and found.moves:
            self.opened.emit(found.bar.span.row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        bars = sorted(self.timeline.bars, key=lambda bar: (self._lanes[bar.lane], bar.span.reach))
        place = next((k for k, bar in enumerate(bars) if bar.span.row == self._row), None)
        if bars and (step := {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(key)):
            self.chosen.emit(bars[0 if place is None else (place + step) % len(bars)].span.row)
        elif place is None:
            event.ignore()
        elif step := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(key):
            only_end = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._move(bars[place], self._shifted(bars[place], step, (not only_end, True)))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit(self._row)
        elif key == Qt.Key.Key_Delete:
            self.removed.emit()
        else:
            event.ignore()

    @property
    def _pitch(self) -> int:
        return self.fontMetrics().height() + 12

    def _top(self, lane: str) -> int:
        return (self._lanes[lane] + 1) * self._pitch

    def _x(self, edge: float) -> float:
        room = max(self.width() - self._names_width - _MARGIN, 1)
        return self._names_width + edge * room / self.timeline.day.periods

    def _period_at(self, point: QPointF) -> int:
        period = int((point.x() - self._x(0)) // (self._x(1) - self._x(0)))
        return min(max(period, 0), self.timeline.day.periods - 1)

    def _at(self, point: QPointF) -> _Drag | None:
        """What pressing here would take hold of. A later row lies on top, as it wins."""
        lane = int(point.y() // self._pitch) - 1
        bars = [bar for bar in self.timeline.bars if self._lanes[bar.lane] == lane]
        if not bars or point.x() < self._names_width:
            return None
        for bar in reversed(bars):
            box = self.place_of(bar)
            if box.left() <= point.x() <= box.right():
                grip = min(_GRIP, box.width() / 3)
                moves = point.x() < box.right() - grip, point.x() > box.left() + grip
                return _Drag(bar, self._period_at(point), moves)
        return _Drag(bars[-1], self._period_at(point), None)

    def _shifted(self, bar: Bar, by: int, moves: tuple[bool, bool]) -> tuple[int, int]:
        """The bar keeps at least one period of this day, so that it stays in sight."""
        (first, last), (low, high) = bar.span.reach, self.timeline.room(bar.span)
        end = self.timeline.day.periods - 1
        if all(moves):
            by = min(max(by, low - first, -last), high - last, end - first)
            return first + by, last + by
        if moves[0]:
            return (min(max(max(first, 0) + by, 0), last, end) if by else first), last
        return first, (max(min(min(last, end) + by, high), first, 0) if by else last)

    def _move(self, bar: Bar, reach: tuple[int, int]) -> None:
        if reach != bar.span.reach:
            self.edited.emit("Move a bar", self.timeline.moved(bar.span, *reach))

    def _hover(self, found: _Drag | None) -> None:
        shape, text = Qt.CursorShape.ArrowCursor, ""
        if found and found.moves:
            whole = all(found.moves)
            shape = Qt.CursorShape.OpenHandCursor if whole else Qt.CursorShape.SizeHorCursor
            first, last = found.bar.span.periods
            when = self.timeline.timetable.span(first, last) or f"periods {first + 1}–{last + 1}"
            text = f"{found.bar.lane}: {found.bar.text}, {when}"
        self.setCursor(shape)
        self.setToolTip(tooltip(text))

    def _draw_axis(self, painter: QPainter, timeline: Timeline) -> None:
        theme, times, periods = colours(), timeline.timetable, timeline.day.periods
        foot = (max(len(timeline.lanes), 1) + 1) * self._pitch
        least = (self.fontMetrics().horizontalAdvance("00:00") + 14) / (self._x(1) - self._x(0))
        every = next((n for n in (1, 2, 4, 6, 8, 12, 24, 48) if n >= least), 96)
        for edge in range(0, periods + 1, every):
            painter.setPen(QColor(theme.border))
            painter.drawLine(QPointF(self._x(edge), self._pitch), QPointF(self._x(edge), foot))
            painter.setPen(QColor(theme.muted))
            if times.by_clock or edge < periods:
                text = times.clock(edge, ending=edge == periods) or str(edge + 1)
                middle = self._x(edge if times.by_clock else edge + 0.5)
                painter.drawText(QRectF(middle - 30, 0, 60, self._pitch), _CENTRED, text)
        remarks = [
            _HOW if timeline.bars else "None on this day.",
            f"Rows for other days: {timeline.other_days:,}." * bool(timeline.other_days),
            f"The first {timeline.rows_not_drawn:,} rows are not drawn."
            * bool(timeline.rows_not_drawn),
        ]
        day = QRectF(8, 0, self._names_width - 28, self._pitch)
        self._write(painter, day, str(times.day or ""), Qt.AlignmentFlag.AlignVCenter)
        box = QRectF(8, foot, self.width() - 16, self._pitch)
        self._write(painter, box, " ".join(filter(None, remarks)), Qt.AlignmentFlag.AlignVCenter)

    def _draw_bar(self, painter: QPainter, bar: Bar, reach: tuple[int, int]) -> None:
        theme, box = colours(), self.place_of(bar, reach)
        ink, fill = (
            (theme.bad, theme.bad_fill) if bar.is_outage else (theme.accent, theme.info_fill)
        )
        painter.setPen(QPen(QColor(ink), 2.5 if bar.span.row == self._row else 1))
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(box, 3, 3)
        has_no_end = bar.span.ends[1] is None and self.timeline.sheet is CHANGES
        for goes_on, x, mark in (
            (reach[0] < 0, box.left() - 16, "◂"),
            (reach[1] >= self.timeline.day.periods or has_no_end, box.right(), "▸"),
        ):
            painter.drawText(QRectF(x, box.top(), 16, box.height()), _CENTRED, mark * goes_on)
        painter.setPen(QColor(theme.text))
        self._write(painter, box.adjusted(2, 0, -2, 0), bar.text, _CENTRED)

    def _write(self, painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag) -> None:
        short = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.drawText(box, align, short)
