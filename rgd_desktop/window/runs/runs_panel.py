"""The Runs tab: the list of this session's solves, over the comparison of two of them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from rgd_desktop.document.differences import option_words
from rgd_desktop.document.runs import Run
from rgd_desktop.reporting import words
from rgd_desktop.views.widgets.pieces import tooltip
from rgd_desktop.views.widgets.table import Column, Table
from rgd_desktop.window.runs.comparison import headline_columns
from rgd_desktop.window.runs.comparison_panel import ComparisonPanel
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell.placement import remembered_splitter


class RunsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._runs: list[Run] = []
        self.table, self.comparison = Table(), ComparisonPanel(session)
        self.show_button = _button("Show results", "Put this run's results in the other tabs.")
        self.restore_button = _button(
            "Restore inputs", "Put this run's inputs in the editor. Undo takes them out again."
        )
        self.remove_button = _button("Remove", "Forget the selected runs.")
        self._arrange()
        self.comparison.offer([])
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.table.activated.connect(self.show_button.click)
        self.show_button.clicked.connect(self._show_results)
        self.restore_button.clicked.connect(self._restore_inputs)
        self.remove_button.clicked.connect(self._remove)
        session.runs_changed.connect(self._refresh)
        session.changed.connect(self._enable_buttons)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        runs = list(self._session.runs)
        if self.isVisible() and (runs != self._runs or not runs):
            self._runs = runs
            self.table.show_columns(_columns(runs))
            self.table.selectRow(len(runs) - 1)
            self.comparison.offer(runs)
        self._enable_buttons()

    def _selected(self) -> list[Run]:
        rows = map(self.table.source_row, self.table.selectionModel().selectedRows())
        return [self._runs[row] for row in sorted(rows)]

    def _follow_selection(self) -> None:
        if len(selected := self._selected()) == 2:
            self.comparison.choose(*selected)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        selected, document = self._selected(), self._session.document
        usable = document is not None and document.solving is None and len(selected) == 1
        self.show_button.setEnabled(usable)
        self.restore_button.setEnabled(usable)
        self.remove_button.setEnabled(bool(selected))

    def _show_results(self) -> None:
        self._session.show_run(self._selected()[0])
        self._session.view_state.view_requested.emit("overview")

    def _restore_inputs(self) -> None:
        run = self._selected()[0]
        self._session.edit(f"Restore the inputs of {run.name}", run.tables)
        self._session.show_run(run)
        self._session.announced.emit(f"The editor now holds the inputs of {run.name}.")

    def _remove(self) -> None:
        for run in self._selected():
            self._session.remove_run(run)

    def _arrange(self) -> None:
        self.table.setAccessibleName("Runs")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.table.horizontalHeader().setStretchLastSection(True)
        buttons, top = QVBoxLayout(), QWidget()
        for button in (self.show_button, self.restore_button, self.remove_button):
            buttons.addWidget(button)
        buttons.addStretch()
        row = QHBoxLayout(top)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.table, 1)
        row.addLayout(buttons)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(top)
        splitter.addWidget(self.comparison)
        QVBoxLayout(self).addWidget(remembered_splitter(splitter, "runs", [130, 480]))


def _button(text: str, explanation: str) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tooltip(explanation))
    return button


def _columns(runs: list[Run]) -> list[Column]:
    gaps = [run.result.gap for run in runs]
    return [
        Column("Run", [run.name for run in runs]),
        Column("Time", [f"{run.time:%H:%M:%S}" for run in runs]),
        Column("Case", [run.case_title for run in runs]),
        Column("Status", [words.headline(run.result).title for run in runs]),
        *headline_columns(runs),
        Column("Gap", [words.NO_VALUE if gap is None else words.percent(gap) for gap in gaps]),
        Column("Caps", [option_words(run.result.options)["Caps"] for run in runs]),
    ]
