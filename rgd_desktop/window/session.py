"""The open document and the runs, with signals that tell the panels of each change."""

from collections.abc import Callable, Collection
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from rgd_desktop.document.open_case import Checked, Document, Source
from rgd_desktop.document.opening import Opened, check_tables
from rgd_desktop.document.runs import Run
from rgd_desktop.files.tables import CaseTables
from rgd_desktop.views.view_state import ViewState
from rgd_desktop.window.tasks import Tasks
from rgd_desktop.worker import Worker


class Session(QObject):
    changed = Signal()
    """Follows every change to the document, and each of the more exact signals."""
    opened = Signal()
    edited = Signal()
    stepped = Signal(object)
    """After a change that was not made in the editor, with the tables as they were before it."""
    run_ended = Signal(object, bool)
    """A run that has no number yet, and whether it was solved here rather than opened."""
    runs_changed = Signal()
    about_to_read = Signal()
    """A cell that is being typed in must be committed now."""
    problems_wanted = Signal()
    announced = Signal(str)
    failed = Signal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window, self.tasks = window, Tasks(self)
        self.tasks.failed.connect(self.failed)
        self.document: Document | None = None
        self.runs: list[Run] = []
        """Those that this window has solved or opened. They outlive their case."""
        self.unexported: Run | None = None
        """The latest schedule solved for this case, until it is exported or issued."""
        self.view_state = ViewState(self)
        self._waiting: list[Callable[[Checked], None]] = []
        self._checker = Worker(self, succeeded=self._take_check, failed=self._give_up_check)

    @property
    def shown(self) -> Run | None:
        return None if self.document is None else self.document.shown

    def open(self, opened: Opened | None, *, unsaved: bool = False) -> None:
        """Replace the document. None closes it."""
        self._checker.abandon()
        self._waiting.clear()
        self.document = self.unexported = None
        if opened is not None:
            self.document = Document(opened.checked, opened.source, unsaved=unsaved)
        self.opened.emit()
        self._show_opened(opened)

    def reload(self, opened: Opened) -> None:
        """Take the file's new contents as an edit, so that undo brings back what was here."""
        if self.document is not None:
            self.document.source, self.document.saved = opened.source, opened.checked.tables
            self.document.checked = opened.checked
            self.edit("Reload", opened.checked.tables)
            self._show_opened(opened)

    def edit(self, label: str, tables: CaseTables) -> None:
        if self.document is not None:
            self.document.history.push(label, tables)
            self._follow_edit(self.document)

    def undo(self) -> None:
        self.about_to_read.emit()
        if self.document is not None and (label := self.document.history.undo_label):
            self._step(self.document, self.document.history.undo, f"Undid: {label}")

    def redo(self) -> None:
        self.about_to_read.emit()
        if self.document is not None and (label := self.document.history.redo_label):
            self._step(self.document, self.document.history.redo, f"Redid: {label}")

    def mark_saved(self, document: Document, tables: CaseTables, source: Source) -> None:
        document.saved, document.source = tables, source
        plain = document.tables.without_file_notes()
        if document is self.document and plain.notes != document.tables.notes:
            self.edit("Save", plain)
        self._publish()

    def tables(self) -> CaseTables | None:
        """As they stand in the editor, with what is being typed."""
        self.about_to_read.emit()
        return None if self.document is None else self.document.tables

    def with_checked(self, use: Callable[[Checked], None]) -> None:
        """Call `use` with the case as it stands in the editor, as soon as that is checked."""
        self.about_to_read.emit()
        if self.document is None:
            return
        if self.document.is_checked:
            use(self.document.checked)
        elif use not in self._waiting:
            self._waiting.append(use)
            if not self._checker.busy:
                self._check(self.document.tables)

    def refuse(self, purpose: str) -> None:
        """Lead the user to the errors that stand in the way."""
        self.announced.emit(f"Mend the errors in the list of problems before you {purpose}.")
        self.problems_wanted.emit()

    def show_run(self, run: Run | None, solving: Checked | None = None) -> None:
        if self.document is not None:
            self.document.shown, self.document.solving = run, solving
            self._publish()

    def add_run(self, run: Run, was_solved: bool = False) -> None:
        """It is shown at once, and joins `runs` when the archive has given it a number."""
        if was_solved and run.result.schedule is not None:
            self.unexported = run
        self.show_run(run)
        self.run_ended.emit(run, was_solved)

    def number_run(self, run: Run, number: int) -> None:
        numbered = replace(run, number=number)
        self.runs = [each for each in self.runs if each.number not in (run.number, number)]
        self.runs.append(numbered)
        if self.unexported is run:
            self.unexported = numbered
        if self.document is not None and self.shown is run:
            self.show_run(numbered, self.document.solving)
        self.runs_changed.emit()

    def remove_runs(self, numbers: Collection[int]) -> None:
        self.runs = [run for run in self.runs if run.number not in numbers]
        if self.unexported is not None and self.unexported.number in numbers:
            self.unexported = None
        if self.shown is not None and self.shown.number in numbers:
            self.show_run(None)
        self.runs_changed.emit()

    def mark_exported(self, run: Run) -> None:
        if self.unexported is not None and self.unexported.result is run.result:
            self.unexported = None

    def restore(self, run: Run) -> None:
        """Put a run's inputs in the editor. Save must not put another day or grid over the file."""
        if (document := self.document) is not None:
            case, source = document.checked.case, document.source
            if source and (run.source != source.path or not case or case.start != run.case.start):
                document.source = replace(source, savable=False)
            self.edit(f"Restore the inputs of {run.name}", run.tables)
            self.show_run(run)

    def _show_opened(self, opened: Opened | None) -> None:
        if opened is not None and opened.result is not None and self.document is not None:
            self.add_run(self.document.run_of(opened.checked, opened.result))
        self._publish()
        if opened is not None and opened.checked.case is None:
            self.problems_wanted.emit()

    def _step(self, document: Document, move: Callable[[], None], words: str) -> None:
        before = document.tables
        move()
        self._follow_edit(document)
        self.stepped.emit(before)
        self.announced.emit(words)

    def _follow_edit(self, document: Document) -> None:
        if document.is_checked:
            self._checker.abandon()
            self._waiting.clear()
        else:
            self._check(document.tables)
        self.edited.emit()
        self._publish()

    def _check(self, tables: CaseTables) -> None:
        self._checker.start(lambda _: check_tables(tables))

    def _take_check(self, checked: Checked) -> None:
        if self.document is not None:
            self.document.checked = checked
            self._publish()
            waiting, self._waiting = self._waiting, []
            for use in waiting:
                use(checked)

    def _give_up_check(self, error: Exception) -> None:
        self._waiting.clear()
        self.failed.emit(error)

    def _publish(self) -> None:
        document = self.document
        if document is None:
            self.view_state.show(None)
        else:
            inputs = document.shown or document.solving or document.checked
            self.view_state.show(
                inputs.case,
                None if document.shown is None else document.shown.result,
                solving=document.solving is not None,
                stale=document.stale,
                doubts=() if document.shown is None else document.shown.tables.warnings,
            )
        self.changed.emit()


class Controller(QObject):
    """Carries out some of the window's commands. Its dialogs belong to the session's window."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._tasks, self._window = session, session.tasks, session.window
