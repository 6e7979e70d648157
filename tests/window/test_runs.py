import pytest

from tests.small_tables import COST
from tests.window.operator import rows_of


@pytest.fixture
def runs(user, case_file):
    """Run 2 has 10 MW more wind in period 1, which saves $100 and lifts its cap by 12 MW."""
    user.open(case_file)
    user.solve()
    user.type("Forecast", 0, 1, "30")
    user.solve()
    return user.tab("runs")


def test_two_runs_differ_in_inputs_costs_and_caps(user, runs):
    comparison = runs.comparison
    user.wait(lambda: comparison.caps.chart)
    assert rows_of(comparison.inputs) == [["Forecast", "W1: period 1", "20", "30"]]
    assert rows_of(comparison.costs)[0] == ["Total cost ($)", "1,900.00", "1,800.00", "−100.00"]
    first, second = (run.result.schedule.plan.caps[0] for run in user.session.runs)
    assert comparison.caps.chart.series[0].values == pytest.approx(second - first, abs=1e-6)
    assert second - first == pytest.approx([12, 0], abs=1.5)


def test_an_earlier_run_can_be_shown_and_its_inputs_restored(user, runs):
    user.click_row(runs.table, 0)
    user.click(runs.show_button)
    assert user.session.view_state.result.total_cost == pytest.approx(COST)
    assert user.session.view_state.stale
    user.tab("runs")
    user.click(runs.restore_button)
    assert not user.session.view_state.stale
    assert user.document.tables["Forecast"].column("W1") == (20, 40)
    user.click(runs.remove_button)
    assert [run.name for run in user.session.runs] == ["Run 2"]
    assert user.session.view_state.result is None
