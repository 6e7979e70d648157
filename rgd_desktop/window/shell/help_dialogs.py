"""About, and the list of keys."""

from PySide6.QtCore import qVersion
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from rgd_desktop.about import PRODUCT, version_text
from rgd_desktop.log import log_path
from rgd_desktop.reporting.columns import text_columns
from rgd_desktop.views.widgets.layouts import vbox
from rgd_desktop.views.widgets.messages import Question, show_message
from rgd_desktop.views.widgets.table import Table


def show_about(window: QWidget) -> None:
    paragraphs = (
        version_text(),
        "Day-ahead robust generation dispatch with planned renewable curtailment, after Chen and "
        "Wei, Robust Generation Dispatch with Strategic Renewable Power Curtailment and "
        "Decision-Dependent Uncertainty.",
        f"It uses Qt {qVersion()} through PySide6, under the LGPL, version 3.",
        f"Unexpected errors are logged in {log_path()}.",
    )
    show_message(window, f"About {PRODUCT}", "\n\n".join(paragraphs))


def show_keys(window: QWidget) -> None:
    actions = [action for action in window.findChildren(QAction) if action.shortcuts()]
    native = QKeySequence.SequenceFormat.NativeText
    table = Table()
    table.horizontalHeader().setStretchLastSection(True)
    names = (action.text().replace("&", "").rstrip("…") for action in actions)
    keys = (action.shortcut().toString(native) for action in actions)
    table.show_columns(text_columns(("Command", "Key"), zip(names, keys, strict=True)))
    dialog = Question(window, "Keys")
    dialog.resize(440, 560)
    dialog.finished.connect(dialog.deleteLater)
    vbox(table, dialog.buttons, on=dialog)
    dialog.open()
