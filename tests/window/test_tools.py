import pytest
from openpyxl import load_workbook
from PySide6.QtWidgets import QApplication

from rgd_desktop.files.case import write_case
from tests.small_tables import COST, two_bus_tables


def press_when_ready(user, button_of):
    """In the next dialog, wait for this button to be usable, and click it."""

    def act(dialog):
        user.wait(lambda: (button := button_of(dialog)) and button.isEnabled())
        button_of(dialog).click()

    user.in_next_dialog(act)


def test_a_commitment_goes_into_its_table_as_one_step(user, case_file):
    user.open(case_file)
    user.type("Units", 1, 2, "20")
    before = user.document.tables
    press_when_ready(user, lambda dialog: dialog.use_button)
    user.click_tool(user.commands.commit)
    assert user.editor.sheet == "Commitment"
    assert user.document.tables["Commitment"].column("G2") == (0, 0)
    user.keys("Ctrl+Z")
    assert user.document.tables == before


def test_an_infeasible_day_is_solved_in_one_click(user, case_file):
    user.open(case_file)
    user.type("Forecast", 0, 1, "500")
    press_when_ready(user, lambda dialog: next(iter(dialog.apply_buttons), None))
    user.click_tool(user.commands.solve)
    user.wait(lambda: len(list(user.session.runs)) == 2)
    assert [run.result.status for run in user.session.runs] == ["infeasible", "optimal"]
    assert user.session.shown.case.curtail_below_forecast


def test_the_studies_window_follows_the_open_case_and_closes_with_it(user, case_file):
    user.click_tool(user.commands.studies)
    user.open(case_file)
    studies = user.window.do.tools.studies_window
    assert "two buses" in studies.windowTitle()
    user.window.close()
    assert not studies.isVisible()


def test_tomorrows_forecast_loads_into_todays_case(user, case_file, tmp_path, pick_path):
    user.open(case_file)
    (tmp_path / "Forecast.csv").write_text("Period,W1\n1,30\n2,50\n")
    pick_path(tmp_path / "Forecast.csv")
    user.keys("Ctrl+L")
    user.wait_until_idle()
    assert user.solve().total_cost == pytest.approx(COST - 200)


def test_the_day_is_chosen_from_a_forecast_of_many(user, case_file, tmp_path, pick_path):
    user.open(case_file)
    rows = (f"2031-03-0{day} {hour}:00,{10 * day}\n" for day in (1, 2, 3) for hour in ("00", "12"))
    (tmp_path / "Forecast.csv").write_text("".join(["Time,W1\n", *rows]))
    pick_path(tmp_path / "Forecast.csv")

    def choose_the_second(dialog):
        user.wait(dialog.import_button.isEnabled)
        dialog.day.setDate(dialog.day.date().addDays(1))
        user.wait(dialog.import_button.isEnabled)
        assert "480 MWh" in dialog.totals.toPlainText()
        dialog.import_button.click()

    user.in_next_dialog(choose_the_second)
    user.keys("Ctrl+L")
    user.wait(lambda: user.document.tables["Forecast"].rows[0] == ("2031-03-02 00:00", 20))


def test_an_imported_layout_opens_without_questions_the_next_day(user, tmp_path):
    for day in ("monday", "tuesday"):
        write_case(two_bus_tables(), tmp_path / f"{day}.xlsx")
        book = load_workbook(tmp_path / f"{day}.xlsx")
        book["Units"]["E1"] = "b"
        book.save(tmp_path / f"{day}.xlsx")

    def answer(dialog):
        for button in (dialog.sheets.confirm, dialog.import_button):
            user.wait(lambda: not dialog.worker.busy)
            button.click()
        dialog.close()

    user.in_next_dialog(answer)
    user.open(tmp_path / "monday.xlsx")
    user.open(tmp_path / "tuesday.xlsx")
    assert QApplication.activeModalWidget() is None
    assert (user.document.title, user.document.source.savable) == ("tuesday.xlsx", False)
    assert user.solve().total_cost == pytest.approx(COST)
