"""Small pieces that every view is built from."""

import html
from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.layouts import Part, vbox

Choices = Mapping[str, str] | Iterable[str]
"""Values with their texts, or texts that stand for themselves."""


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label that shows its text as typed, even if that looks like markup."""
    made = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setText(text)
    made.setProperty("role", role)
    return made


def named(text: str, field: QWidget, help: str = "") -> tuple[QLabel, QWidget]:
    """A field after its name, whose & marks the key that goes to it."""
    name = label(text)
    name.setBuddy(field)
    field.setAccessibleName(text.replace("&", ""))
    field.setToolTip(tooltip(help))
    return name, field


def tooltip(text: str) -> str:
    """Plain text as a tooltip that wraps, and shows markup as typed."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def push_button(
    text: str, act: Callable[[], object] | None = None, role: str = "", help: str = ""
) -> QPushButton:
    """In a dialog, Enter ends the editing of a field, and does not also press this button."""
    button = QPushButton(text, autoDefault=False)
    button.setToolTip(tooltip(help))
    button.setProperty("role", role)
    if act is not None:
        button.clicked.connect(act)
    return button


def tool_button(icon_name: str, name: str, act: Callable[[], object] | None = None) -> QToolButton:
    """A button that shows only its icon, and is named for tooltips and screen readers."""
    button = QToolButton()
    button.setIcon(icon(icon_name))
    button.setText(name)
    button.setToolTip(name)
    if act is not None:
        button.clicked.connect(act)
    return button


def link_button(text: str, act: Callable[[], object]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setProperty("role", "link")
    button.clicked.connect(lambda: act())
    return button


def scrolling(content: QWidget) -> QScrollArea:
    """An area that scrolls its content up and down when there is too little room."""
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    return area


class Card(QFrame):
    """A raised panel whose children stand in a column."""

    def __init__(self, *parts: Part, spacing: int = 2) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.column = vbox(*parts, on=self, margins=(12, 8, 12, 8), spacing=spacing)


class ChoiceBox(QComboBox):
    """A list that drops down. Each entry stands for a value, which is the `currentData`."""

    def __init__(self, name: str = "", choices: Choices = (), *, snug: bool = False) -> None:
        """`name` is for screen readers. A `snug` box is as wide as its present entries."""
        super().__init__()
        self.setAccessibleName(name)
        if snug:
            self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.offer(choices)

    def offer(self, choices: Choices, chosen: str | None = None) -> None:
        self.clear()
        for value in choices:
            self.addItem(choices[value] if isinstance(choices, Mapping) else value, value)
        if chosen is not None:
            self.choose(chosen)

    def choose(self, value: str) -> None:
        self.setCurrentIndex(self.findData(value))


class ElidedLabel(QLabel):
    """One line of plain text that takes whatever width it is given, and ends in … if it must."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class SearchLine(QLineEdit):
    """Leaves Ctrl+E to Export. On X11, Qt would take it for "go to the end of the line"."""

    def __init__(self, hint: str) -> None:
        super().__init__(placeholderText=hint, clearButtonEnabled=True)
        self.setAccessibleName(hint)

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_E:
            return False
        return super().event(event)
