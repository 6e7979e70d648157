"""The window's commands: their words, keys and icons, and when each can be used."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from rgd_desktop.window.controllers import Controllers
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell.actions import make_action, menu_text

_Key = QKeySequence.StandardKey


class Commands(QObject):
    def __init__(self, session: Session, do: Controllers) -> None:
        super().__init__(session)
        self._session, self._do = session, do
        self._make_file_commands()
        self._make_export_commands()
        self._make_edit_commands()
        self._make_solve_commands()
        self._make_planning_commands()
        session.changed.connect(self._refresh)
        do.solving.changed.connect(self._refresh)
        do.opening.changed.connect(self._refresh)
        self._refresh()

    # fmt: off
    def _make_file_commands(self) -> None:
        make, opening, saving = partial(make_action, self), self._do.opening, self._do.saving
        self.new = make("&New case", opening.open_template, _Key.New, "new",
                        "Start from the blank template.")
        self.open = make("&Open…", opening.browse, _Key.Open, "open",
                         "Open a case workbook, a grid model or an exported schedule.")
        self.open_folder = make("Open CSV &folder…", opening.browse_folder, "Ctrl+Shift+O", "",
                                "Open a folder of CSV files, a PyPSA folder or a CGMES model.")
        self.past_run = make("Open a &past run…", self._do.archiving.browse, "Ctrl+H", "runs",
                             "Find a run in the archive, and open it with its inputs.")
        self.import_layout = make("&Import…", opening.browse_import, "Ctrl+I", "import",
                                  "Open a file in a layout of your own, and save its mapping.")
        self.load_profiles = make("&Load forecast and demand…", self._do.tools.load_profiles,
                                  "Ctrl+L", "import", "Take another day's series into this case.")
        self.load_profiles.setIconText("Forecast")
        model = self._do.grid_model
        self.join_offers = make("&Join offers…", model.join_offers, "", "",
                                "Take the units' costs and other data from a table, by name.")
        self.mark_renewables = make("Mar&k renewables…", model.mark_renewables, "", "",
                                    "Choose the units that are wind or solar farms.")
        self.update_grid = make("Update &grid…", model.update_grid, "", "",
                                "Take the grid from a newer model, and keep the rest of the case.")
        self.reload = make("Reloa&d", opening.reload, "Ctrl+R", "reload",
                           "Read the case's file again.")
        self.save = make("&Save", saving.save, _Key.Save, "save", "Save the case as a workbook.")
        self.save_as = make("Save &as…", saving.save_as, "Ctrl+Shift+S")
        self.close_case = make("&Close case", opening.close_case, "Ctrl+W")

    def _make_export_commands(self) -> None:
        make, exporting = partial(make_action, self), self._do.exporting
        self.export = make("Schedule &workbook…", exporting.workbook, "Ctrl+E", "export",
                           "Export the schedule, with its charts and its case, as a workbook.")
        self.export.setIconText("Export")
        self.export_csv = make("Schedule as &CSV files…", exporting.csv, "", "table")
        self.export_report = make("PDF &report…", exporting.report, _Key.Print, "report")
        self.export_caps = make("&Every farm, a file each…", exporting.all_farm_caps)

    def _make_edit_commands(self) -> None:
        make = partial(make_action, self)
        self.undo = make("&Undo", self._session.undo, _Key.Undo, "undo")
        self.redo = make("&Redo", self._session.redo, "Ctrl+Y Ctrl+Shift+Z", "redo")
        self.undo.setIconText("Undo")
        self.redo.setIconText("Redo")

    def _make_solve_commands(self) -> None:
        make, solving, tools = partial(make_action, self), self._do.solving, self._do.tools
        self.solve = make("&Solve", solving.solve, "F5 Ctrl+Return", "solve",
                          "Find the cheapest schedule that holds for every outcome in the bands.")
        self.stop = make("S&top", self._stop, "Shift+F5 Ctrl+.", "stop",
                         "End the solve, and keep the best robust schedule so far.")
        self.settings = make("Solve s&ettings…", solving.choose_options, "Ctrl+,", "settings",
                             "Set the gap, the time limit, the method and the use of caps.")
        self.settings.setIconText("Settings")
        self.commit = make("&Commit units…", tools.commit_units, "Ctrl+K", "commit",
                           "Choose which units are on in each period.")
        self.bands = make("&Bands from history…", tools.bands_from_history, "", "bands",
                          "Set the bands and budgets from past forecasts and actuals.")
        self.diagnose = make("&Why is there no schedule?", tools.explain_infeasible, "", "why")
        self.studies = make("St&udies…", tools.show_studies, "Ctrl+T", "studies",
                            "What the caps are worth, out-of-sample tests, sweeps and batches.")

    def _make_planning_commands(self) -> None:
        make, planning = partial(make_action, self), self._do.planning
        self.pin = make("&Pin a cap or an output…", planning.pin, "Ctrl+Shift+P", "",
                        "Fix one decision, solve again, and see what that costs.")
        self.replan = make("&Re-plan…", planning.replan, "", "",
                           "Plan the rest of the day again with a newer forecast.")
        self.issue = make("&Issue…", self._do.issuing.issue, "Ctrl+Shift+I", "issue",
                          "Approve these caps as the day's next revision, and write the notices.")
        self.next_day = make("&Next day…", planning.next_day, "Ctrl+D", "next-day",
                             "Move the date on, carry the state over and load the new series.")
    # fmt: on

    def _stop(self) -> None:
        if self._do.opening.activity:
            self._do.opening.cancel()
        else:
            self._do.solving.stop()

    def _refresh(self) -> None:
        document, solving = self._session.document, self._do.solving
        is_open, run = document is not None, self._do.exporting.run
        of_grid = self.join_offers, self.mark_renewables, self.update_grid
        for action in (self.save, self.save_as, self.close_case, self.load_profiles, *of_grid):
            action.setEnabled(is_open)
        for action in (self.solve, self.commit, self.bands, self.diagnose):
            action.setEnabled(is_open and not solving.busy)
        for action in (self.export, self.export_csv, self.export_report):
            action.setEnabled(run is not None)
        self.export_caps.setEnabled(run is not None and len(run.case.renewables) > 0)
        for action in (self.pin, self.replan, self.issue, self.next_day):
            action.setEnabled(self._do.planning.run is not None and not solving.busy)
        opening = bool(self._do.opening.activity)
        self.stop.setEnabled(opening or (solving.busy and not solving.stopping))
        self.reload.setEnabled(document is not None and document.path is not None)
        for action, verb, step in (
            (self.undo, "&Undo", document.history.undo_label if document else None),
            (self.redo, "&Redo", document.history.redo_label if document else None),
        ):
            action.setEnabled(step is not None)
            action.setText(verb if step is None else f"{verb}: {menu_text(step)}")
