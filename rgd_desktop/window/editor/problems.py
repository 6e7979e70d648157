"""The list of a case's problems. Choosing one leads to its cell."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from rgd_desktop.files.problems import Problem, tally
from rgd_desktop.views.widgets.items import MOST_PROBLEMS_LISTED, ProblemList
from rgd_desktop.views.widgets.layouts import vbox
from rgd_desktop.views.widgets.pieces import label


class ProblemPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: tuple[Problem, ...] = ()
        self.heading = label("No problems", "heading")
        self.items = ProblemList("Problems")
        self.items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.items.setSpacing(2)
        self.items.setIconSize(QSize(16, 16))
        self.items.itemClicked.connect(self._choose)
        self.items.itemActivated.connect(self._choose)
        vbox(self.heading, self.items, on=self, margins=0, spacing=4)

    def show_problems(self, problems: tuple[Problem, ...]) -> None:
        if problems == self.problems:
            return
        self.problems = problems
        self.heading.setText(_summary(problems))
        self.items.show_problems(problems)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.problems[self.items.row(item)])


def _summary(problems: tuple[Problem, ...]) -> str:
    most = MOST_PROBLEMS_LISTED
    listed = f" (the first {most} are listed)" if len(problems) > most else ""
    return (tally(problems) or "No problems") + listed
