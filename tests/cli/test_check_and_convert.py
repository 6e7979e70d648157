import json

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import read_case
from tests.small_day import assert_same, day, foreign_day, save_folder
from tests.workbooks import save_rows


def rgd(*words):
    return main([str(word) for word in words])


def test_check_lists_defaults_and_sums_up(tmp_path, capsys):
    assert rgd("check", save_rows(tmp_path / "case.xlsx", day())) == 0
    printed = capsys.readouterr().out
    assert "Band (%): 20" in printed
    assert "valid, with 1 warning: 3 buses, 3 lines, 2 units, 2 renewables, 4 periods" in printed


def test_check_lists_every_error_by_cell(tmp_path, capsys):
    sheets = day()
    sheets["Units"][1][1] = sheets["Lines"][2][3] = 0
    assert rgd("check", save_rows(tmp_path / "case.xlsx", sheets), "--json") == 2
    answer = json.loads(capsys.readouterr().out)
    places = {(p["sheet"], p["cell"]) for p in answer["problems"] if p["severity"] == "error"}
    assert (answer["status"], places) == ("invalid", {("Units", "B2"), ("Lines", "D3")})


def test_convert_writes_a_case_but_never_over_its_source(tmp_path):
    target = tmp_path / "case.xlsx"
    assert rgd("convert", save_folder(tmp_path / "csv", day()), target) == 0
    assert_same(target)
    assert rgd("convert", target, target) == 2


def test_convert_writes_errors_only_when_allowed(tmp_path):
    sheets, target = day(), tmp_path / "case.xlsx"
    sheets["Units"][1][2] = "low"
    source = save_rows(tmp_path / "source.xlsx", sheets)
    assert (rgd("convert", source, target), target.exists()) == (2, False)
    assert (rgd("convert", source, target, "--allow-errors"), target.exists()) == (2, True)


def test_a_proposed_mapping_loads_nothing_until_it_is_answered(tmp_path, capsys):
    source = save_rows(tmp_path / "ours.xlsx", foreign_day())
    mapping, target = tmp_path / "ours.json", tmp_path / "case.xlsx"
    assert rgd("convert", source, target) == 2
    assert "--propose" in capsys.readouterr().err
    assert rgd("convert", source, "--propose", mapping) == 0
    assert rgd("convert", source, target, "--mapping", mapping) == 2
    saved = json.loads(mapping.read_text("utf-8"))
    plant = saved["sheets"][-1]
    del plant["question"]
    plant["columns"][4] = {"header": "a", "field": "Cost ($/MWh)"}
    plant["columns"][6] = {"header": "b", "field": "Quadratic cost ($/MW2h)"}
    mapping.write_text(json.dumps(saved))
    assert rgd("convert", source, "--propose", mapping) == 2
    assert rgd("convert", source, target, "--mapping", mapping) == 0
    assert_same(target)


def test_convert_takes_tomorrows_series_from_several_files(tmp_path):
    series = {"wind": [["Hour", "W1", "W2"], [1, 7, 8]], "load": [["Hour", 2, 4], [1, 50, 60]]}
    save_folder(tmp_path, series)
    today, tomorrow = save_rows(tmp_path / "today.xlsx", day()), tmp_path / "tomorrow.xlsx"
    flags = ["--profiles", tmp_path / "wind.csv", "--profiles", tmp_path / "load.csv"]
    assert rgd("convert", today, tomorrow, *flags) == 0
    case = read_case(tomorrow)
    assert (case.demand.T.tolist(), case.renewables.forecast.T.tolist()) == (
        [[0, 50, 60]],
        [[7, 8]],
    )
