"""What is about to be imported: a sheet's first rows as they are taken, and the totals."""

from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTextBrowser

from rgd_desktop.files.importers.blocks import Block
from rgd_desktop.files.importers.mapping import ColumnMapping, SheetMapping
from rgd_desktop.files.importers.roles import ELEMENT_SERIES
from rgd_desktop.files.periods import period_text
from rgd_desktop.files.problems import cell_name
from rgd_desktop.files.sheets import Rows
from rgd_desktop.views.theme import colours
from rgd_desktop.views.widgets.items import NO_PARENT, Index

_ROWS_SHOWN = 200  # Enough to recognise a sheet, which may hold a year of readings.


class PreviewModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self._rows: Rows = []
        self._titles: list[str] = []
        self._columns: tuple[ColumnMapping, ...] = ()

    def show_sheet(self, sheet: SheetMapping, rows: Rows, block: Block | None) -> None:
        """A sheet that is not read as a table is shown as it is."""
        self.beginResetModel()
        if block and sheet.columns:
            self._rows, self._columns = block.body.cells[:_ROWS_SHOWN].tolist(), sheet.columns
            named = zip(block.headers, sheet.columns, strict=True)
            self._titles = [f"{header[:28]}\n{_meaning(column)}" for header, column in named]
        else:
            self._rows, self._columns = rows[:_ROWS_SHOWN], ()
            self._titles = [cell_name(0, k)[:-1] for k in range(len(rows[0]) if rows else 0)]
        self.endResetModel()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_title = orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self._titles[section] if is_title else None

    def data(self, index: Index, role: int = 0) -> Any:
        column = self._columns[index.column()] if self._columns else None
        if role == Qt.ItemDataRole.DisplayRole:
            cell = self._rows[index.row()][index.column()]
            return f"{cell:.8g}" if isinstance(cell, float) else period_text(cell)[:60]
        if role == Qt.ItemDataRole.BackgroundRole and column and column.question:
            return QColor(colours().warning_fill)
        if role == Qt.ItemDataRole.ForegroundRole and column and not column.field:
            return QColor(colours().muted)
        return None


def _meaning(column: ColumnMapping) -> str:
    meaning = column.field or "left out"
    if column.field == ELEMENT_SERIES.title:
        meaning = column.name or "its series"
    return f"→ {meaning}{'?' if column.question else ''}"


class TotalsPanel(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Totals")
        self.setTabChangesFocus(True)

    def show_totals(self, totals: list[tuple[str, str]]) -> None:
        rows = (
            f'<tr><th align="left" style="white-space: nowrap; padding-right: 12px">{name}</th>'
            f"<td>{escape(text)}</td></tr>"
            for name, text in totals
        )
        self.setHtml(f'<table cellspacing="3">{"".join(rows)}</table>')
