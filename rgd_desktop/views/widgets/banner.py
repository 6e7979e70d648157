"""The coloured strips that say how work stands, or make an offer without interrupting."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel

from rgd_desktop.views.theme import icon, set_role
from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.pieces import label, push_button

_ICONS = {"good": "ok", "warning": "warning", "bad": "error", "info": "info"}


class Banner(QFrame):
    def __init__(self, *, detail_beside: bool = False) -> None:
        super().__init__()
        self._icon, self.title, self.detail = QLabel(), label(role="heading"), label(wrap=True)
        self.detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid, (row, column) = QGridLayout(self), (0, 2) if detail_beside else (1, 1)
        grid.setContentsMargins(12, 7, 12, 7)
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._icon, 0, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.title, 0, 1, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.detail, row, column)
        grid.setColumnStretch(column, 1)

    def say(self, tone: str, title: str, detail: str) -> None:
        set_role(self, tone)
        self._icon.setPixmap(icon(_ICONS[tone]).pixmap(self.fontMetrics().height() + 2))
        self.title.setText(title)
        self.detail.setText(detail)


class Notice(QFrame):
    """Hidden until it has something to say. Each button has its effect, or None to close it."""

    def __init__(self, tone: str, choices: Mapping[str, Callable[[], object] | None]) -> None:
        super().__init__()
        self.label = label(wrap=True)
        self.buttons = {name: push_button(name, act or self.hide) for name, act in choices.items()}
        banner = QFrame()
        banner.setProperty("role", tone)
        hbox((self.label, 1), *self.buttons.values(), on=banner, margins=(12, 5, 6, 5))
        vbox(banner, on=self, margins=(9, 6, 9, 0))
        self.hide()

    def say(self, text: str) -> None:
        """Show this text. An empty one hides the notice."""
        self.label.setText(text)
        self.setVisible(bool(text))
