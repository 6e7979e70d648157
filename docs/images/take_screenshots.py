"""Takes the manual's screenshots from the real window. Needs a display.

python docs/images/take_screenshots.py
"""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication

from rgd_desktop.document.edits import with_texts
from rgd_desktop.locations import DEFAULT_SAMPLE, sample_path
from rgd_desktop.preferences import preferences
from rgd_desktop.reporting.day_charts.sections import SECTIONS
from rgd_desktop.reporting.why.topics import TOPICS
from rgd_desktop.window.app import start_window
from rgd_desktop.window.main_window import MainWindow
from rgd_desktop.worker import finish_all_work

SIZE = (1200, 730)
SECONDS_TO_DRAW = 4


def wait_while(busy: Callable[[], object]) -> None:
    while busy():
        QApplication.processEvents()
        time.sleep(0.01)


def pause() -> None:
    end = time.monotonic() + SECONDS_TO_DRAW
    wait_while(lambda: time.monotonic() < end)


def take(window: MainWindow, name: str) -> None:
    pause()
    window.grab().save(str(Path(__file__).with_name(f"{name}.png")), "PNG", 0)


def solve(window: MainWindow) -> None:
    window.commands.solve.trigger()
    wait_while(lambda: window.do.solving.busy)


def open_and_solve(window: MainWindow, sample: str) -> None:
    # Closed first, or the window would ask about the unsaved case.
    window.session.open(None)
    window.do.opening.open(sample_path(sample))
    wait_while(lambda: window.do.opening.activity)
    solve(window)


def take_views(window: MainWindow) -> None:
    """The page on the views shows a day with outages, N-1 security, a store and a link."""
    state, workspace = window.session.view_state, window.workspace
    assert state.case is not None
    state.set_period(10)
    workspace.show_tab("charts")
    pause()
    workspace.pages["charts"].content.sections.setCurrentIndex(SECTIONS.index("Storage"))
    take(window, "charts")
    workspace.show_tab("why")
    why = workspace.pages["why"].content
    why.topics.setCurrentIndex(TOPICS.index("Caps"))
    pause()
    why.table.selectRow(0)
    take(window, "why")
    state.lose_line(state.case.lines.names.index("L54"))
    workspace.show_tab("network")
    take(window, "network")
    workspace.show_tab("case")
    workspace.editor.go_to("Changes", 2)
    take(window, "outages")


def lower_the_budget(window: MainWindow) -> None:
    document = window.session.document
    assert document is not None
    row = document.tables["Settings"].column("Setting").index("Spatial budget")
    window.session.edit("Edit", with_texts(document.tables, "Settings", {(row, 1): "1"}))
    window.workspace.show_tab("case")
    window.workspace.editor.go_to("Settings", row, 1)


def main() -> None:
    application = QApplication([])
    preferences().setValue("theme", "light")
    window = start_window(application)
    window.showNormal()
    window.resize(*SIZE)
    take(window, "start")
    open_and_solve(window, DEFAULT_SAMPLE)
    take(window, "curtailment")
    lower_the_budget(window)
    take(window, "editor")
    solve(window)
    window.workspace.show_tab("runs")
    take(window, "runs")
    open_and_solve(window, "ieee118_outages")
    take_views(window)
    open_and_solve(window, "rts_gmlc_day")
    window.session.view_state.set_period(12)
    take(window, "real_day")
    window.do.shut_down()
    finish_all_work(10)


if __name__ == "__main__":
    # A folder of its own keeps this machine's recent files out of the pictures.
    with tempfile.TemporaryDirectory() as os.environ["RGD_HOME"]:
        main()
