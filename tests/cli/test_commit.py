import json
import time

import numpy as np
import pytest

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import read_case, tables_from_case, write_case
from solver.commitment import GAP_CAVEAT
from solver.diagnosis import Diagnosis
from tests.builders import make_case, make_farms, make_units
from tests.workbooks import sheet_rows


def saved(folder, demand, **settings):
    """Every unit is off, so that only a new commitment can serve the day."""
    units = make_units([100, 50], [10, 50], no_load_cost=[0, 100])
    farms = make_farms([[30, 30]], [[10, 10]], [[40, 40]])
    case = make_case(units, [demand], farms, commitment=np.zeros((2, 2), bool), **settings)
    write_case(tables_from_case(case), folder / "case.xlsx")
    return str(folder / "case.xlsx")


def test_commit_writes_a_case_with_the_unit_that_the_band_needs(tmp_path, capsys):
    assert main(["commit", saved(tmp_path, [105, 115]), "-o", str(tmp_path / "new.xlsx")]) == 0
    assert read_case(tmp_path / "new.xlsx").commitment.tolist() == [[True, True], [False, True]]
    printed = capsys.readouterr().out
    assert "G2  on in period 2" in printed
    assert GAP_CAVEAT in printed


def test_solve_can_commit_first(tmp_path, capsys):
    assert main(["solve", saved(tmp_path, [105, 115]), "--commit", "--json"]) == 0
    # Archived runs are known by these very words to have chosen their commitment.
    words = (
        "The dispatch's proven gap is for this commitment only: another commitment may cost less."
    )
    assert words in json.loads(capsys.readouterr().out)["message"]


def test_a_chosen_commitment_is_verified_after_an_export_from_the_archive(tmp_path):
    case, schedule = saved(tmp_path, [105, 115]), str(tmp_path / "schedule.xlsx")
    assert main(["solve", case, "--commit"]) == main(["runs", "export", "1", "-o", schedule]) == 0
    assert dict(sheet_rows(schedule)["Summary"])["Commitment"].startswith("chosen by the solve")
    assert main(["verify", case, schedule]) == 0


@pytest.mark.parametrize("command", [["commit"], ["solve", "--commit"]])
def test_a_day_that_no_commitment_serves_is_explained(tmp_path, capsys, command):
    assert main([*command, saved(tmp_path, [105, 172]), "--json"]) == 3
    (finding,) = json.loads(capsys.readouterr().out)["diagnosis"]["findings"]
    assert (finding["periods"], finding["outcome"]) == ([2], {"W1": 10})
    assert finding["megawatts"] == pytest.approx([12])


def test_the_case_is_never_replaced(tmp_path, capsys):
    path = saved(tmp_path, [105, 115])
    assert main(["commit", path, "-o", path]) == 2
    assert not read_case(tmp_path / "case.xlsx").commitment.any()


def test_the_diagnosis_keeps_the_time_limit_and_is_counted(tmp_path, capsys, monkeypatch):
    limits = []

    def slow_diagnosis(case, time_limit, **_):
        limits.append(time_limit)
        time.sleep(0.2)
        return Diagnosis(summary="")

    monkeypatch.setattr("rgd_desktop.cli.commit.diagnose", slow_diagnosis)
    flags = ["--time-limit", "4", "--threads", "1", "--json"]
    assert main(["commit", saved(tmp_path, [105, 172]), *flags]) == 3
    assert limits[0] < 4
    assert json.loads(capsys.readouterr().out)["seconds"] > 0.2


@pytest.mark.parametrize("command", [["commit"], ["solve", "--commit"]])
def test_a_zero_that_is_overruled_is_named(tmp_path, capsys, command):
    units = make_units([100, 100], [10, 50], minimum=10)
    case = make_case(units, [[100, 100]], commitment=np.array([[1, 0], [1, 1]], bool))
    write_case(tables_from_case(case), tmp_path / "case.xlsx")
    assert main([*command, str(tmp_path / "case.xlsx")]) == 0
    printed = capsys.readouterr().out
    assert "turns on G1 (period 2)" in printed
    assert "Changes sheet" in printed
