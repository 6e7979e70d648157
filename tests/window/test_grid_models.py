import pytest

from tests.importing import GRID_MODELS

RAW = GRID_MODELS / "five_buses.raw"


def test_from_a_raw_file_to_a_schedule_and_on_to_a_newer_grid(user, tmp_path, pick_path):
    files = {
        "offers.csv": "Unit,Cost\n1_2,10\n2_G,50\n",
        "wind.csv": "Hour,2_W\n1,0\n",
        "april.raw": RAW.read_text().replace("0.02,0,40.0", "0.02,0,50.0"),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    user.open(RAW)
    guide = user.window.do.grid_model.guide
    assert "200 MWh" in guide.totals.toPlainText()
    assert "needed for 3 units" in guide.states[0].text()

    def mark_the_farm(dialog):
        dialog.search.setText("_w")
        dialog.tick_all.click()
        dialog.accept_button.click()

    user.in_next_dialog(mark_the_farm)
    guide.steps[1].click()
    for button, name in ((0, "offers.csv"), (2, "wind.csv")):
        pick_path(tmp_path / name)
        guide.steps[button].click()
        user.wait_until_idle()
    assert guide.states[0].text() == "Every unit has a cost."
    guide.close()
    user.activate()
    assert user.solve().total_cost == pytest.approx(165 * 10 + 35 * 50)

    shown = []

    def accept_the_changes(dialog):
        model = dialog.changes.model()
        shown.extend(model.index(0, column).data() for column in range(4))
        dialog.accept_button.click()

    user.in_next_dialog(accept_the_changes)
    pick_path(tmp_path / "april.raw")
    user.commands.update_grid.trigger()
    user.wait(lambda: user.document.tables["Lines"].rows[0][4] == 50)
    assert shown == ["Lines", "1_2_B: Limit (MW)", "40", "50"]
