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
from rgd_desktop.reporting.elements import Kind, element_of
from rgd_desktop.window.app import start_window
from rgd_desktop.window.main_window import MainWindow
from rgd_desktop.worker import finish_all_work

SIZE = (1200, 730)
SECONDS_TO_DRAW = 4


def wait_while(busy: Callable[[], object]) -> None:
    while busy():
        QApplication.processEvents()
        time.sleep(0.01)


def take(window: MainWindow, name: str) -> None:
    end = time.monotonic() + SECONDS_TO_DRAW
    wait_while(lambda: time.monotonic() < end)
    window.grab().save(str(Path(__file__).with_name(f"{name}.png")), "PNG", 0)


def solve(window: MainWindow) -> None:
    window.commands.solve.trigger()
    wait_while(lambda: window.do.solving.busy)


def take_views(window: MainWindow) -> None:
    state = window.session.view_state
    assert state.case is not None
    state.set_period(9)
    window.workspace.show_tab("charts")
    take(window, "charts")
    state.select(element_of(state.case, Kind.LINE, state.case.lines.names.index("L155")))
    window.workspace.show_tab("network")
    take(window, "network")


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
    window.do.opening.open(sample_path(DEFAULT_SAMPLE))
    wait_while(lambda: window.do.opening.activity)
    solve(window)
    take(window, "curtailment")
    take_views(window)
    lower_the_budget(window)
    take(window, "editor")
    solve(window)
    window.workspace.show_tab("runs")
    take(window, "runs")
    window.do.shut_down()
    finish_all_work(10)


if __name__ == "__main__":
    # A folder of its own keeps this machine's recent files out of the pictures.
    with tempfile.TemporaryDirectory() as os.environ["RGD_HOME"]:
        main()
