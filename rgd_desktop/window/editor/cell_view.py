"""The grid of cells, with a spreadsheet's keys."""

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QTableView, QWidget

from rgd_desktop.views.widgets.items import rows_and_columns, selected_ranges
from rgd_desktop.window.editor.table_model import TableModel

# More than a screen holds, and few enough to measure again after each edit.
_ROWS_MEASURED, _COLUMNS_MEASURED = 20, 30
_WIDEST = 300


class Grid(QTableView):
    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cells = TableModel(self)
        self.setModel(self.cells)
        self.setAccessibleName("Cells")
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setTabKeyNavigation(False)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
        margin = self.verticalHeader()
        margin.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        margin.setFixedWidth(self.fontMetrics().horizontalAdvance("000000") + 16)
        self.horizontalScrollBar().valueChanged.connect(self._follow_scrolling)
        self.cells.modelReset.connect(self._fit_columns)
        self.cells.redrawn.connect(self._redraw)

    @property
    def position(self) -> tuple[int, int]:
        return max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)

    def selection(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that hold a selected cell."""
        rows, columns = rows_and_columns(selected_ranges(self))
        return rows, [column for column in columns if column < len(self.cells.table.columns)]

    def selected_cells(self) -> list[tuple[int, int]]:
        return [
            (row, column)
            for each in selected_ranges(self)
            for row in range(each.top(), each.bottom() + 1)
            for column in range(each.left(), min(each.right() + 1, len(self.cells.table.columns)))
        ]

    def go_to(self, row: int, column: int) -> None:
        last_row, last_column = self.cells.rowCount() - 1, self.cells.columnCount() - 1
        index = self.cells.index(min(row, last_row), min(column, last_column))
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def finish_typing(self) -> None:
        if (box := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(box)
            self.closeEditor(box, QAbstractItemDelegate.EndEditHint.NoHint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.state() != QTableView.State.EditingState:
            self._step_down()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.cells.holds_switches and self.indexAt(event.position().toPoint()).column() > 0:
            self.switched.emit()
        else:
            super().mouseDoubleClickEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes along the row, and leaves the grid at its end: Qt's own would never leave."""
        row, column = self.position
        column += 1 if forward else -1
        in_row = self.currentIndex().isValid() and 0 <= column < len(self.cells.table.columns)
        if not (in_row and self.hasFocus()):
            return super().focusNextPrevChild(forward)
        self.go_to(row, column)
        return True

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._step_down()

    def _redraw(self) -> None:
        for column in range(min(self.cells.columnCount(), _COLUMNS_MEASURED)):
            self.setColumnWidth(column, max(self.columnWidth(column), self._width_of(column)))
        self.viewport().update()
        self.verticalHeader().viewport().update()

    def _step_down(self) -> None:
        row, column = self.position
        self.go_to(row + 1, column)

    def _follow_scrolling(self, first_column: int) -> None:
        self.cells.put_names_in_margin(first_column > 0)

    def _fit_columns(self) -> None:
        """Qt's own fitting reads every row, which takes seconds on a large grid."""
        cells, width_of = self.cells, self.fontMetrics().horizontalAdvance
        header = self.horizontalHeader()
        explains = cells.table.name == "Settings"
        self.setWordWrap(explains)
        lines = 2 if explains else 1
        self.verticalHeader().setDefaultSectionSize(lines * self.fontMetrics().height() + 8)
        header.setStretchLastSection(explains)
        header.setDefaultSectionSize(width_of("00000.00000") + 16)
        for column in range(min(cells.columnCount(), _COLUMNS_MEASURED)):
            self.setColumnWidth(column, self._width_of(column))

    def _width_of(self, column: int) -> int:
        cells = self.cells
        rows = range(min(cells.rowCount(), _ROWS_MEASURED))
        least = "00" if cells.holds_switches else "0000000"
        texts = [cells.title(column), least, *(cells.shown(row, column) for row in rows)]
        return min(max(map(self.fontMetrics().horizontalAdvance, texts)) + 20, _WIDEST)
