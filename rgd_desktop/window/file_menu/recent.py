"""The files that were last opened or saved, newest first."""

from pathlib import Path

from rgd_desktop.preferences import preferences

MOST_RECENT = 8


def recent_paths() -> list[Path]:
    # They are not looked for on disk: a network drive that is down would freeze the window.
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


def remember_path(path: Path) -> None:
    _store([path, *(other for other in recent_paths() if other != path)])


def forget_path(path: Path) -> None:
    _store([other for other in recent_paths() if other != path])


def forget_all_paths() -> None:
    _store([])


def _store(paths: list[Path]) -> None:
    preferences().setValue("recent", "\n".join(map(str, paths[:MOST_RECENT])))
