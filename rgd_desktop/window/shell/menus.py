"""Where the commands stand in the menu bar and the toolbar."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton

from rgd_desktop.locations import sample_paths
from rgd_desktop.preferences import recent_paths, set_recent_paths
from rgd_desktop.window.controllers import Controllers
from rgd_desktop.window.shell import appearance, help_dialogs
from rgd_desktop.window.shell.actions import make_action, menu_text
from rgd_desktop.window.shell.commands import Commands
from rgd_desktop.window.workspace import TABS, Workspace

_Entry = QAction | QMenu | None
"""None stands for a separator."""


class Menus:
    def __init__(
        self, window: QMainWindow, commands: Commands, do: Controllers, workspace: Workspace
    ) -> None:
        self._window, self._commands, self._do, self._workspace = window, commands, do, workspace
        self.recent, self.farms = QMenu("Open &recent", window), QMenu("A &farm's caps", window)
        self.recent.aboutToShow.connect(self._list_recent)
        self.farms.aboutToShow.connect(self._list_farms)
        self.export = self._menu(
            "&Export", commands.export, commands.export_report, commands.export_csv, self.farms
        )
        self.need_a_case: list[QAction] = []
        for menu in (self._file(), self._edit(), self._solve(), self._view(), self._help()):
            window.menuBar().addMenu(menu)
        self.toolbar = self._toolbar()
        window.addToolBar(self.toolbar)

    def _file(self) -> QMenu:
        c, samples = self._commands, QMenu("Open sa&mple", self._window)
        self._list_paths(samples, ((path.stem, path) for path in sample_paths()))
        leave = make_action(self._window, "&Quit", self._window.close, "Ctrl+Q")
        return self._menu(
            "&File",
            *(c.new, c.open, c.open_folder, self.recent, c.past_run, samples, None),
            *(c.import_layout, c.load_profiles, c.reload, None),
            *(c.join_offers, c.mark_renewables, c.update_grid, None),
            *(c.save, c.save_as, self.export, None),
            *(c.close_case, leave),
        )

    def _edit(self) -> QMenu:
        c, workspace = self._commands, self._workspace
        find = make_action(self._window, "&Find", workspace.start_search, "Ctrl+F", "search")
        self.need_a_case.append(find)
        clipboard = workspace.editor.toolbar.clipboard_actions
        return self._menu("&Edit", c.undo, c.redo, None, *clipboard, None, find)

    def _solve(self) -> QMenu:
        c = self._commands
        routine = (c.pin, c.replan, c.issue, c.next_day)
        tools = (c.commit, c.bands, c.diagnose, None, *routine, None, c.studies)
        return self._menu("&Solve", c.solve, c.stop, c.settings, None, *tools)

    def _view(self) -> QMenu:
        tabs = [
            make_action(
                self._window, title, partial(self._workspace.show_tab, key), f"Ctrl+{number}", icon
            )
            for number, (key, (title, icon, _)) in enumerate(TABS.items(), 1)
        ]
        self.need_a_case += tabs
        return self._menu("&View", *tabs, None, *appearance.theme_actions(self._window))

    def _help(self) -> QMenu:
        window = self._window
        keys = make_action(window, "&Keys", lambda: help_dialogs.show_keys(window), "F1")
        about = make_action(window, "&About", lambda: help_dialogs.show_about(window), "", "info")
        return self._menu("&Help", keys, about)

    def _toolbar(self) -> QToolBar:
        c, toolbar = self._commands, QToolBar("Commands", movable=False)
        toolbar.setIconSize(QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toolbar.toggleViewAction().setVisible(False)
        files, steps = (c.open, c.load_profiles, c.save), (c.undo, c.redo)
        groups = files, steps, (c.solve, c.stop, c.settings), (c.export,)
        for group in groups:
            toolbar.addActions(group)
            toolbar.addSeparator()
        toolbar.addActions([c.issue, c.next_day, c.commit, c.studies])
        for button in map(toolbar.widgetForAction, steps):
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        export = toolbar.widgetForAction(c.export)
        assert isinstance(export, QToolButton)
        export.setMenu(self.export)
        export.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        return toolbar

    def _menu(self, title: str, *entries: _Entry) -> QMenu:
        menu = QMenu(title, self._window)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                menu.addAction(entry)
        return menu

    def _list_paths(self, menu: QMenu, paths: Iterable[tuple[str, Path]]) -> None:
        for text, path in paths:
            menu.addAction(make_action(menu, menu_text(text), partial(self._do.opening.open, path)))

    def _list_recent(self) -> None:
        self.recent.clear()
        paths = recent_paths()
        self._list_paths(self.recent, ((str(path), path) for path in paths))
        self.recent.addSeparator()
        clear = make_action(self.recent, "&Clear the list", lambda: set_recent_paths([]))
        clear.setEnabled(bool(paths))
        self.recent.addAction(clear)

    def _list_farms(self) -> None:
        exporting = self._do.exporting
        self.farms.clear()
        self.farms.addAction(self._commands.export_caps)
        self.farms.addSeparator()
        for name in () if exporting.run is None else exporting.run.case.renewables.names:
            export = partial(exporting.farm_caps, name)
            self.farms.addAction(make_action(self.farms, f"{menu_text(name)}…", export))
