"""A read-only table of text and numbers that sorts, and copies to a spreadsheet."""

import csv
import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import QTableView

from rgd_desktop.files.cells import never_a_formula
from rgd_desktop.reporting.columns import Column
from rgd_desktop.views.widgets.items import (
    LEFT,
    NO_PARENT,
    RIGHT,
    Index,
    rows_and_columns,
    selected_ranges,
)
from rgd_desktop.views.widgets.pieces import tooltip

_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.order: list[int] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def fill(self, columns: Sequence[Column]) -> None:
        self.beginResetModel()
        self.columns = columns
        self._put_in_order()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """The selection follows its rows. A reset would drop it, and tell no button so."""
        self.layoutAboutToBeChanged.emit()
        before, held, self._sorting = self.order, self.persistentIndexList(), (column, order)
        self._put_in_order()
        place = np.argsort(self.order).tolist()
        moved = [self.index(place[before[each.row()]], each.column()) for each in held]
        self.changePersistentIndexList(held, moved)
        self.layoutChanged.emit()

    def _put_in_order(self) -> None:
        order = np.arange(len(self.columns[0].cells) if self.columns else 0)
        by, direction = self._sorting
        if 0 <= by < len(self.columns):
            order = np.argsort(self.columns[by].sort_keys, kind="stable")
            order = order if direction == Qt.SortOrder.AscendingOrder else order[::-1]
        self.order = order.tolist()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.columns[index.column()].shown(self.order[index.row()])
        if role == _ALIGNMENT:
            return RIGHT if self.columns[index.column()].numeric else LEFT
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _DISPLAY:
            return column.header
        if role == _ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        return tooltip(column.help) if role == Qt.ItemDataRole.ToolTipRole else None


class Table(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setProperty("role", "listing")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    def show_columns(self, columns: Sequence[Column]) -> None:
        self._model.fill(columns)
        # Asking Qt to fit the contents would call into Python for every cell.
        width_of = self.fontMetrics().horizontalAdvance
        for place, column in enumerate(columns):
            width = max(width_of(column.header) + 26, width_of(column.longest) + 24)
            self.setColumnWidth(place, min(width, 320))

    def source_row(self, index: Index) -> int:
        """The row of the columns that a cell shows, however the table is sorted."""
        return self._model.order[index.row()]

    def copy(self) -> None:
        """Copy the selected cells, or everything if at most one is selected, with headers."""
        rows, columns = self._model.order, self._model.columns
        ranges = selected_ranges(self)
        if sum(each.width() * each.height() for each in ranges) > 1:
            down, across = rows_and_columns(ranges)
            rows, columns = [rows[k] for k in down], [columns[k] for k in across]
        _to_clipboard(columns, rows)

    def copy_all(self) -> None:
        _to_clipboard(self._model.columns, self._model.order)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering through Python takes the interpreter's lock once, and not for every cell.
        super().paintEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


def _copied(cell: str | float) -> str:
    if isinstance(cell, str):
        return never_a_formula(cell)
    return f"{cell:z.10g}" if math.isfinite(cell) else ""


def _to_clipboard(columns: Sequence[Column], rows: list[int]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(never_a_formula(column.header) for column in columns)
    writer.writerows([_copied(column.exact(row)) for column in columns] for row in rows)
    QGuiApplication.clipboard().setText(text.getvalue())
