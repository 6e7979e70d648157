"""Everything that acts on the session, put together once for a window."""

from rgd_desktop.window.file_menu.autosave import Autosave
from rgd_desktop.window.file_menu.exporting import Exporting
from rgd_desktop.window.file_menu.grid_model import GridModel
from rgd_desktop.window.file_menu.opening import Opening
from rgd_desktop.window.file_menu.saving import Saving
from rgd_desktop.window.file_menu.watching import Watching
from rgd_desktop.window.planning import Planning
from rgd_desktop.window.runs.archiving import Archiving
from rgd_desktop.window.runs.issuing import Issuing
from rgd_desktop.window.runs.solving import Solving
from rgd_desktop.window.session import Session
from rgd_desktop.window.tools import Tools


class Controllers:
    def __init__(self, session: Session) -> None:
        self.tasks = session.tasks
        self.exporting = Exporting(session)
        self.saving = Saving(session, self.exporting)
        self.opening = Opening(session, self.saving)
        self.solving = Solving(session)
        self.archiving = Archiving(session, self.saving)
        self.issuing = Issuing(session, self.archiving)
        self.tools = Tools(session, self.solving)
        self.planning = Planning(session, self.tools)
        self.grid_model = GridModel(session, self.tools)
        self.opening.opened_grid_model.connect(self.grid_model.show_guide)
        self.watching = Watching(session, self.opening)
        self.autosave = Autosave(session, self.saving)
        self.autosave.recovered.connect(self.archiving.show_latest)

    def shut_down(self) -> None:
        self.solving.abandon()
        self.opening.cancel()
        self.watching.close()
        self.autosave.close()
        if self.tools.studies_window is not None:
            self.tools.studies_window.close()
