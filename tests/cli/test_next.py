import errno
import json

import pytest

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import read_case, write_case
from rgd_desktop.files.schedule import open_schedule
from tests.small_tables import hourly_tables
from tests.workbooks import editing, sheet_rows


@pytest.fixture
def rgd(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds a solved day, and gives its code and its words."""
    monkeypatch.chdir(tmp_path)

    def run(command):
        code, said = main(command.split()), capsys.readouterr()
        return code, said.out, said.err

    write_case(hourly_tables(3, start="2026-03-03"), tmp_path / "day.xlsx")
    (tmp_path / "wind.csv").write_text("Period,W1\n1,31\n2,32\n3,33\n")
    assert run("solve day.xlsx -o plan.xlsx")[0] == 0
    return run


def test_next_writes_tomorrow_and_says_what_is_still_old(rgd, tmp_path):
    code, out, err = rgd("next plan.xlsx --profiles wind.csv -o next.xlsx")
    assert (code, out) == (0, "Wrote next.xlsx, for Wednesday 2026-03-04.\n")
    assert "The Demand is still that of the day before" in err
    case = read_case(tmp_path / "next.xlsx")
    assert case.units.initial_output[0] == 103 - 20
    assert case.renewables.forecast.tolist() == [[31, 32, 33]]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("next plan.xlsx -o plan.xlsx", "plan.xlsx"),
        ("next plan.xlsx --profiles none.csv -o x.xlsx", "none.csv"),
        ("next day.xlsx -o x.xlsx", "day.xlsx"),
        ("replan plan.xlsx --from 1 -o x.xlsx", "from 2 to 3"),
        ("replan plan.xlsx --from noon -o x.xlsx", "no period, time or date"),
        ("pin plan.xlsx cap G1 5 -o x.xlsx", "Unknown renewable: G1"),
        ("pin plan.xlsx cap W1 5 --from 2026-03-09 -o x.xlsx", "not on this day"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(rgd, tmp_path, command, words):
    code, _, err = rgd(command)
    assert (code, words in err, (tmp_path / "x.xlsx").exists()) == (2, True, False), err


def test_a_pin_is_kept_priced_and_verified(rgd):
    code, out, _ = rgd("pin plan.xlsx output G2 15 --from 01:00 --to 03:00 -o pinned.xlsx --json")
    answer = json.loads(out)
    # 30 MWh at $30 in place of $10.
    assert answer["total_cost"] - answer["total_cost_before"] == pytest.approx(600, abs=0.01)
    assert (code, rgd("verify pinned.xlsx pinned.xlsx")[0]) == (0, 0)
    code, out, _ = rgd("pin plan.xlsx output G2 190")
    assert (code, "No robust schedule can keep the pin" in out) == (3, True)


def test_the_warnings_of_a_schedule_go_with_it_until_a_series_changes(rgd, tmp_path):
    doubt = "The Forecast is still that of the day before."
    with editing("plan.xlsx", "doubted.xlsx") as sheets:
        sheets["Summary"].append(["Warning on loading 1", doubt])
    assert rgd("pin doubted.xlsx output G2 15 -o pinned.xlsx")[0] == 0
    assert dict(sheet_rows("pinned.xlsx")["Summary"])["Warning on loading 1"] == doubt
    assert doubt in rgd("issue 2")[2]
    tables = open_schedule(tmp_path / "pinned.xlsx").tables
    assert tables.warnings == (doubt,)
    assert not tables.with_series("Forecast", ["W1"], [[31, 32, 33]]).warnings


def test_a_pin_whose_export_fails_still_prints_one_answer(rgd, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    code, out, _ = rgd("pin plan.xlsx output G2 15 -o pinned.xlsx --json")
    answer = json.loads(out)
    assert (code, answer["status"]) == (2, "optimal") and "disk is full" in answer["export_error"]


def test_a_replan_keeps_the_past(rgd, tmp_path):
    assert rgd("replan plan.xlsx --from 02:00 --profiles wind.csv -o late.xlsx")[0] == 0
    answer = json.loads(rgd("solve late.xlsx --json")[1])
    assert answer["total_cost"] == pytest.approx(10 * (81 + 82 + 103 - 33), abs=0.01)
    assert rgd("verify late.xlsx plan.xlsx")[0] == 1
