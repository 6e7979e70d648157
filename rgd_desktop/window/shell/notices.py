"""Banners across the top of the window, for offers that must not interrupt."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from rgd_desktop.views.widgets.pieces import label


class Notice(QFrame):
    """Hidden until it has something to say. `choices` maps each button's text to its effect."""

    def __init__(self, tone: str, choices: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self.label = label(wrap=True)
        self.buttons = {name: QPushButton(name) for name in choices}
        banner = QFrame()
        banner.setProperty("role", tone)
        row = QHBoxLayout(banner)
        row.setContentsMargins(12, 5, 6, 5)
        row.addWidget(self.label, 1)
        for name, button in self.buttons.items():
            button.clicked.connect(choices[name])
            row.addWidget(button)
        margins = QVBoxLayout(self)
        margins.setContentsMargins(9, 6, 9, 0)
        margins.addWidget(banner)
        self.hide()

    def say(self, text: str) -> None:
        """Show this text. An empty one hides the notice."""
        self.label.setText(text)
        self.setVisible(bool(text))


def column_of(*widgets: QWidget) -> QWidget:
    """The widgets one under another, edge to edge. The last takes the spare height."""
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for widget in widgets:
        column.addWidget(widget, int(widget is widgets[-1]))
    return holder
