"""The editor's commands: each turns the selection into one edit that can be undone."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from rgd_desktop.document import clipboard, edits, elements, periods
from rgd_desktop.document.elements import EditError
from rgd_desktop.document.state import Checked
from rgd_desktop.files.cells import is_no
from rgd_desktop.files.schema import BUSES, SHEETS
from rgd_desktop.files.tables import CaseTables, Table
from rgd_desktop.window.editor import prompts
from rgd_desktop.window.editor.cell_view import Grid
from rgd_desktop.window.session import Session


class Operations(QObject):
    refused = Signal(str)

    def __init__(self, session: Session, grid: Grid) -> None:
        super().__init__(grid)
        self._session, self._grid = session, grid
        grid.cells.typed_in.connect(self._type)
        grid.switched.connect(self.switch)

    @property
    def _sheet(self) -> str:
        return self._grid.cells.table.name

    @property
    def _tables(self) -> CaseTables:
        return self._session.tables() or CaseTables()

    def copy(self, *, headers: bool = False) -> None:
        table, (rows, columns) = self._tables[self._sheet], self._grid.selection()
        if rows and columns:
            text = clipboard.copied_text(table, rows, columns, headers=headers)
            QGuiApplication.clipboard().setText(text)

    def cut(self) -> None:
        self.copy()
        self.clear()

    def paste(self) -> None:
        text, cells = QGuiApplication.clipboard().text(), self._grid.selected_cells() or [(0, 0)]
        self.apply("Paste", lambda tables: clipboard.pasted(tables, self._sheet, text, cells))

    def clear(self) -> None:
        blanks = dict.fromkeys(self._grid.selected_cells(), "")
        self.apply("Clear", lambda tables: edits.with_texts(tables, self._sheet, blanks))

    def add_row(self) -> None:
        """After the selection, or else at the foot."""
        rows, _ = self._grid.selection()
        at = rows[-1] + 1 if rows else self._grid.cells.rowCount()
        if self.apply("Add a row", lambda t: edits.with_rows_added(t, self._sheet, at)):
            self._start_typing_at(at, 1)

    def remove_rows(self) -> None:
        rows, _ = self._grid.selection()
        self.apply("Remove rows", lambda tables: edits.without_rows(tables, self._sheet, rows))

    def add_column(self) -> None:
        name = prompts.ask_column(self._grid, self._tables, self._sheet)
        if name is not None and self.apply(
            "Add a column", lambda tables: edits.with_column_added(tables, self._sheet, name)
        ):
            self._start_typing_at(0, self._grid.cells.columnCount() - 1)

    def rename_column(self) -> None:
        _, column = self._grid.position
        if column == 0 or not SHEETS[self._sheet].is_series:
            return
        title = self._grid.cells.title(column)
        name = prompts.ask_column(self._grid, self._tables, self._sheet, title)
        if name is not None:
            self.apply(
                "Rename a column", lambda t: edits.with_column_renamed(t, self._sheet, column, name)
            )

    def remove_columns(self) -> None:
        _, columns = self._grid.selection()
        self.apply(
            "Remove columns", lambda t: elements.without_series_columns(t, self._sheet, columns)
        )

    def set_period_count(self) -> None:
        count = prompts.ask_period_count(self._grid, periods.period_count(self._tables))
        if count is not None:
            self.apply("Set periods", lambda t: periods.with_period_count(t, count, repeat=True))

    def set_total_demand(self) -> None:
        def change(tables: CaseTables) -> CaseTables:
            totals = prompts.ask_totals(self._grid, periods.total_demand(tables))
            return tables if totals is None else periods.with_total_demand(tables, totals)

        self.apply("Set total demand", change)

    def fill_in(self) -> None:
        sheet = self._sheet
        if sheet == BUSES.name:
            self.apply("Fill in", elements.with_buses_listed)
            return

        def start(checked: Checked) -> None:
            self.apply("Fill in", lambda t: periods.with_series_started(t, sheet, checked.case))

        self._session.with_checked(start)

    def drop_series(self) -> None:
        empty = Table(self._sheet, self._grid.cells.table.columns[:1])
        self.apply("Leave out", lambda tables: tables.with_table(empty))

    def use_band(self) -> None:
        self.apply("Use the Band setting", periods.with_band_in_use)

    def add_span(self) -> None:
        self.edit_span(None)

    def edit_span(self, row: int | None) -> None:
        """Open a row of Changes or Pins, or a new one, in its form."""
        from rgd_desktop.dialogs.span import SpanDialog

        tables = self._tables
        table, dialog = tables[self._sheet], SpanDialog(self._grid, tables, SHEETS[self._sheet])
        if row is not None:
            dialog.show_row(table.rows[row])
        if cells := dialog.ask():
            at = len(table.rows) if row is None else row
            edited = table.with_cells({(at, column): cell for column, cell in enumerate(cells)})
            self.apply("Add a row" if row is None else "Edit", lambda t: t.with_table(edited))
            self._grid.go_to(at, 0)

    def switch(self) -> None:
        """Turn the selected units off if they are all on, and otherwise on."""
        rows = self._grid.cells.table.rows
        cells = [(row, column) for row, column in self._grid.selected_cells() if column]
        is_on = not any(is_no(rows[row][column]) for row, column in cells)
        texts = dict.fromkeys(cells, "0" if is_on else "1")
        self.apply("Switch", lambda tables: edits.with_texts(tables, self._sheet, texts))

    def _start_typing_at(self, row: int, column: int) -> None:
        self._grid.go_to(row, column)
        self._grid.setFocus()

    def _type(self, row: int, column: int, text: str) -> None:
        if document := self._session.document:
            texts = {(row, column): text}
            self.apply("Edit", lambda t: edits.with_texts(t, self._sheet, texts), document.tables)

    def apply(
        self, verb: str, change: Callable[[CaseTables], CaseTables], base: CaseTables | None = None
    ) -> bool:
        before = base or self._tables
        try:
            after = change(before)
        except EditError as error:
            self.refused.emit(str(error))
            return False
        if after != before:
            self._session.edit(f"{verb} ({self._sheet})", after)
        return True
