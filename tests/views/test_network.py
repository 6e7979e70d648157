from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint, Qt

from rgd_desktop.reporting.element_reference import Kind, element_of
from rgd_desktop.reporting.network.details import element_listing
from rgd_desktop.reporting.network.moment import FULL, LEVELS, Moment
from rgd_desktop.reporting.network.price_shading import price_shading
from rgd_desktop.views.network.drawing import flow_arrows
from rgd_desktop.views.network.network_page import NetworkView
from rgd_desktop.views.network.search_box import find_elements
from tests.views.examples import plotted, ring_case, step_levels, unlike_numbers

CASE = ring_case()
RESULT = unlike_numbers(CASE)


def pixel(view, kind, index):
    place = view.canvas.shot.place_of(element_of(view.state.case, kind, index))
    return QPoint(*np.round(place).astype(int).tolist())


def colour_of_line(view):
    start, end = view.canvas.shot.lines[0].reshape(2, 2)
    return view.canvas.grab().toImage().pixelColor(*(0.7 * start + 0.3 * end).astype(int)).name()


def test_a_line_takes_the_colour_of_its_loading_in_the_chosen_hour(open_view, settle, congested):
    view = open_view(NetworkView, *congested)
    assert colour_of_line(view) != LEVELS[FULL].colour
    view.period.slider.setValue(1)
    settle(view)
    assert colour_of_line(view) == LEVELS[FULL].colour
    assert [(row.name, row.value) for row in view.panel.facts.rows] == [("L1 (2–1)", "100%")]


def test_arrows_point_from_the_cheap_bus_to_the_load(open_view, congested):
    canvas = open_view(NetworkView, *congested).canvas
    strokes = flow_arrows(canvas.shot.lines, canvas.moment.flows, size=5, shortest=1)
    cheap, load = canvas.shot.buses
    assert len(strokes) == 2
    assert ((strokes[:, :2] - strokes[:, 2:]) @ (load - cheap) > 0).all()


def test_levels_of_loading():
    flows = np.array([10, -50, 85, -99.99, -99.9999, 500.0])[:, None]
    case = ring_case(periods=1)
    case = replace(case, lines=replace(case.lines, limit=np.array([100] * 5 + [np.inf])))
    schedule = replace(unlike_numbers(case).schedule, flows=flows)
    assert Moment(case, schedule, 0).levels.tolist() == [0, 1, 2, 2, 3, 0]


def test_the_worst_case_shows_the_worst_days_flows_and_outputs(open_view, settle):
    view, worst = open_view(NetworkView, CASE, RESULT), RESULT.schedule.worst_day
    view.day.setCurrentIndex(1)
    settle(view)
    assert_allclose(view.canvas.moment.flows, worst.flows[:, 0])
    rows = element_listing(view.canvas.moment, element_of(CASE, Kind.FARM, 1)).rows
    assert rows[1].value == f"{worst.renewables[1, 0] - worst.curtailment[1, 0]:.1f} MW"


@pytest.mark.parametrize(
    ("kind", "title"), [(kind, f"{kind.capitalize()} ") for kind in list(Kind)[:4]]
)
def test_hover_and_click_through(open_view, settle, qtbot, kind, title):
    view = open_view(NetworkView, CASE, RESULT)
    qtbot.mouseMove(view.canvas, pixel(view, kind, 1))
    qtbot.waitUntil(lambda: view.canvas.tip.text().startswith(title))
    qtbot.mouseClick(view.canvas, Qt.MouseButton.LeftButton, pos=pixel(view, kind, 1))
    settle(view)
    schedule = RESULT.schedule
    series, values = {
        Kind.BUS: ("Price", schedule.prices),
        Kind.LINE: ("Scheduled", schedule.flows),
        Kind.UNIT: ("Scheduled", schedule.plan.output),
        Kind.FARM: ("Cap", schedule.plan.caps),
    }[kind]
    sign = -1 if "(3 → 2)" in view.panel.frame.chart.title else 1
    assert_allclose(step_levels(plotted(view.panel.frame)[series][0]), sign * values[1])
    with qtbot.waitSignal(view.state.data_requested) as request:
        view.panel.data_button.click()
    assert request.args == [element_of(CASE, kind, 1)]


def test_search_zooms_to_what_it_finds(open_view, settle, qtbot):
    view = open_view(NetworkView, ring_case(buses=300))
    whole = view.canvas.shot.scale
    view.search.setText("bus 25")
    qtbot.keyClick(view.search, Qt.Key.Key_Return)
    settle(view)
    assert view.state.selection == element_of(view.state.case, Kind.BUS, 24)
    assert view.canvas.shot.scale > whole
    assert (pixel(view, Kind.BUS, 24) - view.canvas.rect().center()).manhattanLength() < 4
    qtbot.keyClick(view.canvas, "0")
    assert view.canvas.shot.scale == whole


def test_whole_names_are_found_first():
    assert [each.name for each in find_elements(CASE, " 2")] == ["2", "W2", "G2", "L2"]
    assert find_elements(CASE, "") == find_elements(CASE, "nowhere") == []


def test_an_edit_keeps_the_layout_and_a_smaller_case_drops_the_selection(open_view, settle):
    view = open_view(NetworkView, CASE)
    positions = view.canvas.shot.scene.positions
    view.state.select(element_of(CASE, Kind.BUS, 5))
    view.state.set_period(3)
    view.state.show(replace(CASE, spatial_budget=1.0))
    settle(view)
    assert view.canvas.shot.scene.positions is positions
    view.state.show(ring_case(buses=1, units=1, farms=0, periods=1))
    settle(view)
    assert (view.state.selection, view.state.period, len(view.canvas.shot.buses)) == (None, 0, 1)


def test_price_shading_runs_from_cheap_to_dear():
    shading = price_shading(np.array([10, 20, 20, 20.001, 60, np.nan]))
    assert shading.steps.tolist() == [-2, 0, 0, 0, 5, 0]
    assert price_shading(np.full(3, 7.0)).key == {"$7.00/MWh everywhere": 0}
