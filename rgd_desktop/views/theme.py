"""The light and dark themes, and the icons."""

from dataclasses import asdict
from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from rgd_desktop.locations import resource_path
from rgd_desktop.reporting.palette import DARK, LIGHT, Colours


def apply_theme(name: str) -> None:
    """Restyle the whole application as `light`, `dark` or `system`."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    if not application.styleSheet():
        application.setStyle("Fusion")
    # Replacing a style sheet is several times slower than removing it and setting another.
    application.setStyleSheet("")
    application.setPalette(_qt_palette(chosen))
    sheet = Template(resource_path("themes", "style.qss").read_text(encoding="utf-8"))
    icons = resource_path("icons").as_posix()
    application.setStyleSheet(sheet.substitute(asdict(chosen), icons=icons))


def colours() -> Colours:
    """The colours of the theme in use."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


@cache
def icon(name: str) -> QIcon:
    """An icon from resources/icons. Each is drawn in a tone that suits both themes."""
    return QIcon(str(resource_path("icons", f"{name}.svg")))


def set_role(widget: QWidget, role: str) -> None:
    """Give a widget one of the style sheet's looks, even while it is on screen."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def _qt_palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.surface), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, theme.text),
        ((role.Base, role.Button, role.ToolTipBase), theme.surface),
        ((role.Window, role.AlternateBase), theme.window),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
        ((role.PlaceholderText,), theme.muted),
        ((role.Mid, role.Dark), theme.control),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.disabled))
    return palette
