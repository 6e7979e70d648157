"""The coloured strip in which a page or a dialog says how its work stands."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel

from rgd_desktop.views.theme import icon, set_role
from rgd_desktop.views.widgets.pieces import label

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
