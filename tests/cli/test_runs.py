import json
import os
import time

import pytest

from rgd_desktop.cli.main import main
from rgd_desktop.document.archive.store import Archive
from rgd_desktop.files.case import write_case
from rgd_desktop.files.schedule import open_schedule
from tests.solved_runs import owned_tables


@pytest.fixture
def rgd(capsys, tmp_path, monkeypatch):
    """Runs a command beside day.xlsx, and returns what it printed."""
    monkeypatch.chdir(tmp_path)
    write_case(owned_tables(), tmp_path / "day.xlsx")

    def run(*words, code=0):
        assert main(words) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in words else printed.out + printed.err

    return run


def with_more_wind(path):
    write_case(owned_tables().with_series("Forecast", ["W1"], [[30, 20, 20]]), path)
    os.utime(path, (time.time() + 5,) * 2)


def test_solves_are_listed_named_compared_and_exported(rgd, tmp_path):
    first = rgd("solve", "day.xlsx", "--run-name", "Morning", "-o", "s {date}.xlsx", "--json")
    assert first["run"] == 1 and (tmp_path / "s 2026-03-03.xlsx").exists()
    assert rgd("solve", "day.xlsx", "--no-archive", "--json")["run"] is None
    with_more_wind(tmp_path / "day.xlsx")
    rgd("solve", "day.xlsx")
    rgd("runs", "name", "2", "Noon")
    assert [run["label"] for run in rgd("runs", "--json")["runs"]] == ["Noon", "Morning"]
    assert "Morning" in rgd("runs", "--day", "2026-03-03") and "Noon" in rgd("runs", "--last", "1")
    assert "no such run" in rgd("runs", "--day", "2026-03-04")
    assert "W1: period 1" in rgd("runs", "compare", "1", "2")
    assert rgd("runs", "compare", "1", "2", "--json")["results"]["Change"][0] == pytest.approx(-100)
    assert rgd("runs", "show", "1", "--json")["caps"] == first["caps"]
    rgd("runs", "export", "1")
    exported = open_schedule(tmp_path / "day schedule 2026-03-03.xlsx").result
    assert (exported.status, exported.total_cost) == ("optimal", first["total_cost"])
    assert "no run 99999999999999999999" in rgd("runs", "show", "9" * 20, code=2)


def test_only_an_up_to_date_run_is_issued(rgd, tmp_path):
    rgd("solve", "day.xlsx")
    with_more_wind(tmp_path / "day.xlsx")
    assert "has changed since" in rgd("issue", "1", "--by", "Day shift", code=2)
    rgd("solve", "day.xlsx")
    assert "run 2 is of the same day" in rgd("issue", "1", "--by", "Day shift", code=2)
    answer = rgd("issue", "2", "--by", "Day shift", "--remark", "Windy", "--json")
    assert (
        answer["revision"] == 1
        and len(list(tmp_path.glob("2026-03-03 revision 1 North grid/*"))) == 2
    )
    assert "issued by Day shift" in rgd("runs", "show", "2")
    assert "Run 1" not in rgd("runs", "--find", "issued")


def test_a_solve_is_printed_even_if_it_cannot_be_kept(rgd):
    Archive().path.mkdir()
    printed = rgd("solve", "day.xlsx")
    assert "Status: optimal" in printed and "The run is not kept" in printed
