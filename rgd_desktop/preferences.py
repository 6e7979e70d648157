"""What the window remembers between sessions, in one file in the user's folder."""

from pathlib import Path

from PySide6.QtCore import QSettings

from rgd_desktop.locations import user_folder

FORMAT_VERSION = 1
_MOST_RECENT = 8


def preferences() -> QSettings:
    settings = QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)
    if not settings.contains("format_version"):
        settings.setValue("format_version", FORMAT_VERSION)
    return settings


def recent_paths() -> list[Path]:
    """The files that were last opened or saved, newest first."""
    # They are not looked for on disk: a network drive that is down would freeze the window.
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


def set_recent_paths(paths: list[Path]) -> None:
    preferences().setValue("recent", "\n".join(map(str, paths[:_MOST_RECENT])))


def remember_path(path: Path) -> None:
    set_recent_paths([path, *(other for other in recent_paths() if other != path)])


def forget_path(path: Path) -> None:
    set_recent_paths([other for other in recent_paths() if other != path])
