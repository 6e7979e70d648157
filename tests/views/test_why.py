from dataclasses import replace

from numpy.testing import assert_allclose
from PySide6.QtCore import Qt

from rgd_desktop.reporting.why.topics import TOPICS
from rgd_desktop.views.why_page import WhyView
from tests.views.examples import band_edges, bar_heights, cells, plotted, ring_case, unlike_numbers


def turn_to(view, topic, settle):
    view.topics.setCurrentIndex(TOPICS.index(topic))
    settle(view)
    return view.table


def test_each_period_lists_its_binding_limits_and_prices(open_view, settle, congested):
    case, result = congested
    view, prices = open_view(WhyView, case, result), result.schedule.prices
    assert cells(view.table) == []
    view.period.slider.setValue(1)
    settle(view)
    assert cells(view.table)[0][:4] == ["2", "Line", "L1 (1 → 2)", "100.0"]
    turn_to(view, "Prices", settle)
    assert cells(view.table) == [["1", "10.00", "0.0"], ["2", "50.00", "150.0"]]
    assert view.sentence.text() == "Binding: 1 line. Prices run from $10.00 to $50.00/MWh."
    assert_allclose(bar_heights(plotted(view.limit_frame)["Lines"][0]), [0, 1])
    band = plotted(view.price_frame)["All buses"][0]
    assert_allclose(band_edges(band), (prices.min(axis=0), prices.max(axis=0)))


def test_a_row_leads_to_its_own_bus_however_the_table_is_sorted(open_view, settle):
    case = ring_case()
    result = unlike_numbers(case)
    view = open_view(WhyView, case, result)
    table = turn_to(view, "Prices", settle)
    table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    table.activated.emit(table.model().index(0, 0))
    assert view.state.selection.index == result.schedule.prices[:, 0].argmax()


def test_buses_are_listed_in_the_order_of_their_numbers(open_view, settle):
    case = ring_case(buses=11)
    case = replace(case, buses=replace(case.buses, names=case.buses.names[::-1]))
    rows = cells(turn_to(open_view(WhyView, case, unlike_numbers(case)), "Prices", settle))
    assert [row[0] for row in rows] == [str(bus) for bus in range(1, 12)]
    assert rows[0][2] == f"{case.demand[-1, 0]:.1f}"


def test_all_periods_are_listed_on_request_and_prices_may_be_missing(open_view, settle, congested):
    case, result = congested
    view = open_view(WhyView, case, replace(result, schedule=replace(result.schedule, prices=None)))
    view.whole_day.click()
    settle(view)
    assert len(cells(view.table)) == 1
    assert cells(turn_to(view, "Prices", settle)) == []
