"""Starting and ending the application."""

import os
import signal
import sys
from importlib import import_module
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from rgd_desktop.about import PRODUCT, VERSION
from rgd_desktop.document.libraries import load_libraries
from rgd_desktop.log import log_unexpected
from rgd_desktop.preferences import preferences
from rgd_desktop.views.theme import apply_theme, icon
from rgd_desktop.views.widgets.messages import show_error
from rgd_desktop.views.widgets.slices import Slices, Steps
from rgd_desktop.window.main_window import MainWindow
from rgd_desktop.window.shell.appearance import chosen_theme
from rgd_desktop.window.shell.smoothness import collect_from_timer, keep_smooth
from rgd_desktop.worker import Worker, finish_all_work

_SECONDS_TO_END = 1.5  # Enough for a job that heeds Stop. Longer would look like a hang.


def run_window(path: Path | None = None) -> int:
    """Show the window, on this file if one is given, until the user closes it."""
    application = QApplication([PRODUCT])
    window = start_window(application, path)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window, window.close))
    code = application.exec()
    if not finish_all_work(_SECONDS_TO_END):
        # Every file is written by now. A thread inside a library call cannot be ended safely,
        # and would hold up the interpreter's own exit.
        preferences().sync()
        os._exit(code)
    return code


def start_window(application: QApplication, path: Path | None = None) -> MainWindow:
    application.setApplicationName(PRODUCT)
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("rgd-desktop")
    application.setWindowIcon(icon("rgd"))
    keep_smooth()
    apply_theme(chosen_theme())
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(chosen_theme()))
    sys.excepthook = explain_unexpected
    # This one import cannot be done in pieces or in a thread, so it comes before the window.
    import_module("pyqtgraph")
    window = MainWindow()
    if path is not None:
        window.do.opening.announce(path)
    window.show()
    _warm_up(window)
    return window


def _warm_up(window: MainWindow) -> None:
    """Load the libraries in a thread, make the tabs, and only then open the file.

    Making a tab while a thread reads would take twice as long, and be felt as a stall.
    """

    def prepare() -> Steps:
        yield from window.workspace.prepare()
        collect_from_timer(window)
        window.do.opening.open_announced()

    worker = Worker(window, succeeded=lambda _: Slices(window).start(prepare()))
    worker.failed.connect(window.session.failed)
    worker.failed.connect(lambda _: window.do.opening.cancel())
    # Started from the event loop, so that it does not hold up the window's first painting.
    QTimer.singleShot(50, window, lambda: worker.start(lambda _: load_libraries()))


def explain_unexpected(
    _: type[BaseException], error: BaseException, __: TracebackType | None
) -> None:
    """An error in a handler ends only that handler. The window, and the work in it, go on."""
    if isinstance(QApplication.activeModalWidget(), QMessageBox):
        # An error that recurs at every repaint must not bury the window in dialogs.
        log_unexpected(error)
    else:
        show_error(QApplication.activeWindow(), error)
