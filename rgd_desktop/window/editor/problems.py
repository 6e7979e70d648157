"""The list of a case's problems. Choosing one leads to its cell."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from rgd_desktop.files.problems import Problem, Severity, tally
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets import label

_ICONS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "info"}
_MOST_LISTED = 200


class ProblemList(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: tuple[Problem, ...] = ()
        self.heading = label("No problems", "heading")
        self.items = QListWidget()
        self.items.setWordWrap(True)
        self.items.setAccessibleName("Problems")
        self.items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.items.setSpacing(2)
        self.items.setIconSize(QSize(16, 16))
        self.items.itemClicked.connect(self._choose)
        self.items.itemActivated.connect(self._choose)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.heading)
        column.addWidget(self.items)

    def show_problems(self, problems: tuple[Problem, ...]) -> None:
        if problems == self.problems:
            return
        self.problems = problems
        self.heading.setText(_summary(problems))
        self.items.clear()
        for problem in problems[:_MOST_LISTED]:
            text = f"{problem.place}: {problem.text}" if problem.place else problem.text
            self.items.addItem(QListWidgetItem(icon(_ICONS[problem.severity]), text))

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.problems[self.items.row(item)])


def _summary(problems: tuple[Problem, ...]) -> str:
    listed = f" (the first {_MOST_LISTED} are listed)" if len(problems) > _MOST_LISTED else ""
    return (tally(problems) or "No problems") + listed
