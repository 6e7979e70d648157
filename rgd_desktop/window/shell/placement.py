"""The window's size, place and splitters, remembered between sessions."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QSplitter, QWidget

from rgd_desktop.preferences import preferences

_FIRST_SIZE = (1366, 820)


def restore_geometry(window: QWidget) -> None:
    if window.restoreGeometry(_remembered("window")):
        return
    room = window.screen().availableSize()
    window.resize(min(room.width(), _FIRST_SIZE[0]), min(room.height(), _FIRST_SIZE[1]))
    if room.height() < _FIRST_SIZE[1] + 60:
        window.setWindowState(Qt.WindowState.WindowMaximized)


def remember_geometry(window: QWidget) -> None:
    preferences().setValue("layout/window", window.saveGeometry())


def remembered_splitter(name: str, sizes: dict[QWidget, int], across: bool = False) -> QSplitter:
    """`sizes` has its parts, each with the size that it starts with."""
    splitter = QSplitter(Qt.Orientation.Horizontal if across else Qt.Orientation.Vertical)
    for part in sizes:
        splitter.addWidget(part)
    if not splitter.restoreState(_remembered(name)):
        splitter.setSizes(list(sizes.values()))
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    splitter.splitterMoved.connect(
        lambda: preferences().setValue(f"layout/{name}", splitter.saveState())
    )
    return splitter


def _remembered(name: str) -> QByteArray:
    value = preferences().value(f"layout/{name}")
    return value if isinstance(value, QByteArray) else QByteArray()
