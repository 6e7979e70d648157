"""A study's report on screen: its charts, its tables and its notes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QPlainTextEdit, QSplitter, QStackedWidget, QTabBar

from rgd_desktop.studies.report import Cell, Report
from rgd_desktop.studies.report import Table as StudyTable
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.widgets.layouts import panel, vbox
from rgd_desktop.views.widgets.table import Column, Table

_HEADER_LETTERS = 14
_ROWS_MEASURED = 50  # Each must be formatted to be measured, and a table may be long.


@dataclass(frozen=True, eq=False)
class _Figures(Column):
    """A column in which each cell has a format of its own."""

    formatted: Sequence[Cell] = ()

    @property
    def longest(self) -> str:
        sample = self.formatted[:_ROWS_MEASURED]
        return max((super().longest, *(cell.text for cell in sample)), key=len)

    def shown(self, row: int) -> str:
        return self.formatted[row].text

    def exact(self, row: int) -> str | float:
        is_text = self.formatted[row].item.decimals is None
        return self.shown(row) if is_text else super().exact(row)


class Results(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.report: Report | None = None
        self.frame, self.table = ChartFrame(), Table()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.chart_tabs, self.table_tabs = QTabBar(expanding=False), QTabBar(expanding=False)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.table)
        self._pages.addWidget(self.notes)
        self.setChildrenCollapsible(False)
        for tabs, content in ((self.chart_tabs, self.frame), (self.table_tabs, self._pages)):
            self.addWidget(panel(vbox(tabs, (content, 1), margins=0, spacing=2)))
        self.setSizes([4700, 5300])
        self.chart_tabs.currentChanged.connect(self._show_chart)
        self.table_tabs.currentChanged.connect(self._show_table)

    @property
    def table_index(self) -> int:
        """The table on show, or the first while the notes are."""
        return self.table_tabs.currentIndex() % max(self.table_tabs.count() - 1, 1)

    def show_report(self, report: Report) -> None:
        is_new = self.report is None or self.report.title != report.title
        self.report = report
        notes = "Warnings and notes" if report.warnings else "Notes"
        _set_tabs(self.chart_tabs, [chart.title.split(":")[0] for chart in report.charts], is_new)
        _set_tabs(self.table_tabs, [*(table.name for table in report.tables), notes], is_new)
        self.notes.setPlainText("\n\n".join([*report.warnings, *report.findings, *report.notes]))
        self.frame.parentWidget().setVisible(bool(report.charts))  # type: ignore[union-attr]
        self._show_chart()
        self._show_table()

    def _show_chart(self) -> None:
        if self.report is not None and self.report.charts:
            self.frame.show_chart(self.report.charts[self.chart_tabs.currentIndex()])

    def _show_table(self) -> None:
        tables, index = self.report.tables if self.report else (), self.table_tabs.currentIndex()
        self._pages.setCurrentWidget(self.table if index < len(tables) else self.notes)
        if index >= len(tables):
            return
        self._fill_table(_columns(tables[index]))
        self.table.setSortingEnabled(not tables[index].side_by_side)
        # The paper's tables each have a chart of the same name.
        for place in range(self.chart_tabs.count()):
            if self.chart_tabs.tabText(place) == tables[index].name:
                self.chart_tabs.setCurrentIndex(place)

    def _fill_table(self, columns: list[Column]) -> None:
        """Long headers take two lines, so that all the columns fit the window."""
        self.table.show_columns(columns)
        width_of = self.fontMetrics().horizontalAdvance
        for place, column in enumerate(columns):
            if "\n" in column.header:
                texts = [column.longest, *column.header.splitlines()]
                self.table.setColumnWidth(place, max(map(width_of, texts)) + 26)


def _set_tabs(tabs: QTabBar, titles: list[str], start_over: bool) -> None:
    with QSignalBlocker(tabs):
        while tabs.count() > len(titles):
            tabs.removeTab(tabs.count() - 1)
        while tabs.count() < len(titles):
            tabs.addTab("")
        for place, title in enumerate(titles):
            tabs.setTabText(place, title)
        if start_over:
            tabs.setCurrentIndex(0)


def _folded(title: str) -> str:
    spaces = [place for place, letter in enumerate(title) if letter == " "]
    if len(title) <= _HEADER_LETTERS or not spaces:
        return title
    middle = min(spaces, key=lambda place: abs(2 * place - len(title)))
    return f"{title[:middle]}\n{title[middle + 1 :]}"


def _columns(table: StudyTable) -> list[Column]:
    header, rows = table.grid()
    columns = []
    for title, cells in zip(map(_folded, header), zip(*rows, strict=True), strict=False):
        if all(cell.item.decimals is None for cell in cells):
            columns.append(Column(title, [cell.text for cell in cells]))
        else:
            numbers = [np.nan if item.decimals is None else value for value, item in cells]
            decimals = 2 if table.side_by_side else cells[0].item.decimals or 0
            columns.append(_Figures(title, np.array(numbers, float), decimals, formatted=cells))
    return columns
