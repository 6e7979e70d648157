"""File dialogs that start in the folder that was last used, or at first in the present one."""

import re
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from rgd_desktop.preferences import preferences
from rgd_desktop.views.widgets.messages import ask

_WORKBOOKS = "*.xlsx *.xlsm *.xls *.ods"
TABLE_FILES = f"Workbooks and CSV files ({_WORKBOOKS} *.csv);;All files (*)"
_GRID_MODELS = "*.raw *.RAW *.rawx *.aux *.uct *.xml *.zip *.json *.m"
GRID_FILES = f"Grid models ({_GRID_MODELS} *.xlsx *.csv);;All files (*)"
CASE_FILES = f"Cases, grid models and schedules ({_WORKBOOKS} *.csv {_GRID_MODELS});;{GRID_FILES}"


def choose_file(parent: QWidget | None, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return _remember(name)


def choose_folder(parent: QWidget | None, title: str, *, is_case: bool = False) -> Path | None:
    """The next dialog starts in the chosen folder, or beside it if the folder itself is a case."""
    name = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    return _remember(name, inside=not is_case)


def choose_target(
    parent: QWidget | None, title: str, suggested_name: str, filters: str
) -> Path | None:
    """A file to write. If its name lacks a suffix of `filters`, it gets the chosen filter's."""
    suggested = _last_folder() / re.sub(r'[\\/:*?"<>|]', "_", suggested_name)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggested), filters)
    path = _remember(name)
    if path is None or path.suffix.lower() in _suffixes(filters):
        return path
    path = path.with_name(path.name + _suffixes(chosen or filters)[0])
    # The dialog asked about the name as typed, not about this one.
    if path.exists() and not ask(parent, title, f"{path.name} already exists.", "Replace"):
        return None
    return path


def _suffixes(filters: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", filters)


def _last_folder() -> Path:
    folder = Path(str(preferences().value("last_folder", "")))
    return folder.absolute() if folder.is_dir() else Path.home()


def _remember(name: str, *, inside: bool = False) -> Path | None:
    if not name:
        return None
    path = Path(name)
    preferences().setValue("last_folder", str(path if inside else path.parent))
    return path
