"""What every table model and list of problems is built from."""

from collections.abc import Sequence

from PySide6.QtCore import QItemSelectionRange, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTableView

from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.views.theme import icon

Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
MOST_PROBLEMS_LISTED = 200  # The list is filled anew after each edit, and nobody reads more.

_ICONS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "info"}


def selected_ranges(view: QTableView) -> list[QItemSelectionRange]:
    selection = view.selectionModel().selection()
    return [selection.at(k) for k in range(selection.count())]


def rows_and_columns(ranges: Sequence[QItemSelectionRange]) -> tuple[list[int], list[int]]:
    """Those that the ranges touch, in order."""
    rows = {row for each in ranges for row in range(each.top(), each.bottom() + 1)}
    columns = {column for each in ranges for column in range(each.left(), each.right() + 1)}
    return sorted(rows), sorted(columns)


class ProblemList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self.clear()
        for problem in problems[:MOST_PROBLEMS_LISTED]:
            text = f"{problem.place}: {problem.text}" if problem.place else problem.text
            self.addItem(QListWidgetItem(icon(_ICONS[problem.severity]), text))
