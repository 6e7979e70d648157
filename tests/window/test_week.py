"""Three days in a row through the real controls, as in the manual's tour."""

import pytest
from PySide6.QtTest import QTest

from rgd_desktop.document.archive.store import Archive
from rgd_desktop.document.recovery import recovery_folder
from rgd_desktop.files.case import write_case
from tests.small_tables import with_rows
from tests.solved_runs import owned_tables, solved
from tests.window.operator import rows_of
from tests.workbooks import sheet_rows

DAYS = ("2026-03-03", "2026-03-04", "2026-03-05")
OUTAGE = ("Units", "G1", "In service", f"{DAYS[0]} 16:00", f"{DAYS[1]} 08:00", "no")


@pytest.fixture
def grid(tmp_path):
    """Three periods of 8 h. The forecast of each farm is 20, 21 and 22 MW on the three days."""
    tables = owned_tables(DAYS[0]).with_setting("Period length (h)", 8)
    tables = tables.with_setting("Curtail below forecast", "yes")
    tables = tables.with_series("Commitment", ["G1", "G2"], [[1] * 3] * 2)
    write_case(with_rows(tables, "Changes", OUTAGE), tmp_path / "grid.xlsx")
    for wind, day in enumerate(DAYS, 20):
        for kind, names, values in (("wind", "W1,W2,W3", [wind] * 3), ("demand", "2", [80 + wind])):
            rows = [",".join(map(str, [f"{day} {hour:02}:00", *values])) for hour in (0, 8, 16)]
            (tmp_path / f"{kind} {day}.csv").write_text("\n".join([f"Time,{names}", *rows]))
    return tmp_path / "grid.xlsx"


class Clicks:
    def __init__(self, user):
        self.count, self._click = 0, user.click
        user.click = self

    def __call__(self, *place):
        self.count += 1
        self._click(*place)


def solved_by(user, act):
    before = len(user.session.runs)
    act()
    user.wait(lambda: len(user.session.runs) > before)
    user.wait_until_idle()
    assert user.session.shown.result.audit.passed
    return user.session.shown.result.schedule.plan


def issue(user, remark=""):
    def approve(dialog):
        dialog.by.setText("Day shift")
        QTest.keyClicks(dialog.remark, remark)
        user.click(dialog.accept_button)

    user.in_next_dialog(approve)
    user.click_tool(user.commands.issue)
    user.wait(user.window.do.issuing.notice.isVisible)


def plan_the_next_day(user):
    def use_the_commitment(dialog):
        dialog.worker.succeeded.connect(lambda _: user.click(dialog.solve_button))
        if dialog.solve_button.isEnabled():
            user.click(dialog.solve_button)

    def confirm(dialog):
        user.click(dialog.accept_button)
        user.in_next_dialog(use_the_commitment)

    user.in_next_dialog(confirm)
    return solved_by(user, lambda: user.click_tool(user.commands.next_day))


def pin_a_cap(dialog):
    dialog.boxes["value"].lineEdit().selectAll()
    QTest.keyClicks(dialog.boxes["value"].lineEdit(), "15")
    dialog.accept_button.click()


def kill(user):
    """Nothing is closed or saved. A process that dies loses only its locks."""
    user.wait(
        lambda: any(b'"Caps"' in f.read_bytes() for f in recovery_folder().glob("[!.]*.json"))
    )
    user.window.do.autosave._lock.unlock()
    user.window.hide()


def notice(grid, day, revision):
    [path] = grid.parent.glob(f"Issued caps/*/Caps {day} revision {revision} Gale & Co.xlsx")
    return sheet_rows(path)


def test_three_days_with_an_outage_a_pin_a_second_revision_and_a_kill(
    new_operator, grid, pick_path
):
    user = new_operator()
    user.open(grid)
    for kind in ("wind", "demand"):
        pick_path(grid.with_name(f"{kind} {DAYS[0]}.csv"))
        user.click_tool(user.commands.load_profiles)
        user.wait_until_idle()
    assert solved_by(user, user.solve).output[0] == pytest.approx([40, 40, 0])
    issue(user)

    user.in_next_dialog(pin_a_cap)
    solved_by(user, lambda: user.keys("Ctrl+Shift+P"))
    # The cap takes 5 MW of wind for 8 h, at $10/MWh, and is 9 MW below the top, at $0.1/MW²h.
    assert "costs $464.80" in user.window.do.planning.notice.label.text()
    issue(user, "Tower work")
    times = [f"{DAYS[0]} 00:00", f"{DAYS[0]} 08:00"]
    assert notice(grid, DAYS[0], 2)["Changes"][1:] == [["W1", *times, "no limit", 15]]

    kill(user)
    user = new_operator()
    user.click(user.window.do.autosave.notice.buttons["Recover"])
    user.wait(lambda: user.session.shown)
    assert user.session.shown.name == "Run 2" and not user.session.view_state.stale

    clicks = Clicks(user)
    assert plan_the_next_day(user).output[0] == pytest.approx([0, 38, 38])
    issue(user)
    assert clicks.count == 5 and "Wednesday 2026-03-04" in user.window.windowTitle()
    assert notice(grid, DAYS[1], 1)["Caps"][1][3] == "no limit"
    assert plan_the_next_day(user).output[0] == pytest.approx([36, 36, 36])
    issue(user)

    runs = user.tab("runs").runs
    user.wait(lambda: [entry.revision for entry in runs.entries] == [1, 1, 2, 1])
    QTest.keyClicks(runs.search, DAYS[0])
    assert [row[:4] for row in rows_of(runs.table)] == [
        ["Run 2", DAYS[0], "", "revision 2"],
        ["Run 1", DAYS[0], "", "revision 1"],
    ]


def test_a_past_run_opens_with_no_case_and_is_not_issued_once_it_is_edited(user):
    Archive().add(solved(owned_tables()))

    def choose(dialog):
        user.wait(dialog.accept_button.isEnabled)
        user.click(dialog.accept_button)

    user.in_next_dialog(choose)
    user.click(user.window.start_page.buttons["Open a past run…"])
    user.wait(lambda: user.session.shown)
    assert user.session.shown.name == "Run 1" and not user.session.view_state.stale
    user.type("Forecast", 0, 1, "30")
    user.click_tool(user.commands.issue)
    assert "out of date" in user.read_message()
    assert not Archive().revisions(DAYS[0])
