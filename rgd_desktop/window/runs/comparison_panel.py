"""The choice of two runs, and what differs between them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from rgd_desktop.document.runs import Run
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.widgets.pieces import label
from rgd_desktop.views.widgets.table import Table
from rgd_desktop.window.runs.comparison import Comparison, compare
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell.placement import remembered_splitter
from rgd_desktop.worker import Worker
from solver.words import counted

_TOO_FEW = "Change something and solve again, or open an exported schedule, to compare two runs."


class ComparisonPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._runs: list[Run] = []
        self.before, self.after = QComboBox(), QComboBox()
        self.inputs, self.costs, self.caps = Table(), Table(), ChartFrame()
        self._inputs_title = label(role="heading")
        self._content, self._too_few = QWidget(), label(_TOO_FEW, "muted", wrap=True)
        self._worker = Worker(self)
        self._worker.succeeded.connect(self._show_comparison)
        self._worker.failed.connect(session.failed)
        self._arrange()
        self.before.activated.connect(self._compare)
        self.after.activated.connect(self._compare)

    def offer(self, runs: list[Run]) -> None:
        """List these runs, and compare the last two."""
        self._runs = runs
        self._content.setVisible(len(runs) > 1)
        self._too_few.setVisible(len(runs) <= 1)
        for box in (self.before, self.after):
            box.clear()
            box.addItems([f"{run.name} · {run.case_title}" for run in runs])
        if len(runs) > 1:
            self.choose(runs[-2], runs[-1])

    def choose(self, before: Run, after: Run) -> None:
        self.before.setCurrentIndex(self._runs.index(before))
        self.after.setCurrentIndex(self._runs.index(after))
        self._compare()

    def _compare(self) -> None:
        before, after = (self._runs[box.currentIndex()] for box in (self.before, self.after))
        self._worker.start(lambda _: compare(before, after))

    def _show_comparison(self, comparison: Comparison) -> None:
        changes = len(comparison.inputs[0].cells)
        title = f"{counted(changes, 'change')} in the inputs" if changes else "The same inputs"
        self._inputs_title.setText(title)
        self.inputs.show_columns(comparison.inputs)
        self.costs.show_columns(comparison.costs)
        self.caps.show_chart(comparison.caps)

    def _arrange(self) -> None:
        choice = QHBoxLayout()
        for text, box in (("Compare", self.before), ("with", self.after)):
            box.setAccessibleName(text)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMaximumWidth(280)
            choice.addWidget(label(text))
            choice.addWidget(box)
        choice.addStretch()
        tables, splitter = QWidget(), QSplitter()
        left, content, whole = QVBoxLayout(tables), QVBoxLayout(self._content), QVBoxLayout(self)
        left.addLayout(choice)
        left.addWidget(self.costs, 2)
        left.addWidget(self._inputs_title)
        left.addWidget(self.inputs, 1)
        splitter.addWidget(tables)
        splitter.addWidget(self.caps)
        content.addWidget(remembered_splitter(splitter, "comparison", [600, 740]))
        whole.addWidget(self._content)
        whole.addWidget(self._too_few, 0, Qt.AlignmentFlag.AlignTop)
        for layout in (left, content, whole):
            layout.setContentsMargins(0, 0, 0, 0)
