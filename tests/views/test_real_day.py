"""Outages, stores, links, interfaces and standing reserve, in each view."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt

from rgd_desktop.reporting.day_charts.sections import section_charts
from rgd_desktop.reporting.element_reference import Kind, element_of
from rgd_desktop.reporting.grouping import Choice
from rgd_desktop.reporting.network.moment import OVER
from rgd_desktop.reporting.palette import LIGHT
from rgd_desktop.views.charts_page import ChartsView
from rgd_desktop.views.network.network_page import NetworkView
from rgd_desktop.views.overview_page import OverviewView
from rgd_desktop.views.report.contents import write_report
from rgd_desktop.views.why_page import WhyView
from solver.data.case import Change, InterfaceLines, Interfaces, Links, Requirements, Storage
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.views.examples import cells, plotted, ring_case, step_levels, unlike_numbers


def one(value):
    return np.array([value])


@pytest.fixture(scope="module")
def day():
    """A triangle with a cheap unit at bus 1 and the demand at bus 3. L1 is out in period 1."""
    lines = replace(
        make_lines([0, 1, 0], [1, 2, 2], limit=100.0), emergency_limit=np.full(3, 110.0)
    )
    case = make_case(
        make_units([300, 300], [10, 50], bus=[0, 2]),
        demand=[[0, 0], [0, 0], [60, 200]],
        farms=make_farms([[10, 10]], [[5, 5]], [[15, 15]], bus=2),
        lines=lines,
        storage=Storage(
            names=("S",),
            bus=one(2),
            charge_limit=one(20.0),
            discharge_limit=one(20.0),
            energy=one(50.0),
            charge_efficiency=one(90.0),
            reserve_up_limit=one(0.0),
            reserve_down_limit=one(0.0),
        ),
        links=Links(
            names=("DC",), from_bus=one(0), to_bus=one(2), maximum=one(15.0), cost=one(1.0)
        ),
        interfaces=Interfaces(
            names=("Out",),
            maximum=one(500.0),
            members=InterfaceLines(
                interface=np.zeros(2, int), line=np.array([0, 2]), weight=np.ones(2)
            ),
        ),
        requirements=Requirements(names=("System",), minimum=one(25.0)),
        changes=(Change("lines", "L1", "in_service", 0, 0, 0.0),),
        n1_security=True,
        start=datetime(2026, 3, 3, 6),
    )
    return case, solve(case)


def test_stores_links_interfaces_and_requirements_are_charted(open_view, day):
    view = open_view(ChartsView, *day)
    for section, place, series, expected in (
        ("Storage", 0, "Scheduled", [-20, 18]),
        ("Storage", 1, "Scheduled", [18, 0]),
        ("Transfers", 0, "Scheduled", [70, 110]),
        ("Transfers", 1, "Scheduled", [0, 15]),
        ("Reserves", 1, "Required", [25, 25]),
    ):
        frame = view.frames(section)[place]
        assert_allclose(step_levels(plotted(frame)[series][0]), expected, atol=1e-4)
        assert "2026-03-03" in frame.plot.axes["bottom"].label.toPlainText()


def test_the_network_shows_an_open_line_and_each_new_element(open_view, settle, qtbot, day):
    view = open_view(NetworkView, *day)
    for kind, row in (
        (Kind.LINE, ("Status", "out of service")),
        (Kind.STORE, ("Energy", "18.0 of 50.0 MWh")),
        (Kind.LINK, ("Range", "0.0 to 15.0 MW")),
        (Kind.INTERFACE, ("Flow", "70.0 MW")),
    ):
        element = element_of(day[0], kind, 0)
        at = QPoint(*view.canvas.shot.place_of(element).round().astype(int).tolist())
        qtbot.mouseClick(view.canvas, Qt.MouseButton.LeftButton, pos=at)
        settle(view)
        assert view.state.selection == element
        assert row in [(each.name, each.value) for each in view.panel.facts.rows]


def test_a_trip_moves_the_flow_round_the_triangle_unless_it_splits_the_grid(open_view, settle, day):
    view = open_view(NetworkView, *day)
    view.state.select(element_of(day[0], Kind.LINE, 2))
    settle(view)
    view.panel.trip_button.click()
    settle(view)
    assert "would split the grid" in view.trip_note.text()
    view.period.slider.setValue(1)
    settle(view)
    assert_allclose(view.canvas.moment.flows, [110, 110, 0], atol=1e-4)
    assert [row.value for row in view.panel.facts.rows] == ["100%", "100%"]
    view.restore_button.click()
    settle(view)
    assert_allclose(view.canvas.moment.flows, np.array([1, 1, 2]) * 110 / 3, atol=1e-4)


def test_a_loss_that_is_not_secured_shows_its_overload(open_view, settle, day):
    case = replace(day[0], n1_security=False)
    view = open_view(NetworkView, case, solve(case))
    view.state.set_period(1)
    view.state.lose_line(0)
    settle(view)
    assert view.canvas.moment.levels[2] == OVER
    assert view.panel.facts.rows[0].value == f"{100 * 150 / 110:.1f}%"
    assert "1 line is over" in view.trip_note.text()


def test_why_leads_from_a_limit_after_a_loss_to_that_loss(open_view, settle, day):
    view = open_view(WhyView, *day)
    view.state.set_period(1)
    settle(view)
    wanted = ["2", "07:00–08:00", "Line after a loss", "L3 (1 → 3)", "L1 (1–2)", "110.0"]
    row = [each[:6] for each in cells(view.table)].index(wanted)
    view.table.activated.emit(view.table.model().index(row, 0))
    assert (view.state.selection.name, view.state.lost_line) == ("L3", 0)


def test_the_report_has_the_date_the_outages_and_the_outputs(qtbot, tmp_path, day):
    case, result = day
    write_report(tmp_path / "r.pdf", case, replace(result, remedies=("Lower demand by 7 MWh.",)))
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "r.pdf").pages]
    assert all("2026-03-03" in page for page in pages) and "7 MWh" in pages[0]
    for text in (
        "Line L1 (1–2) Out of service 1 (06:00–07:00)",
        "L3 (1–3) Its loss would split the grid",
        "2 07:00–08:00 125.0 47.0",
        "Energy of S",
    ):
        assert text in " ".join(pages)


def test_reserve_on_a_unit_that_is_off_is_standing():
    case = replace(ring_case(), commitment=np.array([[1] * 4, [1] * 4, [1, 1, 0, 0]], bool))
    schedule = unlike_numbers(case).schedule
    (chart,) = section_charts("Reserves", case, schedule, Choice.usual(case))
    shown, up = {each.name: each.values for each in chart.series}, schedule.plan.reserve_up
    assert_allclose(shown["Standing"], up[2] * [0, 0, 1, 1])
    assert_allclose(shown["Spinning"] + shown["Standing"], up.sum(axis=0))


def test_many_farms_are_grouped_and_each_swatch_is_its_bar(open_view, settle):
    case = ring_case(farms=80)
    labels = {"technology": ("Wind", "Solar") * 40, "owner": ("A",) * 79 + ("",)}
    case = replace(case, renewables=replace(case.renewables, **labels))
    result = unlike_numbers(case)
    page = open_view(OverviewView, case, result)
    bars = plotted(page.frame)
    for row in page.farms.rows:
        (bar,) = bars[labels["technology"][row.element.index]]
        assert bar.opts["brush"].color().name() == row.colour
    view, cut = (
        open_view(ChartsView, case, result),
        case.renewables.upper - result.schedule.plan.caps,
    )
    view.grouping.setCurrentText("By owner")
    settle(view)
    shown = {each.name: each.values for each in view.frames("Curtailment")[1].chart.series}
    assert_allclose([shown["A"], shown["No owner"]], [cut[:79].sum(axis=0), cut[79]])
    view.grouping.setCurrentText("By name")
    settle(view)
    chart = view.frames("Curtailment")[1].chart
    assert len({chart.colour_of(k, LIGHT) for k in range(len(chart.series))}) == len(chart.series)
