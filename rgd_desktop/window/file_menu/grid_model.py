"""The commands that make a case of a grid model: offers, renewables, and a newer grid."""

from pathlib import Path
from typing import TYPE_CHECKING

from rgd_desktop.document.differences import Change, table_changes
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.widgets.file_dialogs import GRID_FILES, choose_file
from rgd_desktop.views.widgets.messages import is_accepted
from rgd_desktop.window.file_menu.opening import whole_case
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.window.tools import Tools

if TYPE_CHECKING:
    from rgd_desktop.dialogs.importing.grid_model import GridGuide


class GridModel(Controller):
    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__(session)
        self._tools = tools
        self.guide: GridGuide | None = None
        self._guided: Path | None = None
        self._shown: CaseTables | None = None
        session.changed.connect(self._update_guide)

    def show_guide(self, path: Path) -> None:
        from rgd_desktop.dialogs.importing.grid_model import GridGuide

        if self.guide is not None:
            self.guide.deleteLater()
        steps = self.join_offers, self.mark_renewables, self._tools.load_profiles
        self.guide = GridGuide(self._window, path.name, steps)
        self._guided, self._shown = path, None
        self.guide.show()
        self._update_guide()

    def join_offers(self) -> None:
        self._tools.take_from_file("Join offers", offers=True)

    def mark_renewables(self) -> None:
        from rgd_desktop.dialogs.importing.grid_model import RenewablesDialog
        from rgd_desktop.files.case.offers import with_renewables

        if tables := self._session.tables():
            dialog = RenewablesDialog(self._window, tables)
            if is_accepted(dialog) and (names := dialog.names):
                self._tools.apply("Mark renewables", tables, with_renewables(tables, names))

    def update_grid(self) -> None:
        from rgd_desktop.dialogs.importing.grid_model import GridChangesDialog
        from rgd_desktop.files.case.grid_update import with_grid_from

        tables = self._session.tables()
        if not tables or not (path := choose_file(self._window, "Update the grid", GRID_FILES)):
            return

        def read() -> tuple[CaseTables, list[Change]]:
            updated = with_grid_from(tables, whole_case(path))
            return updated, table_changes(tables, updated)

        def take(outcome: tuple[CaseTables, list[Change]]) -> None:
            updated, changes = outcome
            notes = [note for note in updated.notes if note not in tables.notes]
            dialog = GridChangesDialog(self._window, path.name, changes, notes)
            if is_accepted(dialog):
                self._tools.apply(f"Update the grid from {path.name}", tables, updated)

        self._tasks.run(f"Reading {path.name}…", read, take)

    def _update_guide(self) -> None:
        document = self._session.document
        if self.guide is None or not self.guide.isVisible():
            return
        if document is None or document.path != self._guided:
            self.guide.close()
        elif document.tables is not self._shown:
            self._shown = document.tables
            self.guide.show_case(document.tables)
