"""The dialogs that commit units, explain an infeasible case and set bands."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QTableView

from rgd_desktop.dialogs.bands import BandsDialog
from rgd_desktop.dialogs.commit import CommitDialog
from rgd_desktop.dialogs.diagnosis import DiagnosisDialog
from rgd_desktop.files.case import build_case, tables_from_case
from solver.solve import solve
from tests.builders import make_case, make_farms, make_units
from tests.histories import history_files, history_rows, hourly_history, wind_case
from tests.workbooks import save_rows

WINDY = make_case(make_units([99], [9]), [[60]], make_farms([[90]], [[70]], [[110]]))
PEAKY = make_case(make_units([100, 50], [10, 50], no_load_cost=[0, 100]), [[90, 120]])


def opened(qtbot, kind, case):
    dialog = kind(None, tables_from_case(case), case)
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def finish(qtbot, *workers):
    qtbot.waitUntil(lambda: not any(worker.busy for worker in workers), timeout=30_000)


def test_a_commitment_is_shown_and_then_used(qtbot):
    dialog = opened(qtbot, CommitDialog, PEAKY)
    assert not dialog.solve_button.isEnabled()
    finish(qtbot, dialog.worker)
    assert [dialog.grid.index(1, period).data() for period in range(2)] == ["−", ""]
    dialog.solve_button.click()
    assert dialog.edit.solve
    assert build_case(dialog.edit.tables)[0].commitment.tolist() == [[True, True], [False, True]]


def test_a_click_switches_a_unit_and_withdraws_the_proof(qtbot):
    dialog = opened(qtbot, CommitDialog, PEAKY)
    finish(qtbot, dialog.worker)
    cell = dialog.view.visualRect(dialog.grid.index(1, 0)).center()
    qtbot.mouseClick(dialog.view.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    assert dialog.banner.title.text() == "Edited by hand"
    dialog.use_button.click()
    assert build_case(dialog.edit.tables)[0].commitment.all()


def test_a_whole_day_is_in_sight_beside_long_names(qtbot):
    units = replace(make_units([100], [10]), names=("121_NUCLEAR_1",))
    dialog = opened(qtbot, CommitDialog, make_case(units, [[90] * 24]))
    finish(qtbot, dialog.worker)
    view = dialog.findChild(QTableView)
    assert view.horizontalHeader().length() <= view.viewport().width()


def test_stop_ends_the_search_and_it_can_be_run_again(qtbot):
    dialog = opened(qtbot, CommitDialog, PEAKY)
    dialog.stop_button.click()
    finish(qtbot, dialog.worker)
    assert dialog.stop_button.isHidden()
    dialog.again_button.click()
    finish(qtbot, dialog.worker)
    assert dialog.banner.title.text() == "Committed"


def test_closing_during_the_search_changes_nothing(qtbot):
    dialog = opened(qtbot, CommitDialog, PEAKY)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert (dialog.edit, dialog.worker.busy) == (None, False)


def test_a_failed_commitment_leads_to_its_remedy(qtbot):
    dialog = opened(qtbot, CommitDialog, WINDY)
    finish(qtbot, dialog.worker)

    def take_first_remedy():
        inner = QApplication.activeModalWidget()
        if isinstance(inner, DiagnosisDialog) and inner.apply_buttons:
            inner.apply_buttons[0].click()

    timer = QTimer(interval=5, timeout=take_first_remedy)
    timer.start()
    dialog.why_button.click()
    timer.stop()
    assert build_case(dialog.edit.tables)[0].curtail_below_forecast


def test_no_remedy_is_put_forward_while_a_better_one_may_come(qtbot):
    dialog = opened(qtbot, DiagnosisDialog, WINDY)
    finish(qtbot, dialog.worker)
    assert dialog.apply_buttons[0].property("role") == "primary"
    dialog.worker.progressed.emit(dialog.diagnosis)
    assert dialog.apply_buttons[0].property("role") != "primary"


def test_one_click_allows_curtailment_below_the_forecast(qtbot):
    dialog = opened(qtbot, DiagnosisDialog, WINDY)
    finish(qtbot, dialog.worker)
    assert "Curtail below forecast" in dialog.banner.detail.text()
    assert any("30.0 MW over demand" in each.text() for each in dialog.findChildren(QLabel))
    dialog.apply_buttons[0].click()
    assert dialog.edit.solve
    expected = dialog.tables.with_setting("Curtail below forecast", "yes")
    assert dialog.edit.tables == expected.with_remedy(
        "Set “Curtail below forecast” to yes.", dialog.tables
    )
    assert solve(build_case(dialog.edit.tables)[0]).audit.passed


def choose(qtbot, pick_path, dialog, paths):
    for picker, path in zip((dialog.forecasts, dialog.actuals), paths, strict=True):
        pick_path(path)
        picker.button.click()
    finish(qtbot, dialog.forecasts.worker, dialog.actuals.worker, dialog.worker)


def test_the_band_that_is_drawn_is_the_band_that_is_used(qtbot, pick_path, tmp_path):
    dialog = opened(qtbot, BandsDialog, wind_case())
    sheets = dict(zip(("Forecasts", "Actuals"), map(history_rows, hourly_history(16)), strict=True))
    choose(qtbot, pick_path, dialog, [save_rows(tmp_path / "past.xlsx", sheets)] * 2)
    assert dialog.actuals.sheets.currentText() == "Actuals"
    wide = dialog.chart.chart.series[0].low
    dialog.coverage.setValue(60)
    finish(qtbot, dialog.worker)
    drawn = dialog.chart.chart.series[0]
    assert drawn.low.sum() > wide.sum()
    dialog.use_button.click()
    farms = build_case(dialog.edit.tables)[0].renewables
    assert np.array_equal(drawn.low, farms.lower.sum(axis=0))
    assert np.array_equal(drawn.values, farms.upper.sum(axis=0))


def test_columns_with_other_names_are_asked_about(qtbot, pick_path, tmp_path):
    dialog = opened(qtbot, BandsDialog, wind_case())
    choose(qtbot, pick_path, dialog, history_files(tmp_path, names=("North", "South")))
    assert "Say which is which" in dialog.banner.detail.text()
    assert not dialog.use_button.isEnabled()
    qtbot.keyClick(dialog.columns.boxes["W2"], Qt.Key.Key_Down)
    finish(qtbot, dialog.worker)
    assert list(dialog.fit.held_out.by_farm) == ["W2"]


def test_an_unreadable_file_is_named(qtbot, pick_path, tmp_path):
    dialog = opened(qtbot, BandsDialog, wind_case())
    forecasts, actuals = history_files(tmp_path)
    actuals.write_bytes(b"")
    choose(qtbot, pick_path, dialog, (forecasts, actuals))
    assert "actuals.csv is empty" in dialog.banner.detail.text()
