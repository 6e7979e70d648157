"""The Runs tab: the archive's list, over the comparison of two runs."""

from PySide6.QtWidgets import QInputDialog, QPushButton, QWidget

from rgd_desktop.document.runs import Run
from rgd_desktop.views.widgets.layouts import hbox, panel, vbox
from rgd_desktop.views.widgets.messages import ask
from rgd_desktop.views.widgets.pieces import tooltip
from rgd_desktop.window.runs.archiving import Archiving
from rgd_desktop.window.runs.comparison_panel import ComparisonPanel
from rgd_desktop.window.runs.run_list import RunList
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell.placement import remembered_splitter
from solver.words import listing


class RunsPanel(QWidget):
    def __init__(self, session: Session, archiving: Archiving) -> None:
        super().__init__()
        self._session, self._archiving = session, archiving
        self.runs, self.comparison = RunList(archiving), ComparisonPanel(session, archiving)
        self.show_button = _button("Show results", "Put this run's results in the other tabs.")
        self.restore_button = _button(
            "Restore inputs", "Put this run's inputs in the editor. Undo takes them out again."
        )
        self.name_button = _button("Name…", "Give this run a name to find it by.")
        self.remove_button = _button("Remove…", "Delete the selected runs. An issued run stays.")
        buttons = vbox(self.show_button, self.restore_button, self.name_button, self.remove_button)
        buttons.addStretch()
        top = panel(hbox((self.runs, 1), buttons, margins=0))
        vbox(remembered_splitter("archive", {top: 200, self.comparison: 410}), on=self)
        self.comparison.offer([])
        self.runs.refilled.connect(lambda: self.comparison.offer(self.runs.entries))
        self.runs.selection_changed.connect(self._follow_selection)
        self.runs.table.activated.connect(self.show_button.click)
        self.show_button.clicked.connect(lambda: archiving.with_run(self._chosen, self._show))
        self.restore_button.clicked.connect(lambda: archiving.with_run(self._chosen, self._restore))
        self.name_button.clicked.connect(self._name)
        self.remove_button.clicked.connect(self._remove)
        session.changed.connect(self._enable_buttons)
        self._enable_buttons()

    @property
    def _chosen(self) -> int:
        return self.runs.selected()[0].number

    @property
    def _can_show(self) -> bool:
        return self._session.document is not None and self._session.document.solving is None

    def _follow_selection(self) -> None:
        if len(selected := self.runs.selected()) == 2:
            self.comparison.choose(selected[1], selected[0])
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        selected = self.runs.selected()
        self.show_button.setEnabled(self._can_show and len(selected) == 1)
        self.restore_button.setEnabled(self._can_show and len(selected) == 1)
        self.name_button.setEnabled(len(selected) == 1 and self._chosen > 0)
        self.remove_button.setEnabled(bool(selected) and not any(e.revision for e in selected))

    def _show(self, run: Run) -> None:
        if self._can_show:
            self._session.show_run(run)
            self._session.view_state.view_requested.emit("overview")

    def _restore(self, run: Run) -> None:
        if self._can_show:
            self._session.restore(run)
            self._session.announced.emit(f"The editor now holds the inputs of {run.name}.")

    def _name(self) -> None:
        entry = self.runs.selected()[0]
        text, accepted = QInputDialog.getText(self, entry.name, "Name", text=entry.label)
        if accepted:
            self._archiving.name(entry.number, text.strip())

    def _remove(self) -> None:
        entries = self.runs.selected()
        question = f"Delete {listing([entry.name for entry in entries])} for good?"
        if ask(self, "Remove from the archive", question, "Remove"):
            self._archiving.remove([entry.number for entry in entries])


def _button(text: str, explanation: str) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tooltip(explanation))
    return button
