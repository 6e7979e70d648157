"""The studies window, through its own controls."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from rgd_desktop.dialogs.studies.window import StudiesWindow
from rgd_desktop.files.case import read_case, tables_from_case, write_case
from rgd_desktop.files.sheets import read_sheets
from rgd_desktop.locations import sample_path
from solver.data.result import Options
from solver.studies.parameters import PARAMETERS
from tests.past_days import FIRST_TESTED, save_history


@pytest.fixture(scope="module")
def case():
    return read_case(sample_path("ieee39_paper"))


@pytest.fixture
def window(qtbot, case, solved_inline):
    made = StudiesWindow(case, Options(), sample_path("ieee39_paper"), None)
    qtbot.addWidget(made)
    made.show()
    return made


def click(qtbot, button):
    assert button.isEnabled()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def run(qtbot, window, key):
    click(qtbot, window.controls.buttons[key])
    click(qtbot, window.controls.run_button)
    qtbot.waitUntil(lambda: not window.worker.busy, timeout=120_000)


def shown(window):
    model = window.results.table.model()
    columns = range(model.columnCount())
    return [[model.index(row, k).data() for k in columns] for row in range(model.rowCount())]


def test_caps_from_run_to_export(qtbot, window, pick_path, tmp_path):
    assert not window.controls.export_button.isEnabled()
    run(qtbot, window, "caps")
    assert ["Total cost ($)", "9,685.67", "9,895.47"] in shown(window)
    plotted = {series.name: series.values for series in window.results.frame.chart.series}
    assert plotted["Planned curtailment"] == pytest.approx([787.5, 0], abs=0.5)
    assert "The caps save $209.80" in window.banner.detail.text()

    pick_path(tmp_path / "caps.xlsx")
    with qtbot.waitSignal(window.exporter.succeeded, timeout=60_000):
        click(qtbot, window.controls.export_button)
    assert ["Case", "ieee39_paper"] in read_sheets(tmp_path / "caps.xlsx")["About"]


def test_a_sweep_is_plotted_in_order_and_goes_out_of_date(qtbot, window, case):
    form = window.controls.forms["sweep"]
    form.parameter.setCurrentText(PARAMETERS["reserve"].title)
    form.values.setText("1, 0.3")
    run(qtbot, window, "sweep")
    chart = window.results.frame.chart
    assert chart.x.centres.tolist() == [0.3, 1]
    assert chart.series[0].values == pytest.approx([9804.976, 9685.671], rel=1e-4)
    window.set_case(replace(case, spatial_budget=1), Options(), None)
    assert "out of date" in window.banner.title.text()


def test_a_second_replay_solves_nothing(qtbot, window, solved_inline):
    for days in (20, 30):
        window.controls.forms["replay"].days.setValue(days)
        run(qtbot, window, "replay")
        assert ["Days", str(days), str(days)] in shown(window)
    assert len(solved_inline) == 2


def test_stop_keeps_the_finished_runs_and_run_resumes(qtbot, window, solved_inline, monkeypatch):
    ramp, stopped, reached = PARAMETERS["ramp"], threading.Event(), threading.Event()

    def wait_at_the_second(case, factor):
        if factor == 2:
            reached.set()
            stopped.wait(60)
        return replace(case, spatial_budget=factor / 10)

    monkeypatch.setitem(PARAMETERS, "ramp", replace(ramp, apply=wait_at_the_second))
    window.controls.forms["sweep"].values.setText("1, 2, 3")
    window.controls.buttons["sweep"].click()
    click(qtbot, window.controls.run_button)
    qtbot.waitUntil(
        lambda: reached.is_set() and window.controls.progress.value() == 1, timeout=60_000
    )
    click(qtbot, window.controls.stop_button)
    stopped.set()
    qtbot.waitUntil(lambda: not window.worker.busy, timeout=60_000)
    assert "stopped" in window.banner.title.text()
    assert [row[1] for row in shown(window)][::2] == ["optimal", "not run"]

    run(qtbot, window, "sweep")
    assert [row[1] for row in shown(window)] == ["optimal"] * 3
    assert len(solved_inline) == 3


def test_a_batch_needs_no_open_case(qtbot, window, case, pick_path, tmp_path):
    write_case(tables_from_case(replace(case, spatial_budget=0)), tmp_path / "calm.xlsx")
    window.set_case(None, Options(), None)
    assert not window.controls.run_button.isEnabled()
    window.controls.buttons["batch"].click()
    pick_path(tmp_path)
    click(qtbot, window.controls.forms["batch"].cases.button)
    run(qtbot, window, "batch")
    assert shown(window)[0][:3] == ["calm", "optimal", "8,129.34"]


def test_a_wrong_field_is_explained_and_run_works_again(qtbot, window):
    window.controls.forms["replay"].deviations.setText("lots")
    run(qtbot, window, "replay")
    assert "not a number" in window.findChild(QMessageBox).text()
    assert window.controls.run_button.isEnabled()


def test_the_window_leaves_room_on_the_screen_for_its_title_bar(window):
    assert window.screen().availableGeometry().contains(window.geometry().adjusted(0, -30, 0, 0))


def test_a_backtest_from_its_files_to_its_chart(qtbot, window, pick_path, tmp_path, monkeypatch):
    """The days and their costs are those of tests/cli/test_backtest.py."""
    monkeypatch.chdir(tmp_path)
    window.set_case(save_history([[50, 10, 50], [50, 50, 120]]), Options(), None)
    form = window.controls.forms["backtest"]
    click(qtbot, window.controls.buttons["backtest"])
    for name in ("demand", "forecasts", "actuals"):
        pick_path(tmp_path / f"{name}.csv")
        click(qtbot, getattr(form, name).button)
    form.dates.setText(f"{FIRST_TESTED}:")
    form.coverages.setText("90%")
    run(qtbot, window, "backtest")
    assert ["Real cost ($)", "2,600", "3,900"] in shown(window)
    chart = window.results.frame.chart
    assert chart.x.centres.tolist() == [0, 30]
    assert (chart.series[0].values[1], chart.series[1].values[0]) == pytest.approx((2600, 3900))
