"""The dialogs that work on the open case. Each is imported when it is first asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from rgd_desktop.document.open_case import Checked
from rgd_desktop.files.problems import LayoutError
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.widgets.file_dialogs import TABLE_FILES, choose_file
from rgd_desktop.window.file_menu.opening import ask_for_layout
from rgd_desktop.window.runs.solving import Solving
from rgd_desktop.window.session import Controller, Session
from solver.data.case import Case

if TYPE_CHECKING:
    from rgd_desktop.dialogs.edit import EditDialog
    from rgd_desktop.dialogs.studies.window import StudiesWindow

_Dialog = Callable[[QWidget, CaseTables, Case], "EditDialog"]


class Tools(Controller):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__(session)
        self._solving = solving
        self.studies_window: StudiesWindow | None = None
        self._studied: object = None
        solving.found_infeasible.connect(self.explain_infeasible)
        solving.changed.connect(self._update_studies)
        session.changed.connect(self._update_studies)

    def commit_units(self) -> None:
        from rgd_desktop.dialogs.commit import CommitDialog

        self._edit_through(CommitDialog, "commit the units")

    def bands_from_history(self) -> None:
        from rgd_desktop.dialogs.bands import BandsDialog

        self._edit_through(BandsDialog, "set the bands")

    def explain_infeasible(self) -> None:
        from rgd_desktop.dialogs.diagnosis import DiagnosisDialog

        self._edit_through(DiagnosisDialog, "ask why there is no schedule")

    def load_profiles(self) -> None:
        self.take_from_file("Load forecast and demand", offers=False)

    def take_from_file(self, title: str, offers: bool) -> None:
        """The units' offers, or else the day's series. An unknown layout is asked about."""
        from rgd_desktop.document.profile_files import with_one_more_file
        from rgd_desktop.files.case import with_profiles
        from rgd_desktop.files.case.offers import with_offers

        tables = self._session.tables()
        if not tables or not (path := choose_file(self._window, title, TABLE_FILES)):
            return

        def read() -> CaseTables | None:
            try:
                return with_offers(tables, path) if offers else with_profiles(tables, path)
            except LayoutError:
                return None

        def take(taken: CaseTables | None) -> None:
            if taken := taken or ask_for_layout(path, self._window, tables, offers=offers):
                taken = taken if offers else with_one_more_file(taken, path)
                self.apply(f"{'Join' if offers else 'Load'} {path.name}", tables, taken)

        self._tasks.run(f"Reading {path.name}…", read, take)

    def show_studies(self) -> None:
        from rgd_desktop.dialogs.studies.window import StudiesWindow

        self._session.about_to_read.emit()
        if self.studies_window is None:
            self.studies_window = StudiesWindow(None, self._solving.options, None, self._window)
        self._update_studies()
        self.studies_window.show()
        self.studies_window.raise_()
        self.studies_window.activateWindow()

    def _update_studies(self) -> None:
        document = self._session.document
        case, path = (document.checked.case, document.path) if document else (None, None)
        inputs = case, self._solving.options, path
        if self.studies_window is not None and inputs != self._studied:
            self._studied = inputs
            self.studies_window.set_case(*inputs)

    def _edit_through(self, dialog: _Dialog, purpose: str) -> None:
        def use(checked: Checked) -> None:
            if checked.case is None:
                self._session.refuse(purpose)
            elif edit := dialog(self._window, checked.tables, checked.case).ask():
                self.apply(edit.label, checked.tables, edit.tables, solve=edit.solve)

        self._session.with_checked(use)

    def apply(
        self, label: str, made_from: CaseTables, tables: CaseTables, solve: bool = False
    ) -> bool:
        """False if the case is no longer the one that the edit was made from."""
        document = self._session.document
        if document is None or document.tables != made_from:
            self._session.announced.emit(f"The case changed meanwhile. Not done: {label}.")
            return False
        self._session.edit(label, tables)
        self._session.stepped.emit(made_from)
        self._session.announced.emit(f"Done: {label}. Undo takes it back.")
        if solve:
            self._solving.solve()
        else:
            self._session.view_state.view_requested.emit("case")
        return True
