"""Everything that acts on the session, put together once for a window."""

from PySide6.QtWidgets import QWidget

from rgd_desktop.window.file_menu.autosave import Autosave
from rgd_desktop.window.file_menu.exporting import Exporting
from rgd_desktop.window.file_menu.grid_model import GridModel
from rgd_desktop.window.file_menu.opening import Opening
from rgd_desktop.window.file_menu.saving import Saving
from rgd_desktop.window.file_menu.tasks import Tasks
from rgd_desktop.window.file_menu.watching import Watching
from rgd_desktop.window.planning import Planning
from rgd_desktop.window.runs.archiving import Archiving
from rgd_desktop.window.runs.issuing import Issuing
from rgd_desktop.window.runs.solving import Solving
from rgd_desktop.window.session import Session
from rgd_desktop.window.tools import Tools


class Controllers:
    def __init__(self, session: Session, window: QWidget) -> None:
        self.tasks = Tasks(window)
        self.exporting = Exporting(session, self.tasks, window)
        self.saving = Saving(session, self.tasks, self.exporting, window)
        self.opening = Opening(session, self.saving, window)
        self.solving = Solving(session, window)
        self.archiving = Archiving(session, self.saving, self.tasks, window)
        self.issuing = Issuing(session, self.archiving, self.tasks, window)
        self.tools = Tools(session, self.solving, self.tasks, window)
        self.planning = Planning(session, self.tools, self.tasks, window)
        self.grid_model = GridModel(session, self.tools, self.tasks, window)
        self.opening.opened_grid_model.connect(self.grid_model.show_guide)
        self.watching = Watching(session, self.opening, self.tasks)
        self.autosave = Autosave(session, self.saving, self.tasks)
        self.autosave.recovered.connect(self.archiving.show_latest)

    def shut_down(self) -> None:
        self.solving.abandon()
        self.opening.cancel()
        self.watching.close()
        self.autosave.close()
        self.tools.close_windows()
