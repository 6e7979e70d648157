import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from rgd_desktop.reporting.element_reference import Element, Kind
from tests.small_tables import COST


@pytest.fixture
def user(user, case_file):
    user.open(case_file)
    return user


def test_an_edit_makes_results_stale_and_undo_makes_them_fresh(user):
    user.solve()
    user.type("Units", 0, 4, "12")
    assert user.editor.grid.position == (1, 4)
    assert " * " in user.window.windowTitle()
    assert user.tab("overview").banner.title.text() == "Out of date"
    user.keys("Ctrl+Z")
    assert " * " not in user.window.windowTitle()
    assert not user.session.view_state.stale
    user.keys("Ctrl+Y")
    assert user.solve().total_cost == pytest.approx(1.2 * COST)


def test_solve_takes_the_cell_that_is_still_being_typed_in(user):
    user.type("Units", 0, 4, "20", enter=False)
    assert user.solve().total_cost == pytest.approx(2 * COST)


def test_a_problem_leads_to_its_cell_and_blocks_the_solve(user):
    user.type("Demand", 1, 2, "<b>lots")
    user.select("Units", 0, 0)
    assert "<b>lots" in user.editor.problems.items.item(0).text()
    user.click_row(user.editor.problems.items, 0)
    grid = user.editor.grid
    assert (user.editor.sheet, grid.position) == ("Demand", (1, 2))
    assert "&lt;b&gt;lots" in grid.currentIndex().data(Qt.ItemDataRole.ToolTipRole)

    user.tab("overview")
    user.click_tool(user.commands.solve)
    assert grid.isVisible()
    assert not user.window.do.solving.busy


def test_copy_and_paste_are_a_spreadsheets_and_a_paste_is_one_step(user):
    before = user.document.tables
    QGuiApplication.clipboard().setText("1\t2\r\n3\t4.5\r\n")
    user.select("Demand", 0, 1)
    user.keys("Ctrl+V")
    user.keys("Ctrl+A")
    user.keys("Ctrl+Shift+C")
    assert QGuiApplication.clipboard().text() == "Period\t1\t2\n1\t1\t2\n2\t3\t4.5\n"
    user.keys("Ctrl+Z")
    assert user.document.tables == before


def test_a_refused_edit_says_why_and_changes_nothing(user):
    user.type("Units", 0, 0, "G2")
    assert "already a unit named G2" in user.editor.refusal.text()
    assert not user.document.modified


def test_a_farm_and_a_longer_day_can_be_added(user):
    tools = user.editor.toolbar
    user.select("Renewables", 0, 0)
    user.click_tool(tools.add_row, tools)
    QGuiApplication.clipboard().setText("1\t0.1\t1")
    user.keys("Ctrl+V")

    user.select("Forecast", 0, 2)
    user.in_next_dialog(lambda dialog: (dialog.setIntValue(3), dialog.accept()))
    user.click_tool(tools.periods, tools)
    QGuiApplication.clipboard().setText("5\n5\n5\n")
    user.keys("Ctrl+V")
    assert user.solve().total_cost == pytest.approx(COST + 10 * (110 - 15))


def test_tab_goes_along_the_row_and_then_leaves_the_grid(user):
    grid = user.editor.grid
    user.select("Demand", 0, 1)
    user.keys("Tab")
    assert (grid.position, grid.hasFocus()) == ((0, 2), True)
    user.keys("Tab")
    assert not grid.hasFocus()


def test_the_edit_menu_cannot_change_a_hidden_grid(user):
    user.select("Demand", 0, 1)
    user.tab("overview")
    assert not any(action.isEnabled() for action in user.editor.toolbar.clipboard_actions)


def test_a_days_total_demand_is_shared_out_and_a_band_is_filled_in(user):
    tools = user.editor.toolbar
    user.select("Demand", 0, 1)
    user.in_next_dialog(lambda dialog: (dialog.setTextValue("200\n300"), dialog.accept()))
    user.click_tool(tools.total_demand, tools)
    user.editor.go_to("Upper")
    user.click_tool(tools.fill_in, tools)
    user.wait(lambda: user.document.tables["Upper"].rows)
    assert user.document.tables["Demand"].column("1") == (50, 60)
    assert user.document.tables["Upper"].column("W1") == (24, 48)


def test_every_setting_can_be_edited(user):
    titles = user.document.tables["Settings"].column("Setting")
    user.type("Settings", titles.index("Curtail below forecast"), 1, "yes")
    assert user.document.checked.case.curtail_below_forecast


def test_a_view_leads_to_an_elements_data(user):
    user.session.view_state.data_requested.emit(Element(Kind.UNIT, 1, "G2"))
    assert user.editor.isVisible()
    assert (user.editor.sheet, user.editor.grid.position) == ("Units", (1, 0))
