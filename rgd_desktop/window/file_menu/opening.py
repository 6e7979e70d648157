"""Every way in which a case comes into the window."""

import datetime as dt
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from rgd_desktop.document.opening import Opened, open_imported, open_path, open_template
from rgd_desktop.files.networks.child_process import ManyDays
from rgd_desktop.files.networks.formats import network_format
from rgd_desktop.files.problems import LayoutError
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.locations import sample_paths
from rgd_desktop.preferences import forget_path, remember_path
from rgd_desktop.views.widgets.file_dialogs import (
    CASE_FILES,
    TABLE_FILES,
    choose_file,
    choose_folder,
)
from rgd_desktop.views.widgets.messages import is_accepted, show_error
from rgd_desktop.window.file_menu.saving import Saving
from rgd_desktop.window.session import Controller, Session
from rgd_desktop.worker import Work, Worker

_Take = Callable[[Opened], None]


class Opening(Controller):
    """The open case stays until the next one is read, so a file that fails costs nothing."""

    changed = Signal()
    opened_grid_model = Signal(object)
    """With its path, once it is the open case."""

    def __init__(self, session: Session, saving: Saving) -> None:
        super().__init__(session)
        self._saving = saving
        self._path: Path | None = None
        self._announced = False
        self._take: _Take = self._replace_document
        self._worker = Worker(self, succeeded=self._succeed, failed=self._fail)

    @property
    def activity(self) -> str:
        name = "a new case" if self._path is None else self._path.name
        return f"Opening {name}…" if self._worker.busy or self._announced else ""

    def browse(self) -> None:
        if path := choose_file(self._window, "Open a case or a schedule", CASE_FILES):
            self.open(path)

    def browse_folder(self) -> None:
        if path := choose_folder(self._window, "Open a folder of CSV or CGMES files", is_case=True):
            self.open(path)

    def browse_import(self) -> None:
        if path := choose_file(
            self._window, "Import a workbook, or any CSV file of a folder", TABLE_FILES
        ):
            path = whole_case(path)
            (self._read if network_format(path) else self._import)(path, self._replace_document)

    def open(self, path: Path) -> None:
        self._read(whole_case(path), self._replace_document)

    def announce(self, path: Path) -> None:
        """Say that this file is opening, which `open_announced` begins unless another is chosen."""
        self._path, self._announced = path, True
        self.changed.emit()

    def open_announced(self) -> None:
        if self._announced and self._path is not None:
            self.open(self._path)

    def open_template(self) -> None:
        self._start(None, lambda _: open_template(), self._replace_document)

    def reload(self) -> None:
        document = self._session.document
        if document is not None and document.path is not None:
            self._read(document.path, self._reload_document)

    def close_case(self) -> None:
        self.cancel()
        self._saving.settle(lambda: self._session.open(None))

    def cancel(self) -> None:
        self._announced = False
        self._worker.abandon()
        self.changed.emit()

    def _read(self, path: Path, take: _Take) -> None:
        self._start(path, lambda job: open_path(path, job.should_stop), take)

    def _import(self, path: Path, take: _Take) -> None:
        if tables := ask_for_layout(path, self._window):
            self._start(path, lambda _: open_imported(tables, path), take)

    def _start(self, path: Path | None, work: Work, take: _Take) -> None:
        self._path, self._take, self._announced = path, take, False
        self._worker.start(work)
        self.changed.emit()

    def _succeed(self, opened: Opened) -> None:
        if self._path is not None and self._path not in sample_paths():
            remember_path(self._path)
        self._take(opened)
        self.changed.emit()

    def _replace_document(self, opened: Opened) -> None:
        def show() -> None:
            self._session.open(opened)
            if opened.source and network_format(opened.source.path):
                self.opened_grid_model.emit(opened.source.path)

        self._saving.settle(show)

    def _reload_document(self, opened: Opened) -> None:
        self._session.about_to_read.emit()
        self._session.reload(opened)
        self._session.announced.emit("Reloaded. Undo brings back what was here before.")

    def _fail(self, error: Exception) -> None:
        if self._path is not None and not os.path.lexists(self._path):
            forget_path(self._path)
        self.changed.emit()
        if isinstance(error, LayoutError) and self._path is not None:
            self._import(self._path, self._take)
        elif isinstance(error, ManyDays) and self._path is not None:
            self._choose_day(self._path, error.days)
        else:
            show_error(self._window, error)

    def _choose_day(self, path: Path, days: Sequence[dt.date]) -> None:
        from rgd_desktop.files.case import read_tables

        words, texts = "The model holds many days. Open this one:", [str(day) for day in days]
        text, is_chosen = QInputDialog.getItem(
            self._window, f"Open {path.name}", words, texts, 0, False
        )
        if is_chosen:
            day = days[texts.index(text)]
            self._start(path, lambda _: open_imported(read_tables(path, day=day), path), self._take)


def whole_case(path: Path) -> Path:
    """A CSV file holds one table, so it stands for its folder."""
    path = path.absolute()
    return path.parent if path.suffix.lower() == ".csv" else path


def ask_for_layout(
    path: Path, parent: QWidget, base: CaseTables | None = None, *, offers: bool = False
) -> CaseTables | None:
    """The file as a case, or with `base` that case with its series or offers. None if cancelled."""
    from rgd_desktop.dialogs.importing.dialog import ImportDialog

    dialog = ImportDialog(path, parent, base, offers=offers)
    return dialog.tables if is_accepted(dialog) else None
