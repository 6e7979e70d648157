"""The archive as a list that can be searched, and the dialog that opens a run from it."""

from PySide6.QtCore import QItemSelectionModel, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from rgd_desktop.document.comparison import entry_columns
from rgd_desktop.document.runs import Entry
from rgd_desktop.views.widgets.layouts import vbox
from rgd_desktop.views.widgets.messages import Question
from rgd_desktop.views.widgets.pieces import SearchLine
from rgd_desktop.views.widgets.table import Table
from rgd_desktop.window.runs.archiving import Archiving

# More than anyone scrolls through, and few enough to list between two keystrokes.
_MOST_LISTED = 500
_WHOLE_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


class RunList(QWidget):
    refilled = Signal()
    selection_changed = Signal()

    def __init__(self, archiving: Archiving) -> None:
        super().__init__()
        self._archiving = archiving
        self.entries: list[Entry] = []
        self.search, self.table = SearchLine("Find runs"), Table()
        self.table.setAccessibleName("Runs")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.table.horizontalHeader().setStretchLastSection(True)
        vbox(self.search, self.table, on=self, margins=0)
        self.table.selectionModel().selectionChanged.connect(self.selection_changed)
        self.search.textChanged.connect(self._fill)
        archiving.listed.connect(self._fill)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()
        self._archiving.refresh()

    def selected(self) -> list[Entry]:
        rows = map(self.table.source_row, self.table.selectionModel().selectedRows())
        return [self.entries[row] for row in sorted(rows)]

    def _fill(self) -> None:
        if not self.isVisible():
            return
        everything, words = self._archiving.catalogue, self.search.text()
        hint = "Find by delivery date, name or case, such as: 2026-03 issued"
        if len(everything) > _MOST_LISTED:
            hint += f". The last {_MOST_LISTED} of {len(everything):,} runs are listed"
        self.search.setPlaceholderText(hint)
        found = everything.find(words)[:_MOST_LISTED]
        if found == self.entries and found:
            return
        # The selection stays through a renaming, and moves to the top when the list changes.
        is_same = [each.number for each in found] == [each.number for each in self.entries]
        chosen = {each.number for each in (self.selected() if is_same else found[:1])}
        self.table.clearSelection()
        self.entries = found
        self.table.show_columns(entry_columns(found))
        for index in (self.table.model().index(row, 0) for row in range(len(found))):
            if found[self.table.source_row(index)].number in chosen:
                self.table.selectionModel().select(index, _WHOLE_ROW)
        self.refilled.emit()


class PastRunDialog(Question):
    def __init__(self, archiving: Archiving, parent: QWidget) -> None:
        super().__init__(parent, "Open a past run", "Open")
        self.runs = RunList(archiving)
        self.accept_button.setEnabled(False)
        self.runs.table.activated.connect(self.accept_button.click)
        self.runs.selection_changed.connect(
            lambda: self.accept_button.setEnabled(len(self.runs.selected()) == 1)
        )
        vbox(self.runs, self.buttons, on=self)
        self.resize(1240, 460)
