"""Outages on the timeline, the commitment's grid, pins, re-plan and Next day."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from rgd_desktop.files.case import write_case
from rgd_desktop.files.schema import SHEETS
from tests.small_tables import hourly_tables, with_rows
from tests.views.test_report import text_of

LEFT = Qt.MouseButton.LeftButton
OUTAGE = ("Units", "G2", "In service", "2026-03-03 08:00", "2026-03-03 12:00", "no")


@pytest.fixture
def opened(user, tmp_path):
    def open_tables(tables):
        write_case(tables, tmp_path / "today.xlsx")
        user.open(tmp_path / "today.xlsx")

    return open_tables


def fill(dialog, **texts):
    for key, text in texts.items():
        dialog.boxes[key].lineEdit().selectAll()
        QTest.keyClicks(dialog.boxes[key].lineEdit(), text)


def periods_out(user):
    user.wait_until_idle()
    return [t + 1 for t, on in enumerate(user.document.checked.case.commitment[1]) if not on]


def drag(view, start, across):
    QTest.mousePress(view, LEFT, pos=start)
    QTest.mouseMove(view, start + QPoint(round(across), 0))
    QTest.mouseRelease(view, LEFT, pos=start + QPoint(round(across), 0))


def test_an_outage_is_entered_moved_lengthened_and_removed_on_the_timeline(user, opened):
    opened(hourly_tables(start="2026-03-03"))
    user.tab("case")
    user.click_row(user.editor.sheets, list(SHEETS).index("Changes"))
    readings = []

    def enter(dialog):
        for name in ("G7", "G2"):
            fill(dialog, name=name, first=OUTAGE[3], last=OUTAGE[4])
            readings.append((dialog.accept_button.isEnabled(), dialog.reading.text()))
        dialog.accept_button.click()

    user.in_next_dialog(enter)
    user.click_tool(user.editor.toolbar.add_span, user.editor.toolbar)
    assert readings == [
        (False, "Unknown unit: G7 is not on the Units sheet. Correct the name."),
        (True, "It holds in periods 9–12 (08:00–12:00)."),
    ]
    assert user.document.tables["Changes"].rows == (OUTAGE,)
    view = user.editor.timeline
    box = view.place_of(view.timeline.bars[0])
    hour = box.width() / 4
    drag(view, box.center().toPoint() + QPoint(3, 0), 12 * hour)
    assert periods_out(user) == [21, 22, 23, 24]
    view.setFocus()
    QTest.keyClick(view, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    assert user.document.tables["Changes"].rows[0][3:5] == ("2026-03-03 20:00", "2026-03-04 01:00")
    box = view.place_of(view.timeline.bars[0])
    drag(view, QPoint(round(box.left()) + 2, round(box.center().y())), -1.5 * hour)
    drag(view, QPoint(round(box.left() - 19.5 * hour), round(box.center().y())), hour)
    assert periods_out(user) == [1, 2, 19, 20, 21, 22, 23, 24]
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert periods_out(user) == [1, 2]
    user.keys("Ctrl+Z")
    assert len(periods_out(user)) == 8


def test_the_commitment_is_switched_in_its_coloured_grid(user, case_file):
    user.open(case_file)
    user.select("Commitment", 1, 2)
    grid, fill_role = user.editor.grid, Qt.ItemDataRole.BackgroundRole
    assert grid.currentIndex().data(fill_role) is not None
    user.keys("Space")
    assert (periods_out(user), grid.currentIndex().data(fill_role)) == ([2], None)
    QTest.mouseDClick(grid.viewport(), LEFT, pos=grid.visualRect(grid.currentIndex()).center())
    assert periods_out(user) == []


def test_the_band_setting_can_be_put_back_in_use(user, opened):
    tables = hourly_tables(2).with_series("Lower", ["W1"], [[19, 19]])
    opened(tables.with_series("Upper", ["W1"], [[21, 21]]))
    user.type("Settings", 6, 1, "50")
    assert "no effect" in user.editor.problems.items.item(0).text()
    user.click_tool(user.editor.toolbar.use_band, user.editor.toolbar)
    user.wait_until_idle()
    assert user.document.checked.case.renewables.lower.tolist() == [[10, 10]]


def test_a_pin_is_solved_and_its_cost_is_told(user, opened):
    opened(hourly_tables(2))
    user.solve()

    def pin(dialog):
        fill(dialog, series="Output", name="G2", value="15")
        assert "The schedule has 0.0 MW there" in dialog.reading.text()
        dialog.accept_button.click()

    user.in_next_dialog(pin)
    user.commands.pin.trigger()
    notice = user.window.do.planning.notice
    user.wait(notice.isVisible)
    assert user.session.shown.result.schedule.plan.output[1, 0] == pytest.approx(15)
    # 15 MWh at $30 in place of $10.
    assert notice.label.text().startswith("The pin costs $300")


def test_a_replan_and_then_the_next_day(user, opened, pick_path, tmp_path):
    outage = (*OUTAGE[:3], "2026-03-03 02:00", "2026-03-04 01:00", "no")
    opened(with_rows(hourly_tables(4, start="2026-03-03"), "Changes", outage))
    user.solve()

    def load(day, first=None):
        path = tmp_path / f"{day}.csv"
        path.write_text("Time,W1\n" + "".join(f"{day} 0{h}:00,{40 + h}\n" for h in range(4)))

        def answer(dialog):
            dialog.period.setCurrentIndex(first or 0)
            pick_path(path)
            dialog.add_button.click()
            dialog.accept_button.click()

        user.in_next_dialog(answer)

    load("2026-03-03", first=1)
    user.commands.replan.trigger()
    user.wait(lambda: len(list(user.session.runs)) == 2)
    output = user.session.shown.result.schedule.plan.output[0]
    assert output == pytest.approx([101 - 20, 102 - 20, 103 - 42, 104 - 43])
    load("2026-03-04")
    user.click_tool(user.commands.next_day)
    assert periods_out(user) == [1]
    case = user.document.checked.case
    assert (case.start.day, case.units.initial_output.tolist(), case.pins) == (4, [61, 0], ())
    assert "Demand is still" in user.editor.problems.items.item(0).text()
    assert not user.document.source.savable
    assert not user.commands.next_day.isEnabled()
    user.solve()
    assert "Demand is still the old one" in user.tab("overview").cautions.detail.text()
    pick_path(tmp_path / "report.pdf")
    user.commands.export_report.trigger()
    user.wait_until_idle()
    assert "Demand is still the old one" in text_of(tmp_path / "report.pdf")


def test_an_outage_with_no_end_says_that_it_goes_on_and_its_new_end_is_in_sight(user, opened):
    opened(with_rows(hourly_tables(start="2026-03-03"), "Changes", (*OUTAGE[:3], 22, None, "no")))
    user.select("Changes", 0, 0)
    readings, grid = [], user.editor.grid

    def end_it(dialog):
        readings.append(dialog.reading.text())
        fill(dialog, last="2026-03-04 06:00")
        dialog.accept_button.click()

    user.in_next_dialog(end_it)
    QTest.keyClick(user.editor.timeline, Qt.Key.Key_Return)
    assert "no end, so Next day keeps it" in readings[0]
    assert grid.columnWidth(4) > grid.fontMetrics().horizontalAdvance("2026-03-04 06:00")
