from collections import Counter

import highspy
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QLabel, QTableView

from rgd_desktop.about import VERSION
from rgd_desktop.log import log_path
from rgd_desktop.window.app import explain_unexpected
from rgd_desktop.window.shell import appearance
from rgd_desktop.window.workspace import TABS
from tests.window.operator import rows_of


def action_named(user, text):
    return next(each for each in user.window.findChildren(QAction) if each.text() == text)


def test_the_size_and_the_recent_files_are_remembered(new_operator, case_file):
    first = new_operator()
    first.window.resize(760, 610)
    first.open(case_file)
    first.window.close()
    second = new_operator()
    assert second.window.height() == 610
    second.click(second.window.start_page.recent.entries[0])
    second.wait_until_idle()
    assert second.document.path == case_file


def test_every_tab_has_a_key_and_fits_a_small_screen(user, case_file):
    user.open(case_file)
    user.solve()
    user.solve()
    for number, key in enumerate(TABS, 1):
        user.keys(f"Ctrl+{number}")
        assert user.window.workspace.pages[key].content.isVisible()
        user.tab(key)
    least = user.window.minimumSizeHint()
    assert least.width() <= 1366
    assert least.height() <= 700


def test_no_key_has_two_meanings(user):
    keys = [key for action in user.window.findChildren(QAction) for key in action.shortcuts()]
    assert Counter(key.toString() for key in keys).most_common(1)[0][1] == 1


def test_f1_lists_the_keys(user):
    user.keys("F1")
    dialog = QApplication.activeModalWidget()
    assert ["Solve", "F5"] in rows_of(dialog.findChild(QTableView))
    dialog.close()


def test_the_theme_is_applied_and_remembered(user, monkeypatch):
    applied = []
    monkeypatch.setattr(appearance, "apply_theme", applied.append)
    action_named(user, "&Dark theme").trigger()
    assert applied == [appearance.chosen_theme()] == ["dark"]


def test_about_gives_the_versions(user):
    action_named(user, "&About").trigger()
    assert f"{VERSION} (HiGHS {highspy.Highs().version()})" in user.read_message()


def test_a_recurring_error_opens_one_dialog_and_is_logged_each_time(user):
    for _ in range(2):
        explain_unexpected(KeyError, KeyError("<b>"), None)
    assert "<b>" in user.read_message()
    user.activate()
    assert log_path().read_text().count("KeyError") == 2


def test_the_gap_asked_for_cannot_be_taken_for_the_proven_one(user):
    texts = [each.text() for each in user.window.statusBar().findChildren(QLabel)]
    assert "Target gap: 0.01%  ·  Time limit: 300 s" in texts


def test_find_goes_to_the_search_box_of_the_tab_which_leaves_the_window_its_keys(user, case_file):
    user.open(case_file)
    for key in ("network", "case", "runs"):
        page = user.tab(key)
        user.keys("Ctrl+F")
        box = QApplication.focusWidget()
        assert page.isAncestorOf(box) and box.placeholderText().startswith("Find")
        offer = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key.Key_E, Qt.KeyboardModifier(0))
        offer.ignore()
        QApplication.sendEvent(box, offer)
        assert not offer.isAccepted()
