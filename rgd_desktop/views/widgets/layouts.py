"""Rows and columns, each written as the list of its parts."""

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | int
"""A pair also gives its part a share of the spare room. A number alone is an empty share."""
Margins = int | tuple[int, int, int, int] | None
"""One for all sides, or left, top, right and bottom. None leaves them to the style."""

STRETCH = 0
"""Empty room that takes whatever no other part wants."""


def hbox(
    *parts: Part, on: QWidget | None = None, margins: Margins = None, spacing: int = -1
) -> QBoxLayout:
    """Side by side. With `on`, it becomes that widget's layout."""
    return _arranged(QHBoxLayout() if on is None else QHBoxLayout(on), parts, margins, spacing)


def vbox(
    *parts: Part, on: QWidget | None = None, margins: Margins = None, spacing: int = -1
) -> QBoxLayout:
    return _arranged(QVBoxLayout() if on is None else QVBoxLayout(on), parts, margins, spacing)


def add(box: QBoxLayout, *parts: Part) -> None:
    for each in parts:
        part, share = each if isinstance(each, tuple) else (each, 0)
        if isinstance(part, int):
            box.addStretch(part)
        elif isinstance(part, QLayout):
            box.addLayout(part, share)
        else:
            box.addWidget(part, share)


def panel(layout: QLayout) -> QWidget:
    """For where a widget is needed: in a splitter, in a scroll area, or to hide as one."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def _arranged(
    box: QBoxLayout, parts: tuple[Part, ...], margins: Margins, spacing: int
) -> QBoxLayout:
    if margins is not None:
        box.setContentsMargins(*(margins if isinstance(margins, tuple) else [margins] * 4))
    box.setSpacing(spacing)
    add(box, *parts)
    return box
