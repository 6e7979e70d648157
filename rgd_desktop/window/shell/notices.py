"""Banners across the top of the window, for offers that must not interrupt."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QFrame, QPushButton

from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.pieces import label


class Notice(QFrame):
    """Hidden until it has something to say. `choices` maps each button's text to its effect."""

    def __init__(self, tone: str, choices: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self.label = label(wrap=True)
        self.buttons = {name: QPushButton(name) for name in choices}
        banner = QFrame()
        banner.setProperty("role", tone)
        for name, button in self.buttons.items():
            button.clicked.connect(choices[name])
        hbox((self.label, 1), *self.buttons.values(), on=banner, margins=(12, 5, 6, 5))
        vbox(banner, on=self, margins=(9, 6, 9, 0))
        self.hide()

    def say(self, text: str) -> None:
        """Show this text. An empty one hides the notice."""
        self.label.setText(text)
        self.setVisible(bool(text))
