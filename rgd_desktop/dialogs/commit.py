"""Commit units: the search as it goes, and its result beside the case's present commitment."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QShortcut
from PySide6.QtWidgets import QDoubleSpinBox, QHeaderView, QLayout, QSpinBox, QTableView, QWidget

from rgd_desktop.dialogs.diagnosis import DiagnosisDialog
from rgd_desktop.dialogs.edit import Edit, EditDialog
from rgd_desktop.files.problems import Severity
from rgd_desktop.files.schema import COMMITMENT
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.reporting import words
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.views.theme import colours
from rgd_desktop.views.widgets.banner import Banner
from rgd_desktop.views.widgets.items import NO_PARENT, Index
from rgd_desktop.views.widgets.layouts import STRETCH, add, hbox
from rgd_desktop.views.widgets.pieces import label, named, push_button, tooltip
from solver.arrays import Bools
from solver.commitment import GAP_CAVEAT, CommitOptions, CommitResult, commit
from solver.commitment.cautions import REPLACES
from solver.data.case import Case
from solver.data.result import Iteration, Status
from solver.words import counted

_Role = Qt.ItemDataRole
_IN_WIDGET = Qt.ShortcutContext.WidgetShortcut
_HEADLINES = {
    Status.OPTIMAL: ("good", "Committed"),
    Status.FEASIBLE: ("warning", "Committed, with a wider gap than asked for"),
    Status.INFEASIBLE: ("bad", "No commitment is enough"),
    Status.NO_SCHEDULE: ("warning", "Ended before a commitment was found"),
}


class CommitDialog(EditDialog):
    def __init__(self, parent: QWidget | None, tables: CaseTables, case: Case) -> None:
        title = " · ".join(filter(None, ["Commit units", Timetable.of(case).title]))
        super().__init__(parent, title, tables, case)
        self.resize(1240, 680)
        self.found: CommitResult | None = None
        self._if_stopped: CommitResult | None = None
        self.grid = _CommitmentGrid(self, case)
        self.warnings = Banner()
        self.view = _grid_view(self.grid)
        self.view.clicked.connect(self._switch)
        QShortcut(Qt.Key.Key_Space, self.view, self._switch_current).setContext(_IN_WIDGET)
        legend = "A filled cell is on, × is out of service, and + and − are changes to the case."
        editing = "Click a cell of the result, or press Space, to turn it on or off."
        key = label(f"{legend} {editing} {GAP_CAVEAT}", "muted", wrap=True)
        add(self.body, self._options(), self.warnings, (self.view, 1), key)
        self.stop_button = self.add_stop_button(self._stop)
        self.why_button = self.add_button("&Why not?", self._explain, "primary")
        self.solve_button = self.add_button("Use and &solve", lambda: self._use(True), "primary")
        self.use_button = self.add_button("&Use", lambda: self._use(False))
        self.add_button("Cancel", self.reject)
        self.worker.progressed.connect(self._show_progress)
        self.worker.succeeded.connect(self._show_result)
        self.worker.busy_changed.connect(self.again_button.setDisabled)
        self._search()

    def _options(self) -> QLayout:
        defaults = CommitOptions()
        self.gap = QDoubleSpinBox(suffix=" %", maximum=50, singleStep=0.1, value=100 * defaults.gap)
        self.rounds = QSpinBox(minimum=1, maximum=10, value=int(defaults.most_rounds))
        self.again_button = push_button("Search &again", self._search)
        gap = "The search ends once its cost is proven this close to the least."
        rounds = "After these it settles for a wider gap. Later ones are slower."
        fields = *named("&Gap", self.gap, gap), *named("&Rounds", self.rounds, rounds)
        return hbox(*fields, self.again_button, STRETCH)

    def _search(self) -> None:
        case = self.case
        options = CommitOptions(gap=self.gap.value() / 100, rounds=self.rounds.value())
        self._offer(None)
        self._if_stopped = None
        self.banner.say("info", "Committing the units", "Building the model…")
        self.worker.start(
            lambda job: commit(
                case, options, progress=job.report, so_far=job.report, stop=job.should_stop
            )
        )

    def _stop(self) -> None:
        """Answer at once with what is proven, and let HiGHS wind down out of sight."""
        if self._if_stopped is None:
            self.worker.stop()
        else:
            self.worker.abandon()
            self._show_result(self._if_stopped)

    def _show_progress(self, step: Iteration | CommitResult) -> None:
        if isinstance(step, CommitResult):
            self._if_stopped = step
            return
        detail = f"{step.stage}…"
        if step.upper_bound is not None and step.gap is not None:
            best = f"{words.money(step.upper_bound)}, within {words.percent(step.gap)} of the least"
            detail += f" The best so far costs {best}. Stop keeps it."
        self.banner.say("info", "Committing the units", detail)

    def _show_result(self, result: CommitResult) -> None:
        detail = result.message
        if result.cost is not None:
            starts = counted(result.starts, "start")
            detail += (
                f" An ordinary day costs {words.money(result.cost)}, with no-load and {starts}. "
                "The schedule's total is for the worst day, and will differ."
            )
        self.banner.say(*_HEADLINES[result.status], detail)
        self._offer(result)

    def _offer(self, result: CommitResult | None) -> None:
        self.found = result
        on = None if result is None else result.commitment
        impossible = result is not None and result.status is Status.INFEASIBLE
        self.grid.show_commitment(on)
        warnings = list(result.warnings if result else ())
        if any(
            note.table == COMMITMENT.name and note.severity is Severity.WARNING
            for note in self.tables.notes
        ):
            # The case's commitment is another day's, and the user has been told to replace it.
            warnings = [warning for warning in warnings if not warning.startswith(REPLACES)]
        self.warnings.say("warning", "Check before you use it", "\n".join(warnings))
        self.warnings.setVisible(bool(warnings))
        self.why_button.setVisible(impossible)
        for button in (self.solve_button, self.use_button):
            button.setEnabled(on is not None)
            button.setHidden(impossible)

    def _switch_current(self) -> None:
        self._switch(self.view.currentIndex())

    def _switch(self, index: Index) -> None:
        if self.found is None or not self.grid.switch(index):
            return
        if np.all(self.grid.found == self.found.commitment):
            self._show_result(self.found)
        else:
            detail = "It is no longer proven to cover the band or to keep the minimum times."
            self.banner.say("warning", "Edited by hand", detail)

    def _use(self, solve: bool) -> None:
        if (on := self.grid.found) is not None:
            tables = self.tables.with_series("Commitment", self.case.units.names, on)
            self.answer(Edit("Commit units", tables, solve))

    def _explain(self) -> None:
        if edit := DiagnosisDialog(self, self.tables, self.case, any_commitment=True).ask():
            self.answer(edit)


class _CommitmentGrid(QAbstractTableModel):
    """Units down, periods across. Until there is a result, it shows the case's own, faintly."""

    def __init__(self, parent: QWidget, case: Case) -> None:
        super().__init__(parent)
        self._case, self._in_service = case, case.by_period("units", "in_service")
        self._day = Timetable.of(case)
        self.found: Bools | None = None

    def show_commitment(self, on: Bools | None) -> None:
        self.beginResetModel()
        self.found = None if on is None else on.copy()
        self.endResetModel()

    def switch(self, index: Index) -> bool:
        """False if the cell cannot change."""
        place = index.row(), index.column()
        if self.found is None or not index.isValid() or not self._in_service[place]:
            return False
        self.found[place] ^= True
        self.dataChanged.emit(index, index)
        return True

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self._case.units)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return self._case.periods

    def headerData(self, section: int, way: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        if way == Qt.Orientation.Vertical:
            return self._case.units.names[section]
        return f"{section + 1}\n{self._day.clock(section)}".strip()

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        place = index.row(), index.column()
        was_on = self._case.commitment[place]
        on = was_on if self.found is None else self.found[place]
        if role == _Role.DisplayRole:
            return "×" if not self._in_service[place] else "" if on == was_on else "−+"[int(on)]
        if role == _Role.BackgroundRole and on:
            return QColor(colours().border if self.found is None else colours().accent)
        if role == _Role.ForegroundRole and on:
            return QColor(colours().on_accent)
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role in (_Role.ToolTipRole, _Role.AccessibleTextRole):
            when = words.period_name(self._case, place[1])
            state = "on" if on else "off" if self._in_service[place] else "out of service"
            text = f"{self._case.units.names[place[0]]}, {when}: {state}"
            return tooltip(text) if role == _Role.ToolTipRole else text
        return None


def _grid_view(grid: _CommitmentGrid) -> QTableView:
    view = QTableView()
    view.setModel(grid)
    view.setSelectionMode(QTableView.SelectionMode.NoSelection)
    view.setTabKeyNavigation(False)
    view.horizontalHeader().setMinimumSectionSize(view.fontMetrics().horizontalAdvance("00:00") + 8)
    view.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 2px 0; }")
    view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    # Any lower, and the header's padding cuts the underscores off names such as 101_CT_1.
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 10)
    return view
