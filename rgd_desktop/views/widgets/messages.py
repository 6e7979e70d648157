"""Messages and questions. Their text is shown as typed, never as markup."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QWidget

from rgd_desktop.about import PRODUCT
from rgd_desktop.log import log_unexpected
from solver.errors import UserError

# Beyond this, a message box outgrows a small screen, so the rest goes under "Show Details".
_MOST_LINES = 12


class Question(QDialog):
    """A dialog with one action and Cancel. With no action, it has only Close."""

    def __init__(self, parent: QWidget | None, title: str, action: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        kind, role = QDialogButtonBox.StandardButton, QDialogButtonBox.ButtonRole.AcceptRole
        self.buttons = QDialogButtonBox(kind.Cancel if action else kind.Close)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        if action:
            self.accept_button = self.buttons.addButton(action, role)
            self.accept_button.setProperty("role", "primary")


def is_accepted(dialog: QDialog) -> bool:
    """Wait for the user. The dialog can be read until the event loop turns again."""
    accepted = dialog.exec()
    dialog.deleteLater()
    return bool(accepted)


def show_message(
    parent: QWidget | None, title: str, text: str, most_lines: int = _MOST_LINES
) -> None:
    """Show a message and return at once."""
    box = _message_box(parent, QMessageBox.Icon.Information, title, text, most_lines)
    # Qt's own width folds most sentences in two.
    box.setStyleSheet("QLabel#qt_msgbox_label { min-width: 42em; }")
    box.open()


def show_error(parent: QWidget | None, error: BaseException) -> None:
    """Explain an error and return at once. One that is not the user's to mend is logged."""
    if isinstance(error, UserError):
        _message_box(parent, QMessageBox.Icon.Warning, PRODUCT, str(error)).open()
    else:
        text = f"{log_unexpected(error)}\n\nYour case and your runs are unchanged."
        _message_box(parent, QMessageBox.Icon.Critical, "Unexpected error", text).open()


def ask(parent: QWidget | None, title: str, text: str, *choices: str) -> str | None:
    """Wait for one of `choices`, of which the first is the default. None means Cancel."""
    box = _message_box(parent, QMessageBox.Icon.Question, title, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    is_accepted(box)
    clicked = box.clickedButton()
    return next((c for c, button in zip(choices, buttons, strict=True) if button is clicked), None)


def _message_box(
    parent: QWidget | None,
    icon: QMessageBox.Icon,
    title: str,
    text: str,
    most_lines: int = _MOST_LINES,
) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setIcon(icon)
    box.setWindowTitle(title)
    lines = text.splitlines()
    if len(lines) > most_lines:
        box.setDetailedText(text)
        text = "\n".join([*lines[:most_lines], "…"])
    box.setText(text)
    return box
