"""Save, Save as, and the question that comes before unsaved work is left."""

from collections.abc import Callable
from pathlib import Path

from rgd_desktop.document.open_case import Document, Source
from rgd_desktop.document.saving import losses_by_replacing, save_tables
from rgd_desktop.preferences import remember_path
from rgd_desktop.views.widgets.file_dialogs import choose_target
from rgd_desktop.views.widgets.messages import ask
from rgd_desktop.window.file_menu.exporting import Exporting, Then
from rgd_desktop.window.session import Controller, Session


class Saving(Controller):
    """`then` is called only once the case is safely on disk."""

    def __init__(self, session: Session, exporting: Exporting) -> None:
        super().__init__(session)
        self._exporting, self._writing = exporting, False
        self._tasks.changed.connect(self._note_idle)

    def settle(self, then: Callable[[], object]) -> None:
        """Call `then` once any unsaved work is saved and exported, or given up by the user."""
        self._session.about_to_read.emit()
        document = self._session.document
        if document is None or not document.modified:
            self._exporting.settle(then)
            return
        question = f"{document.title} has changes that are not saved."
        answer = ask(self._window, "Save the case?", question, "Save", "Don't save")
        if answer == "Save":
            self.save(then)
        elif answer is not None:
            self._exporting.settle(then)

    def save(self, then: Then = None) -> None:
        document = self._session.document
        if document is not None and document.source is not None and document.source.savable:
            self._save_to(document, document.source.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then = None) -> None:
        if document := self._session.document:
            name = _suggested_name(document)
            if path := choose_target(self._window, "Save case", name, "Case workbook (*.xlsx)"):
                self._save_to(document, path, then)

    def _save_to(self, document: Document, path: Path, then: Then) -> None:
        self._session.about_to_read.emit()
        if self._writing:
            # Two writes at once could land in the wrong order.
            self._session.announced.emit("The last save is still being written. Save again after.")
            return
        self._writing, source = True, document.source
        self._tasks.run(
            f"Saving {path.name}…",
            lambda: losses_by_replacing(path, source),
            lambda losses: self._confirm(document, path, losses, then),
        )

    def _confirm(self, document: Document, path: Path, losses: str, then: Then) -> None:
        answer: str | None = "Replace"
        if losses:
            answer = ask(self._window, "Replace the file?", losses, "Save as…", "Replace")
        self._writing = answer == "Replace"
        if self._writing:
            self._write(document, path, then)
        elif answer is not None:
            self.save_as(then)

    def _write(self, document: Document, path: Path, then: Then) -> None:
        tables = document.tables

        def finish(source: Source) -> None:
            self._writing = False
            remember_path(source.path)
            self._session.mark_saved(document, tables, source)
            self._session.announced.emit(f"Saved {path.name}.")
            if then is not None:
                # There may be new edits, made while the file was being written.
                self.settle(then)

        self._tasks.run(f"Saving {path.name}…", lambda: save_tables(tables, path), finish)

    def _note_idle(self) -> None:
        self._writing &= bool(self._tasks.activity)


def _suggested_name(document: Document) -> str:
    source = document.source
    if source is None:
        return "New case.xlsx"
    would_replace_it = not source.savable and source.path.suffix.lower() == ".xlsx"
    return f"{source.path.stem}{' case' if would_replace_it else ''}.xlsx"
