"""The main window. It only puts the controllers and the panels together."""

from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from rgd_desktop.about import PRODUCT
from rgd_desktop.reporting.timetable import Timetable
from rgd_desktop.turns import right_of_way
from rgd_desktop.views.theme import icon
from rgd_desktop.views.widgets.layouts import panel, vbox
from rgd_desktop.views.widgets.messages import show_error
from rgd_desktop.views.widgets.pieces import label
from rgd_desktop.window.controllers import Controllers
from rgd_desktop.window.runs.solve_status import SolveStatus
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell import placement
from rgd_desktop.window.shell.commands import Commands
from rgd_desktop.window.shell.status_bar import StatusBar
from rgd_desktop.window.start_page import StartPage
from rgd_desktop.window.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = session = Session(self)
        self.do = do = Controllers(session)
        self.workspace = Workspace(session, do.solving, do.archiving)
        self.commands = commands = Commands(self, session, do, self.workspace)
        self.status, self.solve_status = StatusBar(session, do), SolveStatus(session, do.solving)
        self.start_page = StartPage(
            {
                "Open a case…": commands.open,
                "Import your own layout…": commands.import_layout,
                "Blank template": commands.new,
                "Open a past run…": commands.past_run,
            },
            do.opening.open,
        )
        self._pages, self._waiting = QStackedWidget(), label(role="muted")
        self._work_is_settled = self._close_when_idle = False
        self._arrange()
        do.opening.changed.connect(self._follow_document)
        do.tasks.changed.connect(self._close_if_waiting)
        session.failed.connect(self._show_error)
        session.changed.connect(self._follow_document)
        self._follow_document()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        # The whole window is painted from here. Passing through Python also takes the interpreter
        # once for all of it; otherwise each of a table's thousands of calls would queue for it.
        with right_of_way():
            return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_path(event.mimeData()) is not None:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_path(event.mimeData()):
            event.acceptProposedAction()
            self.do.opening.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        """Closing waits for files that are being written, and for an answer about unsaved work."""
        self.session.about_to_read.emit()
        document = self.session.document
        at_risk = document is not None and (document.modified or self.session.unexported)
        if self.do.tasks.activity:
            self._close_when_idle = True
            event.ignore()
        elif at_risk and not self._work_is_settled:
            event.ignore()
            self.do.saving.settle(lambda: QTimer.singleShot(0, self, self._close_settled))
        else:
            placement.remember_geometry(self)
            self.do.shut_down()

    def _close_settled(self) -> None:
        self._work_is_settled = True
        self.close()
        self._work_is_settled = False

    def _close_if_waiting(self) -> None:
        if self._close_when_idle and not self.do.tasks.activity:
            self._close_when_idle = False
            self.close()

    def _show_error(self, error: Exception) -> None:
        self._close_when_idle = False
        show_error(self, error)

    def _follow_document(self) -> None:
        document = self.session.document
        self._waiting.setText(self.do.opening.activity)
        without_case = self._waiting if self.do.opening.activity else self.start_page
        self._pages.setCurrentWidget(without_case if document is None else self.workspace)
        if document is None:
            self.setWindowTitle(PRODUCT)
        else:
            name, case = document.title + " *" * document.modified, document.checked.case
            day = "" if case is None else Timetable.of(case).title
            self.setWindowTitle(" – ".join(filter(None, [name, day, PRODUCT])))

    def _arrange(self) -> None:
        self.setWindowIcon(icon("rgd"))
        self.setAcceptDrops(True)
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for page in (self.start_page, self._waiting, self.workspace):
            self._pages.addWidget(page)
        self.workspace.setCornerWidget(self.solve_status)
        do = self.do
        notices = do.autosave.notice, do.watching.notice, do.archiving.notice, do.planning.notice
        column = vbox(*notices, do.issuing.notice, (self._pages, 1), margins=0, spacing=0)
        self.setCentralWidget(panel(column))
        self.setStatusBar(self.status)
        placement.restore_geometry(self)


def _dropped_path(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
