"""The coloured strip in which a dialog says how its work stands."""

from PySide6.QtWidgets import QFrame, QVBoxLayout

from rgd_desktop.views.theme import set_role
from rgd_desktop.views.widgets.pieces import label


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.detail = label(role="heading"), label(wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 8, 12, 8)
        column.setSpacing(2)
        column.addWidget(self.title)
        column.addWidget(self.detail)

    def say(self, tone: str, title: str, detail: str) -> None:
        set_role(self, tone)
        self.title.setText(title)
        self.detail.setText(detail)
