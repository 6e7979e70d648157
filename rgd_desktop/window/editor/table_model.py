"""One table of the case, as Qt's item views want it."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from rgd_desktop.document.edits import exact_text, field_at, is_editable
from rgd_desktop.files.cells import is_no, label
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schema import SHEETS, UNITS, Kind, find_field
from rgd_desktop.files.tables import Table, make_table
from rgd_desktop.reporting.palette import mixed
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.views.theme import colours
from rgd_desktop.views.widgets.items import LEFT, NO_PARENT, RIGHT, Index
from rgd_desktop.views.widgets.pieces import tooltip

_Role = Qt.ItemDataRole
# Lighter than a selected cell, which has the accent colour itself.
_ON_SHADE = 0.35
_READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READABLE | Qt.ItemFlag.ItemIsEditable


class TableModel(QAbstractTableModel):
    """A blank shows, in grey, what it stands for. Settings has one more column, that explains."""

    typed_in = Signal(int, int, str)
    redrawn = Signal()
    """Stands in for dataChanged, which would overwrite what the user is typing."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = make_table(UNITS.name)
        self._problems: dict[tuple[int | None, int | None], Problem] = {}
        self._names_in_margin = False
        self._times: Timetable | None = None
        # Qt asks for seven roles of every cell that it paints, so the choice must be quick.
        self._roles = {
            int(_Role.DisplayRole): self.shown,
            int(_Role.EditRole): self._exact,
            int(_Role.TextAlignmentRole): self._alignment,
            int(_Role.ForegroundRole): self._ink,
            int(_Role.BackgroundRole): self._fill,
            int(_Role.ToolTipRole): self._help,
        }

    def show_table(self, table: Table) -> None:
        old = self.table
        if table is old:
            return
        if (table.name, table.columns, len(table.rows)) == (old.name, old.columns, len(old.rows)):
            self.table = table
            self.redrawn.emit()
        else:
            self.beginResetModel()
            self.table, self._problems = table, {}
            self.endResetModel()

    def mark(self, problems: Iterable[Problem]) -> None:
        """Colour the cells that have errors or warnings. The gravest must come first."""
        before, self._problems = self._problems, {}
        for problem in problems:
            if problem.table == self.table.name and problem.severity is not Severity.NOTE:
                self._problems.setdefault((problem.row, problem.column), problem)
        if self._problems != before:
            self.redrawn.emit()

    def show_times(self, times: Timetable | None) -> None:
        """A series has each period's clock time in its margin, in place of a second number."""
        times = times if times and times.by_clock else None
        if times != self._times:
            self._times = times
            self.redrawn.emit()

    def put_names_in_margin(self, wanted: bool) -> None:
        """Show each row's name in place of its number, for when the names are scrolled away."""
        if wanted != self._names_in_margin:
            self._names_in_margin = wanted
            self.redrawn.emit()

    @property
    def holds_switches(self) -> bool:
        return SHEETS[self.table.name].kind is Kind.FLAG

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.table.columns) + (self.table.name == "Settings")

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or self._explains(index.column()):
            return Qt.ItemFlag.ItemIsEnabled
        return _EDITABLE if is_editable(self.table, index.row(), index.column()) else _READABLE

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        answer = self._roles.get(role)
        return answer and answer(index.row(), index.column())

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self._exact(index.row(), index.column()):
            self.typed_in.emit(index.row(), index.column(), value)
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if role == _Role.DisplayRole and across:
            return self.title(section)
        if role == _Role.DisplayRole:
            times = self._times
            if times and SHEETS[self.table.name].is_series and self.rowCount() == times.periods:
                return times.clock(section)
            named = self._names_in_margin and section < len(self.table.rows)
            return label(self.table.rows[section][0]) if named else str(section + 1)
        if role == _Role.TextAlignmentRole:
            return self._alignment(0, section) if across else RIGHT
        if role == _Role.ToolTipRole and across:
            field = find_field(self.table.name, self.title(section))
            return tooltip(field.tooltip if field else SHEETS[self.table.name].help)
        return None

    def title(self, column: int) -> str:
        return "Meaning" if self._explains(column) else self.table.columns[column]

    def shown(self, row: int, column: int) -> str:
        cell = None if self._explains(column) else self.table.rows[row][column]
        if cell is not None:
            return cell if isinstance(cell, str) else f"{cell:.10g}"
        field = field_at(self.table, row, column)
        if field is None:
            return ""
        return field.help if self._explains(column) else field.blank

    def _explains(self, column: int) -> bool:
        return column >= len(self.table.columns)

    def _exact(self, row: int, column: int) -> str:
        return "" if self._explains(column) else exact_text(self.table.rows[row][column])

    def _alignment(self, row: int, column: int) -> Qt.AlignmentFlag:
        if column == 0 or self.table.name == "Settings":
            return LEFT
        field = field_at(self.table, row, column)
        return RIGHT if field is None or field.kind is Kind.NUMBER else LEFT

    def _ink(self, row: int, column: int) -> QColor | None:
        if self._explains(column):
            return QColor(colours().muted)
        return QColor(colours().disabled) if self.table.rows[row][column] is None else None

    def _fill(self, row: int, column: int) -> QColor | None:
        problem = self._problems.get((row, column))
        theme = colours()
        if problem is None:
            is_on = self.holds_switches and column and not is_no(self.table.rows[row][column])
            return QColor(mixed(theme.surface, theme.accent, _ON_SHADE)) if is_on else None
        return QColor(theme.bad_fill if problem.severity is Severity.ERROR else theme.warning_fill)

    def _help(self, row: int, column: int) -> str:
        if problem := self._problems.get((row, column)):
            return tooltip(problem.text)
        field = field_at(self.table, row, column)
        return tooltip(field.tooltip) if field else ""
