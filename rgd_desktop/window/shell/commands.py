"""The window's commands as its menus and toolbar show them, and when each can be used."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton

from rgd_desktop.locations import sample_paths
from rgd_desktop.preferences import recent_paths, set_recent_paths
from rgd_desktop.window.controllers import Controllers
from rgd_desktop.window.session import Session
from rgd_desktop.window.shell import appearance, help_dialogs
from rgd_desktop.window.shell.actions import make_action, menu_text
from rgd_desktop.window.workspace import TABS, Workspace

_Key = QKeySequence.StandardKey


class Commands(QObject):
    def __init__(
        self, window: QMainWindow, session: Session, do: Controllers, workspace: Workspace
    ) -> None:
        super().__init__(session)
        self._window, self._session, self._do = window, session, do
        self._need_a_case: list[QAction] = []
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"), workspace)
        self._fill_solve(bar.addMenu("&Solve"))
        self._fill_view(bar.addMenu("&View"), workspace)
        self._fill_help(bar.addMenu("&Help"))
        self.toolbar = self._toolbar()
        window.addToolBar(self.toolbar)
        for source in (session, do.solving, do.opening):
            source.changed.connect(self._refresh)
        self._refresh()

    # fmt: off
    def _fill_file(self, menu: QMenu) -> None:
        add, opening, saving = partial(make_action, menu), self._do.opening, self._do.saving
        self.new = add("&New case", opening.open_template, _Key.New, "new",
                       "Start from the blank template.")
        self.open = add("&Open…", opening.browse, _Key.Open, "open",
                        "Open a case workbook, a grid model or an exported schedule.")
        add("Open CSV &folder…", opening.browse_folder, "Ctrl+Shift+O", "",
            "Open a folder of CSV files, a PyPSA folder or a CGMES model.")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self.past_run = add("Open a &past run…", self._do.archiving.browse, "Ctrl+H", "runs",
                            "Find a run in the archive, and open it with its inputs.")
        self._list_paths(menu.addMenu("Open sa&mple"), ((p.stem, p) for p in sample_paths()))
        menu.addSeparator()
        self.import_layout = add("&Import…", opening.browse_import, "Ctrl+I", "import",
                                 "Open a file in a layout of your own, and save its mapping.")
        self.load_profiles = add("&Load forecast and demand…", self._do.tools.load_profiles,
                                 "Ctrl+L", "import", "Take another day's series into this case.")
        self.load_profiles.setIconText("Forecast")
        self.reload = add("Reloa&d", opening.reload, "Ctrl+R", "reload",
                          "Read the case's file again.")
        menu.addSeparator()
        offers = add("&Join offers…", self._do.grid_model.join_offers, "", "",
                     "Take the units' costs and other data from a table, by name.")
        farms = add("Mar&k renewables…", self._do.grid_model.mark_renewables, "", "",
                    "Choose the units that are wind or solar farms.")
        self.update_grid = add("Update &grid…", self._do.grid_model.update_grid, "", "",
                               "Take the grid from a newer model, and keep the rest of the case.")
        menu.addSeparator()
        self.save = add("&Save", saving.save, _Key.Save, "save", "Save the case as a workbook.")
        save_as = add("Save &as…", saving.save_as, "Ctrl+Shift+S")
        self._exports = menu.addMenu("&Export")
        self._fill_export(self._exports)
        menu.addSeparator()
        close = add("&Close case", opening.close_case, "Ctrl+W")
        add("&Quit", self._window.close, "Ctrl+Q")
        self._need_a_case += [self.load_profiles, offers, farms, self.update_grid]
        self._need_a_case += [self.save, save_as, close]

    def _fill_export(self, menu: QMenu) -> None:
        add, exporting = partial(make_action, menu), self._do.exporting
        self.export = add("Schedule &workbook…", exporting.workbook, "Ctrl+E", "export",
                          "Export the schedule, with its charts and its case, as a workbook.")
        self.export.setIconText("Export")
        self.export_report = add("PDF &report…", exporting.report, _Key.Print, "report")
        self.export_csv = add("Schedule as &CSV files…", exporting.csv, "", "table")
        self.farms = menu.addMenu("A &farm's caps")
        self.farms.aboutToShow.connect(self._list_farms)
        self.export_caps = make_action(self, "&Every farm, a file each…", exporting.all_farm_caps)

    def _fill_edit(self, menu: QMenu, workspace: Workspace) -> None:
        add = partial(make_action, menu)
        self.undo = add("&Undo", self._session.undo, _Key.Undo, "undo")
        self.redo = add("&Redo", self._session.redo, "Ctrl+Y Ctrl+Shift+Z", "redo")
        self.undo.setIconText("Undo")
        self.redo.setIconText("Redo")
        menu.addSeparator()
        menu.addActions(workspace.editor.toolbar.clipboard_actions)
        menu.addSeparator()
        self._need_a_case.append(add("&Find", workspace.start_search, "Ctrl+F", "search"))

    def _fill_solve(self, menu: QMenu) -> None:
        add, solving = partial(make_action, menu), self._do.solving
        tools, planning = self._do.tools, self._do.planning
        self.solve = add("&Solve", solving.solve, "F5 Ctrl+Return", "solve",
                         "Find the cheapest schedule that holds for every outcome in the bands.")
        self.stop = add("S&top", self._stop, "Shift+F5 Ctrl+.", "stop",
                        "End the solve, and keep the best robust schedule so far.")
        self.settings = add("Solve s&ettings…", solving.choose_options, "Ctrl+,", "settings",
                            "Set the gap, the time limit, the method and the use of caps.")
        self.settings.setIconText("Settings")
        menu.addSeparator()
        self.commit = add("&Commit units…", tools.commit_units, "Ctrl+K", "commit",
                          "Choose which units are on in each period.")
        self.bands = add("&Bands from history…", tools.bands_from_history, "", "bands",
                         "Set the bands and budgets from past forecasts and actuals.")
        self.diagnose = add("&Why is there no schedule?", tools.explain_infeasible, "", "why")
        menu.addSeparator()
        self.pin = add("&Pin a cap or an output…", planning.pin, "Ctrl+Shift+P", "",
                       "Fix one decision, solve again, and see what that costs.")
        self.replan = add("&Re-plan…", planning.replan, "", "",
                          "Plan the rest of the day again with a newer forecast.")
        self.issue = add("&Issue…", self._do.issuing.issue, "Ctrl+Shift+I", "issue",
                         "Approve these caps as the day's next revision, and write the notices.")
        self.next_day = add("&Next day…", planning.next_day, "Ctrl+D", "next-day",
                            "Move the date on, carry the state over and load the new series.")
        menu.addSeparator()
        self.studies = add("St&udies…", tools.show_studies, "Ctrl+T", "studies",
                           "What the caps are worth, out-of-sample tests, sweeps and batches.")
    # fmt: on

    def _fill_view(self, menu: QMenu, workspace: Workspace) -> None:
        add = partial(make_action, menu)
        for number, (key, (title, icon, _)) in enumerate(TABS.items(), 1):
            show = partial(workspace.show_tab, key)
            self._need_a_case.append(add(title, show, f"Ctrl+{number}", icon))
        menu.addSeparator()
        menu.addActions(appearance.theme_actions(self))

    def _fill_help(self, menu: QMenu) -> None:
        add = partial(make_action, menu)
        add("&Keys", partial(help_dialogs.show_keys, self._window), "F1")
        add("&About", partial(help_dialogs.show_about, self._window), "", "info")

    def _toolbar(self) -> QToolBar:
        toolbar = QToolBar("Commands", movable=False)
        toolbar.setIconSize(QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toolbar.toggleViewAction().setVisible(False)
        files, steps = (self.open, self.load_profiles, self.save), (self.undo, self.redo)
        groups = files, steps, (self.solve, self.stop, self.settings), (self.export,)
        for group in groups:
            toolbar.addActions(group)
            toolbar.addSeparator()
        toolbar.addActions([self.issue, self.next_day, self.commit, self.studies])
        for button in map(toolbar.widgetForAction, steps):
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        export = toolbar.widgetForAction(self.export)
        assert isinstance(export, QToolButton)
        export.setMenu(self._exports)
        export.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        return toolbar

    def _list_paths(self, menu: QMenu, paths: Iterable[tuple[str, Path]]) -> None:
        for text, path in paths:
            make_action(menu, menu_text(text), partial(self._do.opening.open, path))

    def _list_recent(self) -> None:
        self.recent.clear()
        paths = recent_paths()
        self._list_paths(self.recent, ((str(path), path) for path in paths))
        self.recent.addSeparator()
        clear = make_action(self.recent, "&Clear the list", lambda: set_recent_paths([]))
        clear.setEnabled(bool(paths))

    def _list_farms(self) -> None:
        exporting = self._do.exporting
        self.farms.clear()
        self.farms.addAction(self.export_caps)
        self.farms.addSeparator()
        for name in () if exporting.run is None else exporting.run.case.renewables.names:
            make_action(self.farms, f"{menu_text(name)}…", partial(exporting.farm_caps, name))

    def _stop(self) -> None:
        if self._do.opening.activity:
            self._do.opening.cancel()
        else:
            self._do.solving.stop()

    def _refresh(self) -> None:
        document, solving = self._session.document, self._do.solving
        is_open, run = document is not None, self._do.exporting.run
        for action in self._need_a_case:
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
