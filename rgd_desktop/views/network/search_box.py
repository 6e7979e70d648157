"""A box that finds an element of the grid by any part of its name."""

from PySide6.QtCore import QModelIndex, QStringListModel, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit

from rgd_desktop.reporting.element_reference import (
    Element,
    Kind,
    element_of,
    element_title,
    names_of,
)
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.pieces import SearchLine
from solver.data.case import Case

_MOST_MATCHES = 30
_ORDER = (Kind.FARM, Kind.UNIT, Kind.STORE, Kind.LINK, Kind.INTERFACE, Kind.BUS, Kind.LINE)


def find_elements(case: Case, text: str) -> list[Element]:
    """Whole names come first. A leading kind, such as `bus` or `line`, narrows the search."""
    wanted = text.strip().casefold()
    if not wanted:
        return []
    word, _, rest = wanted.partition(" ")
    matches = []
    for order, kind in enumerate(_ORDER):
        part = rest.strip() if word == kind and rest else wanted
        for names in (names_of(case, kind), case.buses.titles if kind is Kind.BUS else ()):
            found = sorted(
                (len(name), k) for k, name in enumerate(names) if part in name.casefold()
            )
            matches += [(size > len(part), order, kind, k) for size, k in found[:_MOST_MATCHES]]
    matches.sort(key=lambda match: match[:2])
    elements = dict.fromkeys(element_of(case, kind, index) for *_, kind, index in matches)
    return list(elements)[:_MOST_MATCHES]


class SearchBox(SearchLine):
    found = Signal(object)

    def __init__(self) -> None:
        super().__init__("Find a bus, line, unit or farm")
        self.case: Case | None = None
        self._matches: list[Element] = []
        self._titles = QStringListModel(self)
        self._popup = QCompleter(self._titles, self)
        self._popup.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._popup.setWidget(self)
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.textEdited.connect(self._suggest)
        self.returnPressed.connect(self._take_best)
        self._popup.activated[QModelIndex].connect(self._take)  # type: ignore[index]

    def _suggest(self, text: str) -> None:
        if (case := self.case) is not None:
            self._matches = find_elements(case, text)
            titles = [element_title(case, element) for element in self._matches]
            self._titles.setStringList(titles or ["Nothing has that name"] * bool(text.strip()))
            self._popup.complete()

    def _take_best(self) -> None:
        if self.case is not None and (matches := find_elements(self.case, self.text())):
            self.found.emit(matches[0])

    def _take(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self._matches):
            self.found.emit(self._matches[index.row()])
