"""A button that drops down a searchable list of farms or units to tick."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QWidgetAction,
)

from rgd_desktop.views.widgets.layouts import hbox, panel, vbox
from solver.words import counted

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Chooser(QPushButton):
    changed = Signal()

    def __init__(self, noun: str) -> None:
        super().__init__()
        self._noun = noun
        self.setProperty("role", "menu")
        self._names: tuple[str, ...] = ()
        self._ticked: set[str] = set()
        self.search, self.list = QLineEdit(), QListWidget()
        self.all_button, self.none_button = QPushButton("All"), QPushButton("None")
        self.search.setPlaceholderText(f"Find a {noun}")
        self.search.setClearButtonEnabled(True)
        self.list.setUniformItemSizes(True)
        self.setToolTip(f"Choose the {noun}s that the charts show")
        self.setMenu(self._make_menu())
        self.search.textChanged.connect(self._fill)
        self.list.itemChanged.connect(self._take_tick)
        self.all_button.clicked.connect(self._tick_found)
        self.none_button.clicked.connect(self._untick_all)

    @property
    def chosen(self) -> list[int]:
        return [k for k, name in enumerate(self._names) if name in self._ticked]

    def set_names(self, names: tuple[str, ...]) -> None:
        """The choice is kept for as long as the names stay the same."""
        if names != self._names:
            self._names, self._ticked = names, set(names)
        self.setEnabled(bool(names))
        self._describe()

    def _make_menu(self) -> QMenu:
        column = vbox(self.search, self.list, hbox(self.all_button, self.none_button))
        menu = QMenu(self)
        action = QWidgetAction(menu)
        action.setDefaultWidget(panel(column))
        menu.addAction(action)
        menu.aboutToShow.connect(self._fill)
        menu.aboutToShow.connect(self.search.setFocus)
        return menu

    def _found(self) -> list[str]:
        return [name for name in self._names if self.search.text().casefold() in name.casefold()]

    def _fill(self) -> None:
        self.list.clear()
        for name in self._found():
            item = QListWidgetItem(name)
            item.setCheckState(_TICKED if name in self._ticked else _UNTICKED)
            self.list.addItem(item)
        self.all_button.setText("Only these" if self.search.text() else "All")

    def _take_tick(self, item: QListWidgetItem) -> None:
        others = self._ticked - {item.text()}
        self._choose(others | {item.text()} if item.checkState() == _TICKED else others)

    def _tick_found(self) -> None:
        self._choose(set(self._found()))
        self._fill()

    def _untick_all(self) -> None:
        self._choose(set())
        self._fill()

    def _choose(self, names: set[str]) -> None:
        self._ticked = names
        self._describe()
        self.changed.emit()

    def _describe(self) -> None:
        everything = counted(len(self._names), self._noun)
        some = len(self._ticked) < len(self._names)
        self.setText(f"{len(self._ticked):,} of {everything}" if some else everything)
