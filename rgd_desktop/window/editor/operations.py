"""The editor's commands: each turns the selection into one edit that can be undone."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog, QPlainTextEdit

from rgd_desktop.document import clipboard, edits, periods, references
from rgd_desktop.document.open_case import Checked
from rgd_desktop.document.references import EditError
from rgd_desktop.files.cells import is_no
from rgd_desktop.files.schema import BUSES, SHEETS
from rgd_desktop.files.tables import CaseTables, Table
from rgd_desktop.views.widgets.messages import is_accepted
from rgd_desktop.window.editor.cell_view import Grid
from rgd_desktop.window.session import Session
from solver.data.size_limits import MOST_PERIODS

_Details = ParamSpec("_Details")
_SheetEdit = Callable[Concatenate[CaseTables, str, _Details], CaseTables]
_PERIODS = (
    "Periods in the day. Every time series is cut to this length,\n"
    "or lengthened with copies of its last period."
)
_TOTALS = (
    "Total demand in MW, one period a line. Type it, or paste it from a spreadsheet.\n"
    "Each bus keeps its share, and the day gets as many periods as there are numbers."
)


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
        self._edit_sheet("Paste", clipboard.pasted, text, cells)

    def clear(self) -> None:
        self._edit_sheet("Clear", edits.with_texts, dict.fromkeys(self._grid.selected_cells(), ""))

    def add_row(self) -> None:
        """After the selection, or else at the foot."""
        rows, _ = self._grid.selection()
        at = rows[-1] + 1 if rows else self._grid.cells.rowCount()
        if self._edit_sheet("Add a row", edits.with_rows_added, at):
            self._start_typing_at(at, 1)

    def remove_rows(self) -> None:
        self._edit_sheet("Remove rows", edits.without_rows, self._grid.selection()[0])

    def add_column(self) -> None:
        name = self._ask_column()
        if name is not None and self._edit_sheet("Add a column", edits.with_column_added, name):
            self._start_typing_at(0, self._grid.cells.columnCount() - 1)

    def rename_column(self) -> None:
        _, column = self._grid.position
        if column == 0 or not SHEETS[self._sheet].is_series:
            return
        if (name := self._ask_column(self._grid.cells.title(column))) is not None:
            self._edit_sheet("Rename a column", edits.with_column_renamed, column, name)

    def remove_columns(self) -> None:
        _, columns = self._grid.selection()
        self._edit_sheet("Remove columns", references.without_series_columns, columns)

    def set_period_count(self) -> None:
        now = periods.period_count(self._tables)
        count, accepted = QInputDialog.getInt(self._grid, "Periods", _PERIODS, now, 1, MOST_PERIODS)
        if accepted:
            self.apply("Set periods", lambda t: periods.with_period_count(t, count, repeat=True))

    def set_total_demand(self) -> None:
        def change(tables: CaseTables) -> CaseTables:
            shown = "\n".join(f"{total:.10g}" for total in periods.total_demand(tables))
            dialog = QInputDialog(self._grid)
            dialog.setWindowTitle("Total demand")
            dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput)
            dialog.setLabelText(_TOTALS)
            dialog.setTextValue(shown)
            for box in dialog.findChildren(QPlainTextEdit):
                box.setTabChangesFocus(True)
            if not is_accepted(dialog) or dialog.textValue() == shown:
                return tables
            return periods.with_total_demand(tables, clipboard.numbers_in(dialog.textValue()))

        self.apply("Set total demand", change)

    def fill_in(self) -> None:
        sheet = self._sheet
        if sheet == BUSES.name:
            self.apply("Fill in", references.with_buses_listed)
            return

        def start(checked: Checked) -> None:
            self.apply("Fill in", lambda t: periods.with_series_started(t, sheet, checked.case))

        self._session.with_checked(start)

    def drop_series(self) -> None:
        empty = Table(self._sheet, self._grid.cells.table.columns[:1])
        self.apply("Leave out", lambda tables: tables.with_table(empty))

    def use_band(self) -> None:
        self.apply("Use the Band setting", periods.with_band_in_use)

    def edit_span(self, row: int | None = None) -> None:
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
        self._edit_sheet("Switch", edits.with_texts, texts)

    def _ask_column(self, present: str = "") -> str | None:
        tables, series = self._tables, self._sheet
        taken = set(tables[series].columns)
        names = [name for name in references.columns_for(tables, series) if name not in taken]
        question = f"The {SHEETS[series].noun} that this column is for:"
        offered = [present, *names] if present else names or [""]
        name, accepted = QInputDialog.getItem(self._grid, series, question, offered)
        return name if accepted else None

    def _edit_sheet(
        self,
        verb: str,
        change: _SheetEdit[_Details],
        *args: _Details.args,
        **named: _Details.kwargs,
    ) -> bool:
        return self.apply(verb, lambda tables: change(tables, self._sheet, *args, **named))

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
