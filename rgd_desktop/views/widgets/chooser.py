"""A button that drops down a searchable list of farms or units to tick."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QPushButton, QWidgetAction

from rgd_desktop.views.widgets.layouts import hbox, panel, vbox
from rgd_desktop.views.widgets.pieces import SearchLine, push_button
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
        self.search, self.list = SearchLine(f"Find a {noun}"), QListWidget()
        self.all_button = push_button("All", lambda: self._tick_only(self._found()))
        self.none_button = push_button("None", lambda: self._tick_only([]))
        self.list.setUniformItemSizes(True)
        self.setToolTip(f"Choose the {noun}s that the charts show")
        self.setMenu(self._make_menu())
        self.search.textChanged.connect(self._fill)
        self.list.itemChanged.connect(self._take_tick)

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

    def _tick_only(self, names: list[str]) -> None:
        self._choose(set(names))
        self._fill()

    def _choose(self, names: set[str]) -> None:
        self._ticked = names
        self._describe()
        self.changed.emit()

    def _describe(self) -> None:
        everything = counted(len(self._names), self._noun)
        some = len(self._ticked) < len(self._names)
        self.setText(f"{len(self._ticked):,} of {everything}" if some else everything)
