from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox

from rgd_desktop.reporting import words
from rgd_desktop.reporting.figures import expected_curtailment
from rgd_desktop.views.overview_page import OverviewView
from rgd_desktop.views.widgets.pieces import tooltip
from solver.data.result import Status
from tests.views.examples import PASSED, named, plotted, ring_case, unlike_numbers

CASE = ring_case()
RESULT = unlike_numbers(CASE)


def figures(view):
    return {card.title.text(): card.value.text() for card in view.figures}


def rows(card):
    return {row.name: row.value for row in card.rows}


def test_energies_scale_with_the_period_and_costs_add_up(open_view):
    view, schedule = open_view(OverviewView, CASE, RESULT), RESULT.schedule
    cut = CASE.renewables.upper - schedule.plan.caps
    expected = expected_curtailment(CASE, schedule)
    assert figures(view) == {
        "Expected curtailment": f"{expected.sum() / 2:.1f} MWh",
        "Planned curtailment": f"{cut.sum() / 2:.1f} MWh",
        "Real-time curtailment": f"{schedule.worst_day.curtailment.sum() / 2:.1f} MWh",
        "Total cost": "$1,000.00",
        "Proven gap": "0.005%",
        "Audit": "Passed",
    }
    dollars = ["900.00", "50.00", "30.00", "12.00", "5.00", "3.00", "1,000.00", "70.00", "1,070.00"]
    assert list(rows(view.costs).values()) == [f"${each}" for each in dollars]
    assert rows(view.farms) == {f"W{k + 1}": f"{expected[k].sum() / 2:.1f} MWh" for k in range(2)}
    assert set(plotted(view.frame)) == {"W1", "W2", "Total"}
    assert view.costs.visibleRegion().boundingRect() == view.costs.rect()


def test_remedies_and_unsettled_caps_stand_under_the_banner(open_view):
    assert not open_view(OverviewView, CASE, RESULT).cautions.isVisible()
    result = replace(RESULT, remedies=("Demand was lowered by 701 MWh.",), caps_settled=False)
    view = open_view(OverviewView, CASE, result)
    assert view.cautions.isVisible()
    assert "701 MWh" in view.cautions.detail.text() and "may move" in view.cautions.detail.text()
    assert view.figures[3].caption.text() == "full cost $1,070.00"


def test_clicking_the_audit_shows_what_was_proven(open_view, qtbot):
    view = open_view(OverviewView, CASE, RESULT)
    qtbot.mouseClick(view.figures[-1], Qt.MouseButton.LeftButton)
    box = view.findChild(QMessageBox)
    assert "Proven by the audit:\n• Every outcome is covered." in box.text()
    assert "Not proven by the audit:\n• The prices." in box.text()
    box.close()


def test_a_stopped_solve_says_so_and_claims_no_gap(open_view):
    stopped = replace(RESULT, status=Status.FEASIBLE, message="Stopped.", lower_bound=None)
    view = open_view(OverviewView, CASE, stopped)
    assert view.banner.property("role") == "warning"
    assert view.banner.detail.text() == "Stopped."
    assert figures(view)["Proven gap"] == "Not proven"


@pytest.mark.parametrize(
    "audit", [None, replace(PASSED, complete=False), replace(PASSED, faults=("x",))]
)
def test_a_schedule_without_a_passed_audit_is_never_called_robust(audit):
    assert words.headline(replace(RESULT, audit=audit)).tone == "bad"
    assert words.audit_verdict(audit).title != "Passed"


def test_the_banner_follows_a_solve_and_an_edit(open_view, settle):
    view = open_view(OverviewView, CASE)
    assert "Spatial budget" in figures(view) and not view.costs.isVisible()
    infeasible = replace(RESULT, status=Status.INFEASIBLE, schedule=None)
    for result, flags, title in (
        (None, {"solving": True}, "Solving"),
        (RESULT, {"solving": True}, "Still solving"),
        (RESULT, {}, "Robust and optimal"),
        (RESULT, {"stale": True}, "Out of date"),
        (infeasible, {}, "No robust schedule exists"),
    ):
        view.state.show(CASE, result, **flags)
        settle(view)
        assert view.banner.title.text() == title
        assert ("Total cost" in figures(view)) == (result is RESULT) == view.costs.isVisible()


def test_a_binding_line_is_listed_and_leads_to_the_network(open_view, congested, qtbot):
    view = open_view(OverviewView, *congested)
    assert rows(view.lines) == {"L1 (2–1)": "1 period"}
    name = next(each for each in view.lines.findChildren(QLabel) if each.text() == "L1 (2–1)")
    with qtbot.waitSignal(view.state.view_requested) as request:
        qtbot.mouseClick(name, Qt.MouseButton.LeftButton)
    assert (request.args, view.state.selection.name) == (["network"], "L1")


def test_markup_in_a_name_is_shown_as_typed(open_view):
    view = open_view(OverviewView, named(CASE, "<b>x"), RESULT)
    marked = [each for each in view.findChildren(QLabel) if "<b>x" in each.text()]
    assert marked and all(each.textFormat() == Qt.TextFormat.PlainText for each in marked)
    assert tooltip("<b>x") == "<qt>&lt;b&gt;x</qt>"


def test_numbers_in_words():
    assert [words.money(x) for x in (-1e-9, -12.5, 1234567.8)] == ["$0.00", "−$12.50", "$1,234,568"]
    shares = (0, 1e-9, 1e-6, 0.01234, 0.9999, 12)
    expected = ["0%", "< 0.0001%", "0.0001%", "1.23%", "100%", "1,200%"]
    assert [words.percent(share) for share in shares] == expected
