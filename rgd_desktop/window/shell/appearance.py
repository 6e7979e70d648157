"""The choice of theme, and its memory."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup

from rgd_desktop.preferences import preferences
from rgd_desktop.views.theme import apply_theme
from rgd_desktop.window.shell.actions import make_action

_THEMES = {"light": "&Light theme", "dark": "&Dark theme", "system": "Follow the &system's theme"}


def chosen_theme() -> str:
    name = str(preferences().value("theme", "system"))
    return name if name in _THEMES else "system"


def theme_actions(parent: QObject) -> list[QAction]:
    group = QActionGroup(parent)
    for name, text in _THEMES.items():
        action = group.addAction(make_action(group, text, partial(_choose, name)))
        action.setCheckable(True)
        action.setChecked(name == chosen_theme())
    return group.actions()


def _choose(name: str) -> None:
    preferences().setValue("theme", name)
    apply_theme(name)
