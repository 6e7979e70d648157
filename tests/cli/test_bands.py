import json
from dataclasses import replace

import numpy as np
import pytest

from rgd_desktop.cli.main import main
from rgd_desktop.files.case import (
    build_case,
    read_case,
    read_tables,
    tables_from_case,
    with_profiles,
    write_case,
)
from rgd_desktop.files.tables import make_table
from tests.builders import make_farms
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


@pytest.mark.parametrize("capacity", [200, np.inf])
def test_the_saved_model_gives_a_new_forecast_the_band_of_a_new_fit(tmp_path, capacity):
    def fitted(forecast):
        farms = make_farms(forecast, forecast, forecast, capacity=capacity)
        write_case(tables_from_case(replace(wind_case(), renewables=farms)), tmp_path / "day.xlsx")
        files = (tmp_path / "day.xlsx", *history_files(tmp_path), "-o", tmp_path / "new.xlsx")
        assert main(["bands", *map(str, files)]) == 0
        return read_tables(tmp_path / "new.xlsx")

    today = np.tile(np.linspace(10, 190, 24), (3, 1))
    tomorrow = np.random.default_rng(0).uniform(0, 200, today.shape).round(1)
    rows = [["Period", "W1", "W2", "W3"], *([k + 1, *x] for k, x in enumerate(tomorrow.T.tolist()))]
    forecast = save_rows(tmp_path / "forecast.xlsx", {"Forecast": rows})
    carried = build_case(with_profiles(fitted(today), forecast))[0].renewables
    afresh = build_case(fitted(tomorrow))[0].renewables
    assert np.array_equal(carried.lower, afresh.lower)
    assert np.array_equal(carried.upper, afresh.upper)
    assert (carried.upper > carried.lower).any(axis=1).tolist() == [True, True, False]
    assert carried.upper.max() <= 200.005


def test_a_typed_band_model_is_interpolated_and_checked():
    def built(*rows):
        titles = ("Renewable", "Forecast (MW)", "Fall (MW)", "Rise (MW)")
        model = make_table("Band model", (dict(zip(titles, row, strict=True)) for row in rows))
        tables = tables_from_case(wind_case()).with_table(model)
        return build_case(tables.with_table(make_table("Lower")).with_table(make_table("Upper")))

    farms = built(("W1", 110, 40, 30), ("W1", 0, 18, 8))[0].renewables
    assert farms.lower[:, [0, -1]] == pytest.approx(np.array([[0, 150], [8, 152]]))
    assert farms.upper[:, [0, -1]] == pytest.approx(np.array([[20, 200], [12, 200]]))
    for wrong in (("W1", 0, 5, 5), ("W2", 0, -1, 5), ("W9", 0, 1, 1)):
        case, problems = built(("W1", 0, 1, 1), wrong)
        assert case is None
        assert [(p.table, p.row) for p in problems if p.severity == "error"] == [("Band model", 1)]
