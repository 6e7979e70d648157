import errno
import json
import shutil
import signal
from pathlib import Path

import pytest

from rgd_desktop.cli import solve as command
from rgd_desktop.cli.main import main
from rgd_desktop.files.case import tables_from_case, write_case
from rgd_desktop.locations import sample_path
from solver.solve import solve
from tests.builders import make_case, make_farms, make_units
from tests.workbooks import editing, sheet_rows

CASES = Path(__file__).parents[1] / "cases"
PROMISED = {"status", "total_cost", "lower_bound", "gap", "iterations", "seconds", "caps"}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run `rgd solve --json` in an empty folder, for its exit code and its object."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        code = main(["solve", *map(str, words), "--json"])
        answer = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
        assert set(answer) >= PROMISED
        return code, answer

    return run


def test_the_papers_example_from_case_to_audit(run, capsys):
    exports = ("-o", "s.xlsx", "--csv", "tables", "--farm-caps", "owners")
    code, answer = run("ieee39_paper", "--gap", "1e-7", *exports)
    assert (code, answer["status"]) == (0, "optimal")
    assert answer["total_cost"] == pytest.approx(9685.671, abs=0.005)
    assert [cap for (cap,) in answer["caps"].values()] == pytest.approx([195, 200, 175], abs=0.1)
    assert Path("tables/Caps.csv").exists() and len(list(Path("owners").iterdir())) == 3
    assert main(["verify", "ieee39_paper", "s.xlsx"]) == 0
    with editing("s.xlsx", "edited.xlsx") as sheets:
        sheets["Reserve up"][1][1:] = [0] * 10
    capsys.readouterr()
    assert main(["verify", "ieee39_paper", "edited.xlsx", "--json"]) == 1
    assert "no re-dispatch" in json.loads(capsys.readouterr().out)["faults"][0]
    assert main(["verify", "ieee39_paper", str(sample_path("ieee39_paper"))]) == 2


def test_no_caps_is_the_papers_second_model(run):
    _, answer = run("ieee39_paper", "--no-caps", "--gap", "0.00001%")
    assert answer["total_cost"] == pytest.approx(9895.471, abs=0.005)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["missing.xlsx"], "missing.xlsx"),
        (["ieee39_paper", "--gap", "nan"], "not a gap"),
        (["ieee39_paper", "--time-limit", "-1"], "not a time"),
        (["ieee39_paper", "--method", "other"], "adaptive"),
        (["ieee39_paper", "-o", "nowhere/s.xlsx"], "folder does not exist"),
        (["ieee39_paper", "-o", "s.csv"], "--csv"),
    ],
)
def test_wrong_input_is_invalid(run, words, said):
    code, answer = run(*words)
    assert (code, answer["status"], answer["total_cost"]) == (2, "invalid", None)
    assert said in answer["message"]


def test_the_case_is_never_replaced(run):
    shutil.copy(sample_path("ieee39_paper"), "case.xlsx")
    assert run("case.xlsx", "-o", Path("case.xlsx").resolve())[0] == 2
    assert Path("case.xlsx").read_bytes() == sample_path("ieee39_paper").read_bytes()


def test_an_infeasible_case_is_diagnosed_and_writes_nothing(run):
    code, answer = run(CASES / "small_09.xlsx", "-o", "s.xlsx")
    assert (code, answer["status"], answer["caps"]) == (3, "infeasible", {})
    assert answer["diagnosis"]["findings"] and not list(Path().iterdir())


def test_no_time_gives_no_schedule(run):
    code, answer = run("ieee39_paper", "--time-limit", "1e-9")
    assert (code, answer["status"]) == (4, "no_schedule")


def test_ctrl_c_keeps_the_best_schedule(run, monkeypatch):
    def interrupted(*arguments, **callbacks):
        return solve(
            *arguments, **callbacks, on_schedule=lambda _: signal.raise_signal(signal.SIGINT)
        )

    monkeypatch.setattr(command, "solve", interrupted)
    code, answer = run(CASES / "small_01.xlsx", "--gap", "0", "-o", "s.xlsx")
    assert (code, answer["status"]) == (0, "feasible")
    assert dict(sheet_rows("s.xlsx")["Summary"])["Total cost"] == answer["total_cost"]


def test_a_full_disk_does_not_lose_the_answer(run, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    code, answer = run("ieee39_paper", "-o", "s.xlsx")
    assert (code, answer["status"]) == (2, "optimal") and "disk is full" in answer["export_error"]


def test_commit_turns_off_the_unit_that_leaves_no_room(run):
    units = make_units([100, 200], [10, 50], minimum=[0, 150])
    case = make_case(units, [[100, 100]], make_farms([[30, 30]], [[20, 20]], [[40, 40]]))
    write_case(tables_from_case(case), Path("case.xlsx"))
    assert run("case.xlsx")[0] == 3
    code, answer = run("case.xlsx", "--commit", "-o", "s.xlsx")
    assert code == 0 and "commitment" in answer["message"]
    sheets = sheet_rows("s.xlsx")
    assert sheets["Commitment"][1:] == sheets["Case Commitment"][1:] == [[1, 1, 0], [2, 1, 0]]
    assert main(["verify", "case.xlsx", "s.xlsx"]) == 0
