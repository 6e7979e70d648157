"""The editor's buttons, context menu and keys, each on offer only where it applies."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QToolBar

from rgd_desktop.files.schema import BAND_MODEL, BUSES, CHANGES, LOWER, SHEETS, UPPER, Kind
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.window.editor.cell_view import Grid
from rgd_desktop.window.editor.operations import Operations
from rgd_desktop.window.shell.actions import make_action

_Key = QKeySequence.StandardKey
_PERIODS = "Set the number of periods in the day."
_TOTAL_DEMAND = "Share a day's total demand among the buses."
_LEAVE_OUT = "Empty this table, so that its default applies."
_SWITCH = "Or double-click a cell."
_USE_BAND = "Leave out Lower, Upper and the Band model, which give the band in its place."


class EditorToolbar(QToolBar):
    def __init__(self, grid: Grid, do: Operations) -> None:
        super().__init__()
        self._grid = grid
        self.setIconSize(QSize(16, 16))
        self.setMinimumHeight(self.fontMetrics().height() + 14)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setStyleSheet("QToolBar { background: transparent; border: none; padding: 0; }")
        make = partial(make_action, grid)
        self.clipboard_actions = [
            make("Cu&t", do.cut, _Key.Cut),
            make("&Copy", do.copy, _Key.Copy, "copy"),
            make("Copy with &headers", lambda: do.copy(headers=True), "Ctrl+Shift+C"),
            make("&Paste", do.paste, _Key.Paste),
            make("C&lear", do.clear, _Key.Delete),
        ]
        self.add_row = make("Add row", do.add_row, "Ins", "add")
        self.remove_rows = make("Remove rows", do.remove_rows, "Ctrl+-", "remove")
        self.add_column = make("Add column…", do.add_column, icon="add")
        self.remove_columns = make("Remove columns", do.remove_columns, icon="remove")
        self.rename_column = make("Rename column…", do.rename_column)
        self.periods = make("Set periods…", do.set_period_count, help=_PERIODS)
        self.total_demand = make("Set total demand…", do.set_total_demand, help=_TOTAL_DEMAND)
        self.fill_in = make("Fill in", do.fill_in, "", "table", "Write out this table, to edit it.")
        self.leave_out = make("Leave out", do.drop_series, help=_LEAVE_OUT)
        self.add_span = make("Add…", do.edit_span, icon="add")
        self.switch = make("Switch on or off", do.switch, "Space", "commit", _SWITCH)
        self.use_band = make("Use Band (%)", do.use_band, icon="bands", help=_USE_BAND)
        self._has_edges = False
        rows, columns = [self.add_row, self.remove_rows], [self.add_column, self.remove_columns]
        whole = [self.periods, self.total_demand, self.fill_in, self.leave_out, self.use_band]
        self.addActions([self.add_span, self.switch, *rows, *columns, *whole])
        grid.addActions([*self.clipboard_actions, *rows, *columns, self.rename_column, self.switch])
        for action in grid.actions():
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        grid.horizontalHeader().sectionDoubleClicked.connect(do.rename_column)
        grid.selectionModel().selectionChanged.connect(self.refresh)
        grid.cells.modelReset.connect(self.refresh)
        self.offer_clipboard(False)

    def offer_clipboard(self, offered: bool) -> None:
        """The Edit menu has these too, and must not change a grid that cannot be seen."""
        for action in self.clipboard_actions:
            action.setEnabled(offered)

    def follow(self, tables: CaseTables) -> None:
        self._has_edges = any(tables[sheet].rows for sheet in (LOWER, UPPER, BAND_MODEL))
        self.refresh()

    def refresh(self) -> None:
        table = self._grid.cells.table
        sheet, (rows, columns) = SHEETS[table.name], self._grid.selection()
        in_use = bool(table.rows) or table.name == "Demand"
        series = sheet.is_series and in_use
        noun = "period" if sheet.is_series else "row"
        self.add_row.setText(f"Add {noun}")
        self.remove_rows.setText(f"Remove {noun}s")
        for action in (self.add_row, self.remove_rows):
            action.setVisible(series or not (sheet.is_series or table.name == "Settings"))
        for action in (self.add_column, self.remove_columns, self.rename_column, self.periods):
            action.setVisible(series)
        self.add_span.setVisible(bool(sheet.fields[0].choices))
        self.add_span.setText("Add an outage or change…" if sheet is CHANGES else "Add a pin…")
        self.switch.setVisible(series and sheet.kind is Kind.FLAG)
        self.use_band.setVisible(table.name == "Settings" and self._has_edges)
        self.total_demand.setVisible(table.name == "Demand")
        self.fill_in.setVisible(not in_use and (sheet.is_series or sheet is BUSES))
        self.leave_out.setVisible(series and not sheet.required)
        self.remove_rows.setEnabled(bool(rows))
        for action in (self.remove_columns, self.rename_column, self.switch):
            action.setEnabled(any(columns))
