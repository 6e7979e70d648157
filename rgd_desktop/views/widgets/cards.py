"""Cards that show a large figure, or a short list."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPixmap
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy

from rgd_desktop.reporting.explanations import TERMS
from rgd_desktop.reporting.overview import Figure, Listing, Row
from rgd_desktop.views.theme import set_role
from rgd_desktop.views.widgets.layouts import STRETCH, add, hbox
from rgd_desktop.views.widgets.pieces import Card, ElidedLabel, label, link_button, tooltip

_HAND, _ARROW = Qt.CursorShape.PointingHandCursor, Qt.CursorShape.ArrowCursor


class FigureCard(Card):
    clicked = Signal()

    def __init__(self) -> None:
        super().__init__(spacing=0)
        self.title, self.caption = ElidedLabel("muted"), ElidedLabel("muted")
        self.value = label(role="figure")
        add(self.column, self.title, self.value, self.caption)

    def show_figure(self, figure: Figure) -> None:
        self.title.setText(figure.title)
        self.value.setText(figure.value)
        set_role(self.value, f"figure-{figure.tone}" if figure.tone else "figure")
        self.caption.setText(figure.caption)
        self.setToolTip(tooltip(figure.help or TERMS.get(figure.title, "")))

    def set_clickable(self, clickable: bool) -> None:
        self.setCursor(_HAND if clickable else _ARROW)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if clickable else Qt.FocusPolicy.NoFocus)
        set_role(self.caption, "link" if clickable else "muted")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.clicked.emit()
        else:
            event.ignore()


class ListCard(Card):
    """A title and rows of name and value. A click on an element's row chooses it."""

    chosen = Signal(object)

    def __init__(self, link_text: str = "", follow: Callable[[], object] = lambda: None) -> None:
        super().__init__(spacing=4)
        self.title, self._empty = ElidedLabel("heading"), label(role="muted")
        self.link = link_button(link_text, follow)
        self.rows: list[Row] = []
        self._lines: list[tuple[QLabel, QLabel, QLabel]] = []
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        header = hbox((self.title, 1), self.link)
        header.addStrut(self.fontMetrics().height() + 6)
        add(self.column, header, self._grid, self._empty, STRETCH)
        self.link.setVisible(bool(link_text))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_listing(self, listing: Listing) -> None:
        self.rows = listing.rows
        self.title.setText(listing.title)
        self._empty.setText(listing.empty)
        self._empty.setVisible(not self.rows)
        while len(self._lines) < len(self.rows):
            self._add_line()
        for place, line in enumerate(self._lines):
            for part in line:
                part.setVisible(place < len(self.rows))
            if place < len(self.rows):
                _fill(self.rows[place], *line)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        for row, (_, name, _) in zip(self.rows, self._lines, strict=False):
            if row.element is not None and name.geometry().contains(event.position().toPoint()):
                self.chosen.emit(row.element)

    def _add_line(self) -> None:
        line = (QLabel(), ElidedLabel(), label())
        line[2].setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for column, part in enumerate(line):
            self._grid.addWidget(part, len(self._lines), column)
        self._lines.append(line)


def _fill(row: Row, swatch: QLabel, name: QLabel, value: QLabel) -> None:
    swatch.setVisible(bool(row.colour))
    if row.colour:
        square = QPixmap(10, 10)
        square.fill(QColor(row.colour))
        swatch.setPixmap(square)
    for part, text in ((name, row.name), (value, row.value)):
        part.setText(text)
        part.setToolTip(tooltip(f"{row.name}: {row.value}\n{row.help}".strip()))
        set_role(part, "heading" if row.strong else "")
    name.setCursor(_HAND if row.element else _ARROW)
