"""The Runs tab: the archive's list, over the comparison of two runs."""

from PySide6.QtWidgets import QInputDialog, QWidget

from rgd_desktop.document.runs import Run
from rgd_desktop.views.widgets.layouts import STRETCH, hbox, panel, vbox
from rgd_desktop.views.widgets.messages import ask
from rgd_desktop.views.widgets.pieces import push_button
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
        self.show_button, self.restore_button, self.name_button, self.remove_button = buttons = [
            push_button("Show results", self._show, help="Put its results in the other tabs."),
            push_button("Restore inputs", self._restore, help="Put its inputs in the editor."),
            push_button("Name…", self._name, help="Give this run a name to find it by."),
            push_button("Remove…", self._remove, help="Delete these runs. An issued run stays."),
        ]
        top = panel(hbox((self.runs, 1), vbox(*buttons, STRETCH), margins=0))
        vbox(remembered_splitter("archive", {top: 200, self.comparison: 410}), on=self)
        self.comparison.offer([])
        self.runs.refilled.connect(lambda: self.comparison.offer(self.runs.entries))
        self.runs.selection_changed.connect(self._follow_selection)
        self.runs.table.activated.connect(self.show_button.click)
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

    def _show(self) -> None:
        def show(run: Run) -> None:
            if self._can_show:
                self._session.show_run(run)
                self._session.view_state.view_requested.emit("overview")

        self._archiving.with_run(self._chosen, show)

    def _restore(self) -> None:
        def restore(run: Run) -> None:
            if self._can_show:
                self._session.restore(run)
                self._session.announced.emit(f"The editor now holds the inputs of {run.name}.")

        self._archiving.with_run(self._chosen, restore)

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
