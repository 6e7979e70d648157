"""What the dialogs that work out a change to the case have in common."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QWidget

from rgd_desktop.files.tables import CaseTables
from rgd_desktop.log import log_unexpected
from rgd_desktop.views.widgets.banner import Banner
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, vbox
from rgd_desktop.views.widgets.messages import is_accepted
from rgd_desktop.views.widgets.pieces import push_button
from rgd_desktop.worker import Worker
from solver.data.case import Case
from solver.errors import UserError

_MOST_LINES = 5


@dataclass(frozen=True)
class Edit:
    """The case's new tables, to be applied as one step that can be undone."""

    label: str
    tables: CaseTables
    solve: bool = False
    """Whether to solve at once."""


class EditDialog(QDialog):
    """A banner, a body and a row of buttons, with one background job at a time."""

    def __init__(self, parent: QWidget | None, title: str, tables: CaseTables, case: Case) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.tables, self.case = tables, case
        self.edit: Edit | None = None
        self.worker = Worker(self, failed=self.show_failure)
        self.finished.connect(self.worker.abandon)

        self.banner = Banner()
        busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        busy.setFixedWidth(120)
        busy.hide()
        self.worker.busy_changed.connect(busy.setVisible)
        self.body, self._buttons = vbox(), hbox(busy, STRETCH)
        vbox(self.banner, (self.body, 1), self._buttons, on=self)

    def ask(self) -> Edit | None:
        return self.edit if is_accepted(self) else None

    def add_button(self, text: str, act: Callable[[], object], role: str = "") -> QPushButton:
        button = push_button(text, act, role)
        self._buttons.addWidget(button)
        return button

    def add_stop_button(self, stop: Callable[[], None]) -> QPushButton:
        button = self.add_button("S&top", stop)
        self.worker.busy_changed.connect(button.setVisible)
        return button

    def answer(self, edit: Edit) -> None:
        self.edit = edit
        self.accept()

    def show_failure(self, error: Exception) -> None:
        if isinstance(error, UserError):
            lines = str(error).splitlines()
            text = "\n".join(lines[:_MOST_LINES] + ["…"] * (len(lines) > _MOST_LINES))
            self.banner.say("bad", "This cannot be done as it stands", text)
        else:
            text = f"{log_unexpected(error)} The case is unchanged."
            self.banner.say("bad", "Unexpected error", text)
