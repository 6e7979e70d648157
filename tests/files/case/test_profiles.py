"""Tomorrow's series in today's case."""

import datetime as dt

import pytest

from rgd_desktop.files.case import (
    build_case,
    read_tables,
    tables_from_case,
    tables_from_rows,
    with_profiles,
)
from rgd_desktop.files.problems import CaseError
from tests.importing import MISREAD, cost
from tests.small_day import clean_case, day, relabel, save_folder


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


def test_a_forecast_alone_leaves_the_demand_of_listed_buses_alone(saved):
    tables = tables_from_rows(day() | {"Buses": [["Bus"], [1], [2], [4]]})
    path = saved({"Sheet1": [["Hour", "W1", "W2"], *([t, 9, 9] for t in (1, 2, 3, 4))]})
    assert with_profiles(tables, path)["Demand"] == tables["Demand"]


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


def dated(*names, **options):
    paths = [MISREAD / name for name in names]
    return build_case(with_profiles(read_tables(MISREAD / "today.xlsx"), paths, **options))


def test_wind_from_six_is_not_paired_with_load_from_midnight():
    for names in (["load_from_00.csv", "wind_from_06.csv"], ["wind_from_06.csv"]):
        case, problems = dated(*names)
        assert case is None
        assert "Forecast starts at 2031-03-05 06:00" in str(problems[0])


def test_two_files_of_one_day_leave_nothing_of_yesterday():
    case, problems = dated("load_from_00.csv", "wind_from_00.csv")
    assert (str(case.start), "still" in str(problems)) == ("2031-03-05 00:00:00", False)
    assert cost(case) == pytest.approx(73_203.23, abs=0.01)


def test_yesterdays_demand_is_named_until_it_is_replaced():
    tables = with_profiles(read_tables(MISREAD / "today.xlsx"), MISREAD / "wind_from_00.csv")
    assert "Demand is still that of 2031-03-04, and now stands for 2031-03-05" in str(tables.notes)
    assert "is still" not in str(with_profiles(tables, MISREAD / "load_from_00.csv").notes)


def hours(first, count):
    start = dt.datetime.fromisoformat(first)
    return [f"{start + dt.timedelta(hours=hour):%Y-%m-%d %H:%M}" for hour in range(count)]


def test_wind_and_sun_may_come_in_two_files_of_the_same_day(tmp_path):
    def files(sun_from):
        series = {"W1": hours("2031-05-02", 4), "W2": hours(sun_from, 4)}
        sheets = {farm: [["Time", farm], *([t, 7] for t in series[farm])] for farm in series}
        return sorted(save_folder(tmp_path, sheets).iterdir())

    case, said = tomorrow(files("2031-05-02"))
    assert (case.renewables.forecast.min(), "nothing for" in said) == (7, False)
    with pytest.raises(CaseError, match="4 periods from 2031-05-03 00:00"):
        tomorrow(files("2031-05-03"))


def test_a_day_from_six_is_cut_from_many_at_six(tmp_path):
    sheets = day(24)
    relabel(sheets, hours("2031-05-01 06:00", 24))
    rows = [["Time", "W1", "W2"], *([t, k, 1] for k, t in enumerate(hours("2031-05-01", 72)))]
    path, tables = save_folder(tmp_path, {"wind": rows}) / "wind.csv", tables_from_rows(sheets)
    with pytest.raises(CaseError, match="Choose a day from 2031-05-01 to 2031-05-03"):
        with_profiles(tables, path)
    case, _ = build_case(with_profiles(tables, path, day=dt.date(2031, 5, 2)))
    assert (str(case.start), case.renewables.forecast[0, 0]) == ("2031-05-02 06:00:00", 30)


@pytest.mark.parametrize(("days", "first"), [(365, 59 * 24), (366, 60 * 24)])
def test_a_day_is_cut_from_a_year_with_no_dates(tmp_path, days, first):
    rows = [["Hour", "W1", "W2"], *([k + 1, k, 1] for k in range(days * 24))]
    path = save_folder(tmp_path, {"wind": rows}) / "wind.csv"
    case, _ = build_case(with_profiles(tables_from_rows(day(24)), path, day=dt.date(2031, 3, 1)))
    assert (case.periods, case.renewables.forecast[0, 0]) == (24, first)
