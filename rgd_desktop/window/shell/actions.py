"""Making a command that has its icon, key and tooltip."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from rgd_desktop.views import theme
from rgd_desktop.views.widgets.pieces import tooltip


def make_action(
    parent: QObject,
    text: str,
    act: Callable[[], object],
    keys: QKeySequence.StandardKey | str = "",
    icon: str = "",
    help: str = "",
) -> QAction:
    """`keys` is a standard key, or shortcuts with spaces between. A menu also gets the entry."""
    action = QAction(text, parent)
    if isinstance(parent, QMenu):
        parent.addAction(action)
    # Through a lambda, so that Qt's "checked" is not taken for an optional argument.
    action.triggered.connect(lambda: act())
    if icon:
        action.setIcon(theme.icon(icon))
    if isinstance(keys, str):
        action.setShortcuts([QKeySequence(each) for each in keys.split()])
    else:
        action.setShortcuts(keys)
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    explanation = help or action.toolTip()
    action.setToolTip(tooltip(f"{explanation} ({key})" if key else explanation))
    return action


def menu_text(text: str) -> str:
    """A user's text as a menu shows it, where & would otherwise mark a shortcut."""
    return text.replace("&", "&&")
