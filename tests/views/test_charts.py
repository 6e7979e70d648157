"""The numbers that pyqtgraph holds, read back against the schedule."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint, QPointF, Qt

from rgd_desktop.views.charts_page import SECTIONS, ChartsView
from solver.data.result import Iteration
from tests.views.examples import (
    band_edges,
    bar_heights,
    cells,
    plotted,
    ring_case,
    step_levels,
    unlike_numbers,
)

CASE = ring_case()
RESULT = unlike_numbers(CASE)
PLAN, FARMS = RESULT.schedule.plan, CASE.renewables


@pytest.fixture
def view(open_view):
    return open_view(ChartsView, CASE, RESULT)


def items(view, section, place=0):
    return plotted(view.frames(section)[place])


def pixel_of(frame, period):
    return frame.plot.mapFromScene(frame.plot.box.mapViewToScene(QPointF(period + 0.5, 1)))


def test_curtailment_is_upper_less_the_cap_stacked_to_its_total(view):
    drawn, cut = items(view, "Curtailment", 1), FARMS.upper - PLAN.caps
    assert_allclose([bar_heights(drawn[name][0]) for name in ("W1", "W2")], cut)
    assert_allclose(drawn["W2"][0].opts["y0"], cut[0])
    assert_allclose(step_levels(drawn["Total"][0]), cut.sum(axis=0))
    assert f"{cut.sum() / 2:.1f} MWh" in view.frames("Curtailment")[1].chart.note


def test_reserve_up_is_above_the_axis_and_down_below(view):
    drawn = items(view, "Reserves")
    for unit, name in enumerate(CASE.units.names):
        up, down = drawn[name]
        assert_allclose(bar_heights(up), PLAN.reserve_up[unit])
        assert_allclose(bar_heights(down), -PLAN.reserve_down[unit])
    assert_allclose(down.opts["y1"], -PLAN.reserve_down.sum(axis=0))


def test_each_farm_has_its_band_forecast_cap_and_worst_case(view):
    for farm in range(2):
        drawn = items(view, "Bands", farm)
        assert_allclose(band_edges(drawn["Band"][0]), (FARMS.lower[farm], FARMS.upper[farm]))
        assert_allclose(step_levels(drawn["Forecast"][0]), FARMS.forecast[farm])
        assert_allclose(step_levels(drawn["Cap"][0]), PLAN.caps[farm])
        worst = RESULT.schedule.worst_day.renewables[farm]
        assert_allclose(drawn["Worst case"][0].getData()[1], worst)


def test_dispatch_stacks_negative_output_below_the_axis(view):
    drawn = items(view, "Dispatch")
    assert (PLAN.output < 0).any()
    for unit, name in enumerate(CASE.units.names):
        (bars,) = drawn[name]
        assert_allclose(bar_heights(bars), PLAN.output[unit])
        assert (bars.opts["y0"] * PLAN.output[unit] >= 0).all()
    assert_allclose(bar_heights(drawn["Renewables"][0]), PLAN.scheduled_renewables.sum(axis=0))
    assert_allclose(step_levels(drawn["Demand"][0]), CASE.demand.sum(axis=0))


def test_net_load_counts_only_committed_units(open_view):
    on = np.array([[1, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]], bool)
    case = replace(CASE, commitment=on, demand=np.full((6, 4), 100.0))
    drawn = items(open_view(ChartsView, case, unlike_numbers(case)), "Net load")
    least, most = band_edges(drawn["Net-load range"][0])
    assert_allclose(most, [595, 595, 600, 600])
    assert_allclose(least, 600 - case.units.maximum[0] * on[0])
    assert_allclose(step_levels(drawn["Caps"][0]), PLAN.caps.sum(axis=0))


def test_convergence_leaves_out_a_bound_not_yet_proven_and_follows_a_solve(view, qtbot, settle):
    assert_allclose(items(view, "Convergence")["Best schedule"][0].getData()[1], [np.nan, 1000])
    view.state.show(CASE, solving=True)
    settle(view)
    assert not view.frames("Convergence")
    view.state.add_iteration(Iteration(number=1, seconds=1, stage="", upper_bound=9, lower_bound=7))
    qtbot.waitUntil(lambda: view.settled and bool(view.frames("Convergence")))
    assert_allclose(items(view, "Convergence")["Lower bound"][0].getData()[1], [7])


def test_filters_narrow_the_charts_and_keep_colours(view, settle):
    colour = items(view, "Curtailment", 1)["W2"][0].opts["brush"].color()
    view.farms.search.setText("w2")
    view.farms.all_button.click()
    view.units.menu().aboutToShow.emit()
    view.units.list.item(0).setCheckState(Qt.CheckState.Unchecked)
    settle(view)
    drawn = items(view, "Curtailment", 1)
    assert set(drawn) == {"W2", "Total"}
    assert drawn["W2"][0].opts["brush"].color() == colour
    assert_allclose(step_levels(drawn["Total"][0]), (FARMS.upper - PLAN.caps)[1])
    assert [frame.chart.title for frame in view.frames("Bands")] == ["Band of W2"]
    reserves, dispatch = items(view, "Reserves"), items(view, "Dispatch")
    assert set(reserves) == {"G2", "G3"}
    assert reserves["G2"][0].opts["brush"].color() == dispatch["G2"][0].opts["brush"].color()


def test_many_units_are_grouped_without_losing_a_megawatt(open_view):
    case = ring_case(units=238, farms=18, periods=96, period_hours=0.25)
    result = unlike_numbers(case)
    view, plan = open_view(ChartsView, case, result), result.schedule.plan
    reserves, dispatch = items(view, "Reserves"), items(view, "Dispatch")
    assert len(reserves) <= 10 and len(dispatch) <= 14
    assert_allclose(sum(bar_heights(up) for up, _ in reserves.values()), plan.reserve_up.sum(0))
    units = [bars for name, (bars,) in dispatch.items() if name not in ("Demand", "Renewables")]
    assert_allclose(sum(map(bar_heights, units)), plan.output.sum(axis=0))
    assert len(items(view, "Curtailment", 1)) == 19
    (frame,) = view.frames("Reserves")
    frame.table_button.click()
    assert frame.table.model().columnCount() == 2 + 2 * 239


def test_charts_share_cursor_period_and_zoom(view, qtbot):
    first, other = view.frames("Curtailment")[0], view.frames("Dispatch")[0]
    qtbot.mouseClick(first.plot.viewport(), Qt.MouseButton.LeftButton, pos=pixel_of(first, 2))
    assert (view.state.period, other.cursor_index) == (2, 2)
    qtbot.mouseMove(first.plot.viewport(), pixel_of(first, 1) + QPoint(1, 0))
    qtbot.waitUntil(lambda: other.cursor_index == 1)
    assert view.state.period == 2
    qtbot.keyClick(first.plot, Qt.Key.Key_Plus)
    assert other.plot.span == pytest.approx(first.plot.span)
    assert np.ptp(other.plot.span) < 4
    assert pixel_of(first, 1).x() == pixel_of(other, 1).x()


def test_before_a_solve_only_the_inputs_are_charted(open_view):
    view = open_view(ChartsView, CASE)
    assert [section for section in SECTIONS if view.frames(section)] == ["Bands", "Net load"]
    assert set(items(view, "Bands")) == {"Band", "Forecast"}


def test_a_hidden_view_waits_and_then_shows_the_latest_result(view, settle):
    view.hide()
    caps = FARMS.upper - 7
    changed = replace(RESULT.schedule, plan=replace(PLAN, caps=caps))
    view.state.show(CASE, replace(RESULT, schedule=changed))
    assert not view.settled
    view.show()
    settle(view)
    assert_allclose(step_levels(items(view, "Curtailment", 1)["Total"][0]), 14)


def test_a_table_holds_the_charts_numbers(view):
    _, frame = view.frames("Curtailment")
    frame.table_button.click()
    cut = (FARMS.upper - PLAN.caps)[:, 3]
    assert cells(frame.table)[3] == ["4", *(f"{each:.1f}" for each in (cut.sum(), *cut))]


def test_one_period_sets_the_farms_side_by_side(open_view):
    case = ring_case(periods=1)
    result = unlike_numbers(case)
    view, caps = open_view(ChartsView, case, result), result.schedule.plan.caps[:, 0]
    (one,), (other,) = items(view, "Curtailment", 1).values()
    assert one.opts["x0"] + one.opts["width"] < other.opts["x0"]
    assert_allclose(other.opts["y1"], case.renewables.upper[1] - caps[1])
    assert_allclose(items(view, "Bands")["Cap"][0].getData()[1][::3], caps)
