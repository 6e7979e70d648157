"""What the window remembers between sessions, in one file in the user's folder."""

from PySide6.QtCore import QSettings

from rgd_desktop.locations import user_folder

FORMAT_VERSION = 1


def preferences() -> QSettings:
    settings = QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)
    if not settings.contains("format_version"):
        settings.setValue("format_version", FORMAT_VERSION)
    return settings
