"""Sets text, figures, lists, tables and charts down A4 pages, starting a new page as needed."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPdfWriter, QTextOption

from rgd_desktop.reporting.chart import Chart
from rgd_desktop.reporting.columns import Column
from rgd_desktop.reporting.overview import Figure, Listing
from rgd_desktop.reporting.palette import LIGHT
from rgd_desktop.reporting.words import Headline
from rgd_desktop.turns import give_way
from rgd_desktop.views.chart.picture import paint_chart, use_font
from solver.control import Clock

DOTS_PER_INCH = 96
_BODY = QRectF(56, 52, 682, 1005)
_TEXT, _ROW, _GAP = 10, 16, 14
_STRIP = 100
_PADDING, _MOST_SLACK = 4, 45
_LEFT, _RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
_WRAPPED = Qt.TextFlag.TextWordWrap


class Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str, clock: Clock) -> None:
        self.painter = painter
        self._writer, self._footer, self._clock = writer, footer, clock
        self._number, self._top = 1, _BODY.top()
        self._write_footer()

    def take(self, height: float, gap: float = _GAP) -> QRectF:
        """The next strip of the page."""
        self._keep_together(height)
        area = QRectF(_BODY.left(), self._top, _BODY.width(), height)
        self._top += height + gap
        return area

    def text(
        self, text: str, pixels: int = _TEXT, colour: str = LIGHT.muted, bold: bool = False
    ) -> None:
        if text:
            use_font(self.painter, pixels, colour, bold)
            area = self.take(self.painter.boundingRect(_BODY, _WRAPPED, text).height(), 6)
            self.painter.drawText(area, _WRAPPED, text)

    def heading(self, text: str, room_after: float = 5 * _ROW) -> None:
        self._keep_together(2 * _ROW + room_after)
        self.text(text, _TEXT + 3, LIGHT.text, bold=True)

    def banner(self, headline: Headline) -> None:
        use_font(self.painter, _TEXT)
        detail = self.painter.boundingRect(_BODY.adjusted(10, 0, -10, 0), _WRAPPED, headline.detail)
        area = self.take(detail.height() + _ROW + 16)
        self.painter.fillRect(area, QColor(getattr(LIGHT, f"{headline.tone}_fill")))
        self.painter.drawText(area.adjusted(10, _ROW + 9, -10, 0), _WRAPPED, headline.detail)
        use_font(self.painter, _TEXT + 2, bold=True)
        self.painter.drawText(area.adjusted(10, 7, -10, 0), _LEFT, headline.title)

    def figures(self, figures: Sequence[Figure]) -> None:
        for cell, figure in zip(_across(self.take(58), len(figures), 6), figures, strict=True):
            self.painter.fillRect(cell, QColor(LIGHT.window))
            for text, top, pixels, colour in (
                (figure.title, 3, 9, LIGHT.muted),
                (figure.value, 20, 13, getattr(LIGHT, figure.tone or "text")),
                (figure.caption, 38, 8, LIGHT.muted),
            ):
                use_font(self.painter, pixels, colour, bold=pixels > _TEXT)
                self._cell(QRectF(cell.left() + 6, cell.top() + top, cell.width() - 8, _ROW), text)

    def listings(self, *listings: Listing) -> None:
        """Short lists, side by side."""
        area = self.take(_ROW * (1.3 + max(1, *(len(listing.rows) for listing in listings))))
        for column, listing in zip(_across(area, len(listings), 30), listings, strict=True):
            line = QRectF(column.left(), column.top(), column.width(), _ROW)
            use_font(self.painter, _TEXT + 1, bold=True)
            self._cell(line, listing.title)
            self._rule(line)
            line.translate(0, 1.3 * _ROW)
            use_font(self.painter, _TEXT, LIGHT.muted)
            self._cell(line, "" if listing.rows else listing.empty)
            for row in listing.rows:
                use_font(self.painter, _TEXT, bold=row.strong)
                taken = self.painter.fontMetrics().horizontalAdvance(row.value) + 8
                self._cell(line.adjusted(0, 0, -taken, 0), row.name)
                self._cell(line, row.value, _RIGHT)
                line.translate(0, _ROW)

    def table(self, columns: Sequence[Column], rows: int | None = None) -> None:
        """A table whose header is repeated on each page. Long text wraps."""
        use_font(self.painter, _TEXT - 1)
        widths = self._widths(columns)
        for row in range(len(columns[0].cells))[:rows]:
            texts = [column.shown(row) for column in columns]
            height = self._height(widths, texts)
            if self._keep_together(height + 2 * _ROW * (row == 0)) or row == 0:
                use_font(self.painter, _TEXT - 1, bold=True)
                headers = [column.header for column in columns]
                self._row(columns, widths, headers, self._height(widths, headers))
                use_font(self.painter, _TEXT - 1)
            self._row(columns, widths, texts, height)
        self._top += _GAP

    def chart(self, chart: Chart, height: float = 300) -> None:
        paint_chart(self.painter, self.take(height if chart.series else 80, 22), chart, _TEXT)

    def image(self, area: QRectF, image: QImage) -> None:
        """In strips: compressing it in one call would hold up the window's thread."""
        self.painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        scale = area.height() / image.height()
        for top in range(0, image.height(), _STRIP):
            # Strips overlap, or some readers would show a seam.
            strip = image.copy(0, top, image.width(), min(_STRIP + 4, image.height() - top))
            place = QRectF(
                area.left(), area.top() + top * scale, area.width(), strip.height() * scale
            )
            self.painter.drawImage(place, strip)

    def _widths(self, columns: Sequence[Column]) -> list[float]:
        """What each column needs. If that is too much, the widest share what room is left."""
        width_of = self.painter.fontMetrics().horizontalAdvance
        needs = [
            max(
                width_of(column.longest), *(1.2 * width_of(w) for w in f"{column.header} .".split())
            )
            + 2 * _PADDING
            + 2
            for column in columns
        ]
        room, most = _BODY.width(), _BODY.width()
        for place, need in enumerate(sorted(needs)):
            if need > (share := room / (len(needs) - place)):
                most = share
                break
            room -= need
        else:
            return [need + min(room / len(needs), _MOST_SLACK) for need in needs]
        return [min(need, most) for need in needs]

    def _height(self, widths: Sequence[float], texts: Sequence[str]) -> float:
        metrics, height = self.painter.fontMetrics(), float(_ROW)
        for width, text in zip(widths, texts, strict=True):
            if metrics.horizontalAdvance(text) > width - 2 * _PADDING:
                room = QRectF(0, 0, width - 2 * _PADDING, _BODY.height())
                height = max(height, self.painter.boundingRect(room, text, _in_cell()).height() + 5)
        return height

    def _row(
        self, columns: Sequence[Column], widths: Sequence[float], texts: list[str], height: float
    ) -> None:
        line = self.take(height, 0)
        left = line.left()
        for column, width, text in zip(columns, widths, texts, strict=True):
            give_way()
            cell = QRectF(left + _PADDING, line.top() + 2.5, width - 2 * _PADDING, height)
            self.painter.drawText(cell, text, _in_cell(_RIGHT if column.numeric else _LEFT))
            left += width
        line.setRight(left)
        self._rule(line)

    def _cell(self, area: QRectF, text: str, side: Qt.AlignmentFlag = _LEFT) -> None:
        give_way()
        fitting = self.painter.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideMiddle, int(area.width())
        )
        flags = side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
        self.painter.drawText(area, flags, fitting)

    def _rule(self, under: QRectF) -> None:
        rule = QRectF(under.bottomLeft(), under.bottomRight() + QPointF(0, 0.6))
        self.painter.fillRect(rule, QColor(LIGHT.border))

    def _keep_together(self, height: float) -> bool:
        """Start a new page unless this much fits. True if one was started."""
        self._clock.check()
        if self._top + height <= _BODY.bottom() or self._top == _BODY.top():
            return False
        self._writer.newPage()
        self._number, self._top = self._number + 1, _BODY.top()
        self._write_footer()
        return True

    def _write_footer(self) -> None:
        line = QRectF(_BODY.left(), _BODY.bottom() + 14, _BODY.width(), _ROW)
        self.painter.save()
        use_font(self.painter, _TEXT - 1, LIGHT.muted)
        self._cell(line.adjusted(0, 0, -70, 0), self._footer)
        self._cell(line, f"Page {self._number}", _RIGHT)
        self.painter.restore()


def _in_cell(side: Qt.AlignmentFlag = _LEFT) -> QTextOption:
    """A name that is wider than its column is broken: cut short, it could be another's."""
    option = QTextOption(side)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option


def _across(area: QRectF, count: int, gap: float) -> list[QRectF]:
    pitch = (area.width() + gap) / count
    return [
        QRectF(area.left() + place * pitch, area.top(), pitch - gap, area.height())
        for place in range(count)
    ]
