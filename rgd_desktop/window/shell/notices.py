"""Banners across the top of the window, for offers that must not interrupt."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QFrame

from rgd_desktop.views.widgets.layouts import hbox, vbox
from rgd_desktop.views.widgets.pieces import label, push_button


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
