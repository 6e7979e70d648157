import csv

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from rgd_desktop.document.recovery import recovery_folder
from rgd_desktop.files.case import read_case, tables_to_rows, write_case
from rgd_desktop.locations import sample_path
from rgd_desktop.preferences import recent_paths
from rgd_desktop.window.file_menu import watching
from tests.small_tables import COST, two_bus_tables


def first_cost(path):
    return read_case(path).units.cost[0]


def kept_copies():
    return list(recovery_folder().glob("[!.]*.json"))


@pytest.fixture
def edited(user, case_file):
    user.open(case_file)
    user.type("Units", 0, 4, "12")
    return user


# Older PySide6 takes only the QPoint that newer ones deprecate.
@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")
def test_a_folder_of_csv_files_opens_when_it_is_dropped(user, tmp_path):
    for name, rows in tables_to_rows(two_bus_tables()).items():
        with (tmp_path / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path)])
    drag = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, event(QPoint(50, 50), *drag))
    user.wait_until_idle()
    assert user.document.checked.case.demand.sum() == 250
    assert recent_paths() == [tmp_path]


def test_a_damaged_file_is_explained_and_costs_no_work(edited, tmp_path):
    (tmp_path / "bad.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    edited.open(tmp_path / "bad.xlsx")
    assert "damaged" in edited.read_message()
    assert edited.document.checked.case.units.cost[0] == 12


def test_stop_gives_up_a_file_that_is_opening(user, case_file):
    user.window.do.opening.announce(case_file)
    user.click_tool(user.commands.stop)
    user.window.do.opening.open_announced()
    assert user.window.start_page.isVisible()


def test_the_template_opens_in_the_editor_with_what_it_lacks(user):
    user.click(user.window.start_page.buttons["Blank template"])
    user.wait_until_idle()
    assert user.editor.isVisible()
    assert {"Units", "Demand"} <= {problem.table for problem in user.editor.problems.problems}


def test_save_writes_the_edits_and_asks_nothing(edited, case_file):
    edited.keys("Ctrl+S")
    edited.wait_until_idle()
    assert (first_cost(case_file), edited.document.modified) == (12, False)


def test_save_asks_before_replacing_the_users_own_sheets(user, case_file, press):
    book = load_workbook(case_file)
    book.create_sheet("My notes")["A1"] = "=1+1"
    book.save(case_file)
    user.open(case_file)
    user.type("Units", 0, 4, "12")
    for answer, cost in (("Cancel", 10), ("Replace", 12)):
        seen = press(answer)
        user.keys("Ctrl+S")
        user.wait_until_idle()
        assert "formulas" in seen[-1]
        assert first_cost(case_file) == cost


def test_a_sample_is_saved_under_another_name(user, tmp_path, pick_path):
    user.open(sample_path("ieee39_paper"))
    pick_path(tmp_path / "mine")
    user.keys("Ctrl+S")
    user.wait_until_idle()
    assert user.document.path == tmp_path / "mine.xlsx"


def test_closing_asks_about_unsaved_work(edited, case_file, press):
    press("Cancel")
    edited.window.close()
    assert edited.window.isVisible()
    press("Save")
    edited.window.close()
    edited.wait(edited.window.isHidden)
    assert first_cost(case_file) == 12
    assert not kept_copies()


def test_a_save_that_fails_keeps_the_window_open(edited, case_file, press):
    case_file.unlink()
    case_file.mkdir()
    press("Save")
    edited.window.close()
    assert "Cannot write" in edited.read_message()
    assert edited.window.isVisible()
    assert edited.document.modified


def test_work_is_offered_back_after_a_crash_but_not_while_it_is_open(edited, new_operator):
    edited.wait(kept_copies)
    assert not new_operator().window.do.autosave.notice.isVisible()
    # What a crash leaves: the copy, with no running window to hold its lock.
    (recovery_folder() / "crashed.json").write_bytes(kept_copies()[0].read_bytes())
    later = new_operator()
    later.click(later.window.do.autosave.notice.buttons["Recover"])
    later.wait_until_idle()
    assert later.document.tables == edited.document.tables
    assert (later.document.path, later.document.modified) == (edited.document.path, True)


def test_a_change_on_disk_is_offered_and_the_reload_can_be_undone(
    new_operator, case_file, monkeypatch
):
    monkeypatch.setattr(watching, "POLL_MILLISECONDS", 20)
    user = new_operator()
    user.open(case_file)
    user.type("Units", 0, 4, "12")
    write_case(two_bus_tables().with_setting("Name", "Tomorrow"), case_file)
    notice = user.window.do.watching.notice
    user.wait(notice.isVisible)
    user.click(notice.buttons["Reload"])
    user.wait_until_idle()
    assert (user.document.checked.case.name, user.document.modified) == ("Tomorrow", False)
    user.keys("Ctrl+Z")
    user.wait_until_idle()
    assert user.document.checked.case.units.cost[0] == 12


def test_save_asks_before_replacing_someone_elses_change(edited, case_file, press):
    write_case(two_bus_tables().with_setting("Name", "A colleague's"), case_file)
    seen = press("Cancel")
    edited.keys("Ctrl+S")
    edited.wait_until_idle()
    assert "changed on disk" in seen[0]
    assert read_case(case_file).name == "A colleague's"


def test_a_stale_export_holds_the_inputs_that_were_solved(user, case_file, tmp_path, press):
    user.open(case_file)
    user.solve()
    user.type("Units", 0, 4, "12")
    press("Export anyway")
    user.export(tmp_path / "schedule.xlsx")
    press("Don't save")
    user.open(tmp_path / "schedule.xlsx")
    assert user.document.checked.case.units.cost[0] == 10
    assert user.session.shown.result.total_cost == pytest.approx(COST)
    assert not user.session.view_state.stale


def test_an_export_never_replaces_its_case(user, case_file, tmp_path, pick_path):
    user.open(case_file)
    user.solve()
    pick_path(tmp_path / "renamed.xlsx")
    user.keys("Ctrl+Shift+S")
    user.wait_until_idle()
    for path in (case_file, tmp_path / "renamed.xlsx"):
        user.export(path)
        assert "never replaced" in user.read_message()
        assert "Caps" not in load_workbook(path).sheetnames


def test_every_export_is_written_before_the_window_closes(user, case_file, tmp_path, pick_path):
    user.open(case_file)
    user.solve()
    farms = user.window.commands.farms
    farms.aboutToShow.emit()
    for action, target in (
        (user.commands.export_csv, tmp_path),
        (user.commands.export_caps, tmp_path),
        (farms.actions()[-1], tmp_path / "owner.xlsx"),
        (user.commands.export_report, tmp_path / "report.pdf"),
    ):
        pick_path(target)
        action.trigger()
    user.window.close()
    user.wait(user.window.isHidden)
    assert (tmp_path / "two buses schedule" / "Caps.csv").exists()
    assert (tmp_path / "two buses caps" / "Caps W1.xlsx").exists()
    assert (tmp_path / "owner.xlsx").exists()
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
