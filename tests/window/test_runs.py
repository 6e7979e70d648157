import pytest
from PySide6.QtCore import Qt

from rgd_desktop.document.archive.store import Archive
from tests.small_tables import COST
from tests.window.operator import rows_of


@pytest.fixture
def panel(user, case_file):
    """Run 2 has 10 MW more wind in period 1, which saves $100 and lifts its cap by 12 MW."""
    user.open(case_file)
    user.solve()
    user.type("Forecast", 0, 1, "30")
    user.solve()
    panel = user.tab("runs")
    user.wait(lambda: len(panel.runs.entries) == 2)
    return panel


def test_two_runs_differ_in_inputs_costs_and_caps(user, panel):
    comparison = panel.comparison
    user.wait(lambda: comparison.frame.chart)
    assert rows_of(comparison.inputs) == [["Forecast", "W1: period 1", "20", "30"]]
    assert rows_of(comparison.costs)[0] == ["Total cost ($)", "1,900.00", "1,800.00", "−100.00"]
    first, second = (run.result.schedule.plan.caps[0] for run in user.session.runs)
    assert comparison.frame.chart.series[0].values == pytest.approx(second - first, abs=1e-4)
    assert second - first == pytest.approx([12, 0], abs=1.5)
    kinds = [comparison.decision.itemText(k) for k in range(comparison.decision.count())]
    assert kinds[0] == "Caps"
    assert not [kind for kind in kinds if kind.startswith(("Storage", "Link"))]


def test_an_earlier_run_can_be_shown_restored_and_removed(user, panel, press):
    user.click_row(panel.runs.table, 1)
    user.click(panel.show_button)
    user.wait_until_idle()
    assert user.session.view_state.result.total_cost == pytest.approx(COST)
    assert user.session.view_state.stale
    user.tab("runs")
    user.click(panel.restore_button)
    user.wait_until_idle()
    assert not user.session.view_state.stale
    assert user.document.tables["Forecast"].column("W1") == (20, 40)
    press("Remove")
    user.click(panel.remove_button)
    user.wait(lambda: len(panel.runs.entries) == 1)
    assert [entry.name for entry in Archive().entries()] == ["Run 2"]
    assert user.session.view_state.result is None


def test_the_chosen_run_stays_chosen_when_the_list_is_sorted(user, panel):
    user.click_row(panel.runs.table, 1)
    panel.runs.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert [row[0] for row in rows_of(panel.runs.table)] == ["Run 1", "Run 2"]
    user.click(panel.show_button)
    user.wait_until_idle()
    assert user.session.shown.name == "Run 1"


def test_closing_asks_about_a_schedule_until_it_is_exported(user, case_file, press, pick_path):
    user.open(case_file)
    user.solve()
    asked = press("Cancel")
    user.window.close()
    assert user.window.isVisible() and "Run 1 has not been exported" in asked[0]
    press("Export…")
    pick_path(path := case_file.with_name("s.xlsx"))
    user.window.close()
    user.wait(user.window.isHidden)
    assert path.exists()


def test_leaving_a_case_asks_too_and_its_export_opens_as_the_same_run(user, case_file, press):
    user.open(case_file)
    user.solve()
    user.export(path := case_file.with_name("s.xlsx"))
    user.open(path)
    assert user.session.shown.number == 1
    user.solve()
    press("Don't export")
    user.open(case_file)
    assert user.session.shown is None and len(Archive().entries()) == 2


def test_a_run_that_cannot_be_kept_is_still_shown_and_can_be_kept_later(user, case_file):
    Archive().path.write_text("This is not a database, and it is long enough to show that.")
    user.open(case_file)
    assert user.solve().total_cost == pytest.approx(COST)
    notice = user.window.do.archiving.notice
    assert "damaged" in notice.label.text() and user.session.shown.name == "Unsaved run 1"
    user.wait(lambda: user.window.do.archiving.catalogue)
    Archive().path.unlink()
    user.click(notice.buttons["Try again"])
    user.wait_until_idle()
    assert [run.name for run in user.session.runs] == [user.session.shown.name] == ["Run 1"]
