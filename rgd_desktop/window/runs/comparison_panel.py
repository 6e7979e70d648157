"""The choice of two runs, and what differs between them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from rgd_desktop.document.comparison import Comparison, compare
from rgd_desktop.document.runs import Entry
from rgd_desktop.reporting.chart import Chart
from rgd_desktop.views.chart.frame import ChartFrame
from rgd_desktop.views.widgets.layouts import add, hbox, panel, vbox
from rgd_desktop.views.widgets.pieces import ChoiceBox, label
from rgd_desktop.views.widgets.table import Table
from rgd_desktop.window.runs.archiving import Archiving
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell.placement import remembered_splitter
from rgd_desktop.worker import Worker
from solver.words import counted

_TOO_FEW = "Change something and solve again, or open an exported schedule, to compare two runs."
# The lists offer this many of the latest runs. Any other two are chosen in the table.
_MOST_OFFERED = 30
# Pixels: one long text, such as a path, must not push the other run out of sight.
_WIDEST_VALUE = 150


class ComparisonPanel(QWidget):
    def __init__(self, session: Session, archiving: Archiving) -> None:
        super().__init__()
        self._archiving = archiving
        self._charts: dict[str, Chart] = {}
        boxes = [ChoiceBox(name, snug=True) for name in ("Compare", "with", "by")]
        self.before, self.after, self.decision = boxes
        self.inputs, self.costs, self.frame = Table(), Table(), ChartFrame()
        self._inputs_title = label(role="heading")
        self._too_few = label(_TOO_FEW, "muted", wrap=True)
        self._worker = Worker(self, succeeded=self._show_comparison, failed=session.failed)
        self._arrange()
        self.before.activated.connect(self._compare)
        self.after.activated.connect(self._compare)
        self.decision.activated.connect(self._show_chart)

    def offer(self, entries: list[Entry]) -> None:
        """List these runs, and compare the first, which is the newest, with the one before it."""
        self._content.setVisible(len(entries) > 1)
        self._too_few.setVisible(len(entries) <= 1)
        for box in (self.before, self.after):
            box.clear()
            for entry in entries[:_MOST_OFFERED]:
                _place_in(box, entry)
        if len(entries) > 1:
            self.choose(entries[1], entries[0])

    def choose(self, before: Entry, after: Entry) -> None:
        for box, entry in ((self.before, before), (self.after, after)):
            box.setCurrentIndex(_place_in(box, entry))
        self._compare()

    def _compare(self) -> None:
        before, after = (self._archiving.loader(b.currentData()) for b in (self.before, self.after))
        self._worker.start(lambda _: compare(before(), after()))

    def _show_comparison(self, comparison: Comparison) -> None:
        changes = len(comparison.inputs[0].cells)
        title = f"{counted(changes, 'change')} in the inputs" if changes else "The same inputs"
        self._inputs_title.setText(title)
        self.inputs.show_columns(comparison.inputs)
        for side in (2, 3):
            self.inputs.setColumnWidth(side, min(self.inputs.columnWidth(side), _WIDEST_VALUE))
        self.costs.show_columns(comparison.costs)
        self._charts, chosen = comparison.charts, self.decision.currentText()
        self.decision.offer(self._charts.keys())
        self.decision.setCurrentText(chosen)
        self._show_chart()

    def _show_chart(self) -> None:
        self.frame.show_chart(self._charts[self.decision.currentText()])

    def _arrange(self) -> None:
        choice = hbox()
        for box in (self.before, self.after, self.decision):
            box.setMaximumWidth(210)
            add(choice, label(box.accessibleName()), box)
        choice.addStretch()
        tables = vbox(choice, (self.costs, 2), self._inputs_title, (self.inputs, 1), margins=0)
        sides = {panel(tables): 700, self.frame: 640}
        self._content = remembered_splitter("comparison", sides, across=True)
        self._too_few.setAlignment(Qt.AlignmentFlag.AlignTop)
        vbox(self._content, self._too_few, on=self, margins=0)


def _place_in(box: ChoiceBox, entry: Entry) -> int:
    if box.findData(entry.number) < 0:
        box.addItem(f"{entry.name} · {entry.label or entry.day or entry.case_title}", entry.number)
    return box.findData(entry.number)
