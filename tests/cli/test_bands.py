import json

import pytest

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import read_case, tables_from_case, write_case
from tests.histories import history_files, history_rows, hourly_history, wind_case
from tests.workbooks import save_rows


@pytest.fixture
def command(tmp_path):
    write_case(tables_from_case(wind_case()), tmp_path / "case.xlsx")
    return ["bands", str(tmp_path / "case.xlsx")]


def test_the_written_case_has_the_reported_band_and_budgets(command, tmp_path, capsys):
    files = map(str, history_files(tmp_path, names=("North", "W2")))
    flags = ["--farm", "W1=North", "--coverage", "80%", "--json", "-o", str(tmp_path / "new.xlsx")]
    assert main([*command, *files, *flags]) == 0
    answer, case = json.loads(capsys.readouterr().out), read_case(tmp_path / "new.xlsx")
    assert case.renewables.lower.tolist() == list(answer["lower"].values())
    assert case.spatial_budget == answer["spatial_budget"] < 2
    assert case.temporal_budget == answer["temporal_budget"] < 24
    assert answer["held_out"]["farm_periods"] == pytest.approx(0.8, abs=0.1)
    assert list(answer["held_out"]["by_farm"]) == ["W1", "W2"]


def test_both_histories_may_be_sheets_of_one_workbook(command, tmp_path, capsys):
    sheets = dict(zip(("Then", "Real"), map(history_rows, hourly_history(16)), strict=True))
    book = str(save_rows(tmp_path / "past.xlsx", sheets))
    assert main([*command, book, book, "--forecasts-sheet=Then", "--actuals-sheet=Real"]) == 0
    from_sheets = capsys.readouterr().out
    assert main([*command, *map(str, history_files(tmp_path))]) == 0
    assert from_sheets == capsys.readouterr().out
    assert "measured on 4 other days" in from_sheets


@pytest.mark.parametrize("flag", ["--coverage=100%", "--coverage=nan", "--farm=W1", "--farm=W1=X"])
def test_a_wrong_flag_is_refused(command, tmp_path, flag):
    assert main([*command, *map(str, history_files(tmp_path)), flag]) == 2
