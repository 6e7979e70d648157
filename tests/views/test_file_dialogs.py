"""Where the file dialogs start."""

import pytest
from PySide6.QtWidgets import QFileDialog

from rgd_desktop.views.widgets.file_dialogs import choose_folder, choose_target


@pytest.mark.parametrize(
    ("is_case", "expected"), [(False, "monday/caps.xlsx"), (True, "caps.xlsx")]
)
def test_the_next_export_is_offered_where_the_user_last_worked(
    qtbot, pick_path, monkeypatch, tmp_path, is_case, expected
):
    (tmp_path / "monday").mkdir()
    pick_path(tmp_path / "monday")
    choose_folder(None, "Folder", is_case=is_case)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, offer, kind: (offer, kind))
    assert choose_target(None, "Export", "caps.xlsx", "Workbook (*.xlsx)") == tmp_path / expected
