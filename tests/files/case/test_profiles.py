"""Tomorrow's series in today's case."""

import datetime as dt

import pytest

from rgd_desktop.files.case import build_case, tables_from_case, with_profiles
from rgd_desktop.files.problems import CaseError
from tests.small_day import clean_case, day, save_folder


def today():
    tables = tables_from_case(clean_case()).with_setting("Band (%)", 50)
    return tables.with_series("Commitment", ["G1", "G2"], [[1, 1, 1, 1], [0, 1, 1, 0]])


def tomorrow(path, **options):
    case, problems = build_case(with_profiles(today(), path, **options))
    assert case is not None, problems
    return case, "\n".join(map(str, problems))


def test_a_new_forecast_never_keeps_the_old_band(tmp_path):
    rows = [["Time", "W2", "W1"], *([f"2031-05-02 0{t}:00", 10, 100] for t in range(4))]
    case, said = tomorrow(save_folder(tmp_path, {"export": rows}) / "export.csv")
    assert case.renewables.lower[:, 0].tolist() == [50, 5]
    assert case.demand.tolist() == clean_case().demand.tolist()
    assert case.commitment[1].tolist() == [False, True, True, False]
    assert "Band (%) setting gives the new band" in said


def test_a_farm_without_news_keeps_its_forecast_and_its_band(saved):
    case, said = tomorrow(saved({"Sheet1": [["Hour", "W1"], *([t, 100] for t in (1, 2, 3, 4))]}))
    assert case.renewables.forecast[:, 0].tolist() == [100, 20]
    assert case.renewables.upper[:, 0].tolist() == [150, 24]
    assert "nothing for W2" in said


def test_a_total_is_divided_like_todays_demand(saved):
    case, _ = tomorrow(saved({"Load": [["Hour", "MW"], *([t, 658] for t in (1, 2, 3, 4))]}))
    assert case.demand[:, 2].tolist() == pytest.approx([0, 409, 249])


def test_only_the_series_are_taken_from_a_whole_case_of_another_length(saved):
    sheets = day(6)
    sheets["Units"][1][3] = 1
    case, said = tomorrow(saved(sheets))
    assert (case.periods, case.units.maximum[0], case.commitment.all()) == (6, 1200.5, True)
    assert "now every unit is on" in said


def test_a_day_is_picked_from_dates_and_hours(saved):
    rows = [[f"2031-05-0{d}", t, d, t] for d in (1, 2, 3) for t in (1, 2, 3, 4)]
    sheets = {
        "Demand": [["Date", "Period", 2, 4], *rows],
        "Forecast": [["Date", "Period", "W1", "W2"], *rows],
    }
    tables = with_profiles(today(), saved(sheets), day=dt.date(2031, 5, 2))
    assert tables["Demand"].rows[1] == ("2031-05-02 06:00", 2, 2)


def test_a_file_with_nothing_for_this_case(saved):
    with pytest.raises(CaseError, match="no time series"):
        with_profiles(today(), saved({"Sheet1": [["Hour", "Price"], [1, 30], [2, 31]]}))
