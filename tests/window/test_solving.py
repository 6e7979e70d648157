import pytest
from openpyxl import load_workbook
from PySide6.QtWidgets import QApplication

import solver.solve
from rgd_desktop.log import log_path
from rgd_desktop.window.runs.solve_settings import remembered_options
from rgd_desktop.worker import finish_all_work
from solver.data.result import Status
from tests.small_tables import COST


def figures(user):
    return {name: each.text() for name, each in user.window.solve_status.figures.items()}


def start_and_wait_for_a_schedule(user, case_file):
    user.open(case_file)
    user.click_tool(user.commands.solve)
    user.wait(lambda: user.session.shown)


def test_from_the_start_page_through_solve_and_chart_to_export(user, tmp_path):
    samples = {entry.accessibleName(): entry for entry in user.window.start_page.samples.entries}
    user.click(samples["ieee39_paper"])
    user.wait_until_idle()
    assert not user.commands.export.isEnabled()
    user.solve()
    assert figures(user)["Cost"] == "$9,685.67"
    QApplication.processEvents()
    status = user.window.solve_status
    user.wait(lambda: user.window.workspace.rect().contains(status.geometry()))
    assert all(each.width() >= each.sizeHint().width() for each in status.figures.values())

    farms = user.document.checked.case.renewables
    upper, forecast = farms.upper[:, 0], farms.forecast[:, 0]
    expected = (upper - [195, 200, 175]) ** 2 / (4 * (upper - forecast))
    plotted = {each.name: each.values[0] for each in user.tab("overview").frame.chart.series}
    assert [plotted[name] for name in farms.names] == pytest.approx(expected, abs=0.01)

    user.export(tmp_path / "out")
    caps = list(load_workbook(tmp_path / "out.xlsx")["Caps"].values)
    assert caps[1][1:] == pytest.approx((195, 200, 175), abs=0.01)
    assert "Exported out.xlsx" in user.window.status.message.text()


def test_a_schedule_shows_while_solving_and_is_kept_on_stop(user, case_file, slow_solve):
    start_and_wait_for_a_schedule(user, case_file)
    assert user.window.solve_status.state.text() == "Solving"
    assert figures(user)["Cost"] == "$1,900.00"
    assert not user.commands.solve.isEnabled()
    for count in (1, 2):
        user.click_tool(user.commands.stop)
        user.wait(user.commands.solve.isEnabled)
        user.wait_until_idle()
        assert user.session.shown.number == count
        assert user.session.shown.result.audit.passed
        user.click_tool(user.commands.solve)
        user.wait(lambda: user.session.shown)


def test_stop_answers_even_if_the_solver_does_not(user, case_file, slow_solve):
    slow_solve.set()
    start_and_wait_for_a_schedule(user, case_file)
    user.click_tool(user.commands.stop)
    user.wait(user.commands.solve.isEnabled)
    assert user.session.shown.result.message.startswith("Stopped")
    slow_solve.clear()
    assert finish_all_work(30)
    user.wait_until_idle()
    assert [run.result.total_cost for run in user.session.runs] == pytest.approx([COST])


def test_closing_during_a_solve_is_clean(user, case_file, slow_solve):
    start_and_wait_for_a_schedule(user, case_file)
    assert user.window.close()
    assert finish_all_work(30)
    QApplication.processEvents()
    assert not list(user.session.runs)


def test_a_solve_never_reaches_the_next_case(user, case_file, slow_solve):
    start_and_wait_for_a_schedule(user, case_file)
    user.open(case_file)
    assert finish_all_work(30)
    QApplication.processEvents()
    assert user.session.shown is None
    assert user.commands.solve.isEnabled()


def test_an_edit_during_a_solve_makes_its_result_stale(user, case_file, slow_solve):
    start_and_wait_for_a_schedule(user, case_file)
    user.type("Units", 0, 4, "11")
    user.click_tool(user.commands.stop)
    user.wait(user.commands.solve.isEnabled)
    user.wait_until_idle()
    assert user.window.solve_status.state.text() == "Run 1, out of date"
    assert user.session.shown.case.units.cost[0] == 10


def test_an_unexpected_error_is_logged_and_loses_nothing(user, case_file, monkeypatch):
    user.open(case_file)
    user.type("Units", 0, 4, "11")
    with monkeypatch.context() as patch:
        patch.setattr(solver.solve, "solve", lambda *_, **__: [][0])
        assert user.solve().status is Status.NO_SCHEDULE
    assert str(log_path()) in user.read_message()
    assert "Traceback" in log_path().read_text()
    assert user.solve().total_cost == pytest.approx(1.1 * COST)


def test_the_settings_reach_the_solver_and_only_the_routine_ones_are_remembered(user, case_file):
    def choose(dialog):
        dialog.gap.setValue(0.5)
        dialog.use_caps.click()
        dialog.settle_caps.click()
        dialog.accept()

    user.open(case_file)
    assert remembered_options().settle_caps
    user.in_next_dialog(choose)
    user.click_tool(user.commands.settings)
    options = user.solve().options
    assert (options.gap, options.use_caps, options.settle_caps) == (0.005, False, False)
    assert remembered_options().settle_caps is False
    assert (remembered_options().gap, remembered_options().use_caps) == (0.005, True)
