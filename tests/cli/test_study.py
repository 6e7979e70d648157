"""`rgd study`, on the paper's example and on days whose answers can be worked on paper."""

import csv
import json
import signal
import sys
import zipfile
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path

import pytest

from rgd_desktop.cli import study
from rgd_desktop.cli.main import main
from rgd_desktop.files.case import tables_from_case, write_case
from rgd_desktop.files.sheets import read_sheets
from rgd_desktop.locations import user_folder
from rgd_desktop.studies import paper
from tests.builders import make_case, make_farms, make_units
from tests.random_cases import random_real_day

pytestmark = pytest.mark.usefixtures("solved_inline")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def rgd_study(capsys):
    def run(words, code=0):
        assert main(["study", *words.split(), "--json"]) == code, capsys.readouterr()
        return json.loads(capsys.readouterr().out)

    return run


def save_day(name, demand=100, **settings):
    """Two hours. Each costs $10 for a MW from the unit, and $30 to cover the band of ±10 MW."""
    farm = make_farms([[50, 50]], [[40, 40]], [[60, 60]], planned_curtailment_cost=1e6)
    Path(name).parent.mkdir(exist_ok=True)
    case = make_case(make_units([200], [10]), [[demand, demand]], farm, **settings)
    write_case(tables_from_case(case), Path(name))


def figures(answer, key, table=0):
    return [row.get(key) for row in list(answer["tables"].values())[table]]


def test_caps_beside_no_caps_on_the_terminal_and_in_a_workbook(capsys):
    assert main(["study", "caps", "ieee39_paper", "-o", "caps.xlsx"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["Total", "cost", "($)", "9,685.67", "9,895.47"] in lines
    assert ["Real-time", "curtailment", "(MWh)", "9.9", "39.9"] in lines
    rows = {row[0]: row[1:] for row in read_sheets(Path("caps.xlsx"))["Caps"]}
    assert rows["Total cost ($)"] == pytest.approx([9685.671, 9895.471], abs=0.01)
    assert "xl/charts/chart2.xml" in zipfile.ZipFile("caps.xlsx").namelist()


def test_the_costs_of_a_day_with_every_kind_of_element_add_up(rgd_study):
    case = random_real_day(3, always=["storage", "link", "prices", "changes"], most_farm_periods=4)
    write_case(tables_from_case(case), Path("day.xlsx"))
    with_caps = rgd_study("caps day.xlsx")["tables"]["Caps"][0]
    parts = [key for key in with_caps if key.endswith("_cost") and key != "total_cost"]
    assert sum(with_caps[key] for key in [*parts, "margin"]) == pytest.approx(
        with_caps["total_cost"]
    )
    assert 0 < with_caps["expected_curtailment"] < with_caps["planned_curtailment"]
    swept = rgd_study("sweep day.xlsx --vary reserve --values 1")
    assert figures(swept, "total_cost") == [pytest.approx(with_caps["total_cost"], rel=2e-4)]
    if find_spec("cvxpy"):
        methods = rgd_study("methods day.xlsx", 1)
        assert figures(methods, "status") == ["optimal", "invalid", "invalid"]


def test_a_sweep_keeps_going_past_an_infeasible_value(rgd_study):
    save_day("day.xlsx")
    answer = rgd_study("sweep day.xlsx --vary reserve --values 0.01,1 -o sweep.csv")
    assert figures(answer, "status") == ["infeasible", "optimal"]
    assert figures(answer, "total_cost") == [None, pytest.approx(1060, abs=0.2)]
    header, *rows = csv.reader(Path("sweep.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row[0] for row in rows] == ["0.01", "1"]
    assert float(rows[1][header.index("Total cost ($)")]) == pytest.approx(1060, abs=0.2)


def test_a_sweep_with_and_without_caps(rgd_study):
    save_day("day.xlsx")
    answer = rgd_study("sweep day.xlsx --vary band --values 0,10 --compare --csv tables")
    assert figures(answer, "use_caps") == [True, False, True, False]
    assert figures(answer, "total_cost") == pytest.approx([1000, 1000, 1030, 1030], abs=0.2)
    assert Path("tables", "Sweep.csv").exists()


def test_csv_files_are_all_written_or_none(rgd_study):
    save_day("day.xlsx")
    Path("tables", "About.csv").mkdir(parents=True)
    answer = rgd_study("sweep day.xlsx --vary band --values 10 --csv tables", 2)
    assert "About.csv" in answer["export_error"]
    assert not Path("tables", "Sweep.csv").exists()


def test_a_replay_on_actuals_averages_them_and_leaves_out_a_broken_day(rgd_study):
    save_day("day.xlsx")
    halves = [44, 46, 50, 50, 30, 30, 50, 50, 50, 50, "", ""]
    lines = [f"2030-01-01 {k // 2:02}:{k % 2 * 30:02},{mw}" for k, mw in enumerate(halves)]
    Path("actuals.csv").write_text("\n".join(["Time,W1", *lines]))
    answer = rgd_study("replay day.xlsx --actuals actuals.csv -o replay.xlsx")
    assert figures(answer, "days") == [2, 2]
    assert figures(answer, "days_in_set") == figures(answer, "infeasible_days") == [1, 1]
    assert figures(answer, "expected_cost") == pytest.approx([5, 5])
    assert "Left out 1 day with missing readings." in answer["notes"]

    Path("actuals.csv").write_text("Period,Other\n1,50\n2,50")
    assert "no column for W1" in rgd_study("replay day.xlsx --actuals actuals.csv", 2)["message"]


def test_actuals_are_paired_with_the_periods_by_time(rgd_study):
    save_day("day.xlsx", start=datetime(2030, 1, 1, 1))
    lines = [f"2030-01-01 {hour:02}:00,{mw}" for hour, mw in enumerate([0, 45, 50, 0])]
    Path("actuals.csv").write_text("\n".join(["Time,W1", *lines]))
    answer = rgd_study("replay day.xlsx --actuals actuals.csv")
    assert figures(answer, "days") == figures(answer, "days_in_set") == [1, 1]


def test_a_replay_of_an_exported_schedule_solves_only_its_counterpart(rgd_study, solved_inline):
    save_day("day.xlsx")
    save_day("other.xlsx", demand=120)
    rgd_study("batch day.xlsx --schedules .")
    Path("day schedule.xlsx").rename("schedule.xlsx")
    first = rgd_study("replay schedule.xlsx --deviation 5 --days 50 --seed 3")
    assert len(solved_inline) == 2
    again = rgd_study("replay day.xlsx --schedule schedule.xlsx --deviation 5 --days 50 --seed 3")
    assert first["tables"] == again["tables"]
    assert "another case" in rgd_study("replay other.xlsx --schedule schedule.xlsx", 2)["message"]


def test_an_interrupted_batch_resumes_and_a_changed_case_is_solved_again(
    rgd_study, solved_inline, monkeypatch
):
    for demand in (100, 110, 120):
        save_day(f"days/{demand}.xlsx", demand)

    def press_control_c(news):
        if news.finished:
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(study, "UpdateLines", lambda: press_control_c)
        stopped = rgd_study("batch days -o days/all.xlsx", 4)
    assert figures(stopped, "status") == ["optimal", "not_run", "not_run"]

    resumed = rgd_study("batch days -o days/all.xlsx")
    assert figures(resumed, "resumed") == [True, False, False]
    assert figures(resumed, "total_cost") == pytest.approx([1060, 1260, 1460], abs=0.2)
    assert len(solved_inline) == 3

    save_day("days/110.xlsx", 111)
    assert figures(rgd_study("batch days/1*.xlsx"), "resumed") == [True, False, True]
    for flag in ("--fresh", "--gap 0.01", "--journal elsewhere"):
        assert figures(rgd_study(f"batch days/100.xlsx {flag}"), "resumed") == [False]


@pytest.mark.parametrize("text", ["", "[]", '{"format_version": 2}', '{"format_version": 1}'])
def test_a_damaged_or_newer_journal_entry_is_solved_again(rgd_study, text):
    save_day("day.xlsx")
    rgd_study("batch day.xlsx")
    (entry,) = (user_folder() / "journal").iterdir()
    entry.write_text(text)
    assert figures(rgd_study("batch day.xlsx"), "resumed") == [False]


def test_a_bad_file_in_a_batch_loses_no_other_and_a_lost_schedule_is_written_again(rgd_study):
    save_day("a/day.xlsx")
    save_day("b/day.xlsx", 110)
    Path("a/broken.xlsx").write_text("not a workbook")
    answer = rgd_study("batch a b missing.xlsx --schedules out", 1)
    assert figures(answer, "status") == ["invalid", "optimal", "optimal", "invalid"]
    first, second = sorted(Path("out").iterdir())
    assert main(["verify", "b/day.xlsx", str(second)]) == 0
    first.unlink()
    assert main(["study", "batch", "a", "b", "--schedules", "out"]) == 1
    assert first.exists()


def test_the_lock_file_of_an_open_workbook_is_no_case(rgd_study):
    save_day("day.xlsx")
    Path("~$day.xlsx").write_text("owner")
    for places in ("*.xlsx", "day.xlsx ~$day.xlsx", "."):
        assert figures(rgd_study(f"batch {places}"), "label") == ["day"]


def test_without_cvxpy_only_the_paper_s_methods_are_refused(rgd_study, monkeypatch):
    save_day("day.xlsx")
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    answer = rgd_study("methods day.xlsx", 1)
    assert figures(answer, "status") == ["optimal", "invalid", "invalid"]
    assert "needs cvxpy" in figures(answer, "message")[1]


def test_the_methods_agree(rgd_study):
    pytest.importorskip("cvxpy")
    save_day("day.xlsx")
    answer = rgd_study("methods day.xlsx -o methods.xlsx")
    assert figures(answer, "method") == ["adaptive", "printed", "nested"]
    assert figures(answer, "total_cost") == pytest.approx([1060] * 3, abs=0.2)


def test_every_figure_of_the_paper_stands_beside_one_of_ours(rgd_study):
    pytest.importorskip("cvxpy")
    write_case(tables_from_case(make_case(make_units([200], [10]), [[100]])), Path("day.xlsx"))
    keys = [key for key in paper.PARTS if key not in ("methods-39", "out-of-sample")]
    words = f"paper --tables {','.join(keys)} --medium day.xlsx --large day.xlsx -o paper.xlsx"
    tables = rgd_study(words)["tables"]
    for key in keys:
        sources = [row["source"] for row in tables[paper.PARTS[key].name]]
        assert sources.count("Paper") == len(paper.PARTS[key].theirs)
    with_caps = [row["total_cost"] for row in tables["Caps, 39 buses"] if row["use_caps"]]
    assert with_caps[::2] == pytest.approx(with_caps[1::2], abs=0.15)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "required"),
        ("sweep day.xlsx --vary wind", "invalid choice"),
        ("sweep day.xlsx --vary ramp --values 1,x", "not a number"),
        ("replay day.xlsx --days 0", "1 to"),
        ("replay day.xlsx --farm-correlation nan", "correlation"),
        ("replay day.xlsx --actuals a.csv --seed 1", "takes the place"),
        ("caps day.xlsx -o day.xlsx", "never replaced"),
        ("batch . -o day.xlsx", "never replaced"),
        ("caps day.xlsx -o study.pdf", ".xlsx"),
        ("methods day.xlsx --methods simplex", "Choose from"),
    ],
)
def test_a_wrong_request_is_refused_before_any_solve(rgd_study, solved_inline, words, cause):
    save_day("day.xlsx")
    assert cause in rgd_study(words, 2)["message"]
    assert not solved_inline
