"""From a grid model to a day's case, and on to next month's grid."""

import datetime as dt

import pytest

from rgd_desktop.files.case import blank_template, build_case, read_case, read_tables, with_profiles
from rgd_desktop.files.case.grid_update import with_grid
from rgd_desktop.files.case.offers import matching_units, with_offers, with_renewables
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.problems import CaseError
from rgd_desktop.files.schema import RENEWABLES
from tests.importing import GRID_MODELS, cost, read_model, rgd
from tests.small_day import save_folder

RAW = GRID_MODELS / "five_buses.raw"
FILES = {
    "offers": [
        ["Unit", "Price (EUR/MWh)", "Fuel"],
        ["2_G", 50, "Gas"],
        ["1_2", 10, "Coal"],
        ["2_W", None, "Wind"],
    ],
    "load": [["Hour", "Total"], [1, 200], [2, 100]],
    "wind": [["Hour", "2_W"], [1, 20], [2, 30]],
}


@pytest.fixture
def files(tmp_path):
    save_folder(tmp_path, FILES)
    return [tmp_path / f"{name}.csv" for name in FILES]


@pytest.fixture
def today(files):
    tables = with_offers(read_model(RAW), files[0])
    return with_profiles(with_renewables(tables, matching_units(tables, ["wind"])), files[1:])


def test_a_model_alone_is_written_with_the_steps_that_are_left(tmp_path, files, capsys):
    grid, target = tmp_path / "grid.xlsx", tmp_path / "case.xlsx"
    assert rgd("convert", RAW, grid) == 0
    assert "Give 3 units a Cost" in capsys.readouterr().out
    assert rgd("solve", grid) == 2
    flags = (
        "--offers",
        files[0],
        "--renewables",
        "*_w",
        "--profiles",
        files[1],
        "--profiles",
        files[2],
    )
    assert rgd("convert", grid, target, *flags) == 0
    assert read_case(target).units.cost.tolist() == [10, 50]


def test_the_cost_on_paper(today):
    # The parallel lines share 1:2, so 120 MW leave bus 1 on them, and 25 MW on the link. With its
    # own 20 MW, coal gives 165 MW and gas 15 MW in the first hour, and coal 70 MW in the second.
    assert cost(build_case(today.with_setting("Band (%)", 0))[0]) == pytest.approx(2350 + 750)


def test_offers_by_bus_and_id_and_for_only_some_units(today, saved):
    rows = [["Bus", "ID", "Cost", "Ramp (MW/min)"], [2, "G", 45, 1], [9, 1, 5, 1]]
    case, problems = build_case(with_offers(today, saved({"Sheet1": rows})))
    assert (case.units.cost.tolist(), case.units.ramp_down[1]) == ([10, 45], 60)
    assert "these rows are left out: 9_1" in str(problems)


@pytest.mark.parametrize("rows", [[["G7", 5]], [["2_G", 5], ["2_G", 6]]])
def test_offers_that_match_no_unit_or_one_twice_are_refused(today, saved, rows):
    with pytest.raises(CaseError, match="do not each match one unit"):
        with_offers(today, saved({"Sheet1": [["Unit", "Cost"], *rows]}))


def test_names_that_match_nothing_are_quoted_as_they_are_written(today, saved):
    with pytest.raises(CaseError, match=r"one unit: 2_CT_1\. "):
        with_offers(today, saved({"Sheet1": [["Unit", "Bus", "Cost"], ["2_CT_1", 2, 5]]}))


def test_a_year_with_no_column_of_periods_is_cut_to_a_day(today, saved):
    wind = saved({"Sheet1": [["2_W"], *([k / 1000 + 2] for k in range(8760))]})
    tables = with_profiles(today, wind, day=dt.date(2031, 1, 2))
    assert tables["Forecast"].column("2_W") == pytest.approx([2.024 + k / 1000 for k in range(24)])


def test_the_total_forecast_is_that_of_the_farms_in_service(today):
    assert dict(totals(today))["Forecast"].startswith("50 MWh")
    assert "Forecast" not in dict(totals(today.with_value(RENEWABLES, "2_W", "in_service", "no")))


def test_a_new_offer_replaces_the_whole_curve(today, saved):
    steps = [["Unit", "From (MW)", "Cost ($/MWh)"], ["1_2", 100, 15], ["2_G", 50, 70]]
    stepped = with_offers(today, saved({"Cost steps": steps}))
    tables = with_offers(stepped, saved({"Offers": [["Unit", "Cost"], ["1_2", 20]]}))
    assert tables["Cost steps"].rows == (("2_G", 50, 70),)


def test_demand_by_area_is_divided_as_the_models_is(today, saved):
    path = saved({"Load": [["Hour", 1, 2], [1, 7, 360], [2, 8, 180]]})
    case, problems = build_case(with_profiles(today, path))
    assert case.demand[:, 0].tolist() == pytest.approx([7, 0, 300, 60, 0])
    assert "read as regions" in str(problems)


def test_next_months_model_changes_the_grid_and_keeps_the_rest(today, tmp_path):
    text = RAW.read_text().replace("0.01,0,100.0", "0.01,0,130.0").replace("1,2,'B'", "1,2,'C'")
    text = text.replace("100,80.0", "100,90.0").replace("2,'G'", "2,'H'")
    (tmp_path / "april.raw").write_text(text)
    tables = with_grid(today, read_model(tmp_path / "april.raw"))
    lines = {row[0]: row[4] for row in tables["Lines"].rows}
    assert (lines["1_2_1"], lines["1_2_C"], "1_2_B" in lines) == (130, 40, False)
    columns = map(tables["Units"].column, ("Unit", "Cost ($/MWh)", "In service"))
    assert list(zip(*columns, strict=True)) == [
        ("1_2", 10, "yes"),
        ("1_1", None, "no"),
        ("2_G", 50, "no"),
        ("2_H", None, "yes"),
    ]
    assert tables["Renewables"].column("Capacity (MW)") == (90,)
    assert (tables["Demand"], tables["Forecast"]) == (today["Demand"], today["Forecast"])
    assert with_grid(today, read_model(RAW)) == today


def test_tables_in_the_style_of_rts_gmlc(tmp_path):
    heat = [
        "Fuel Price $/MMBTU",
        "Output_pct_0",
        "Output_pct_1",
        "HR_avg_0",
        "HR_incr_1",
        "HR_incr_2",
        "VOM",
    ]
    dated = [[2020, 1, day, hour] for day in (1, 2, 3) for hour in range(1, 25)]
    clock = ["Year", "Month", "Day", "Period"]
    sheets = {
        "bus": [
            ["Bus ID", "Bus Name", "MW Load", "Area", "Zone"],
            [101, "Ash", 30, 1, 11],
            [102, "Elm", 10, 1, 12],
            [201, "Oak", 5, 2, 21],
            [301, "Yew", 5, 3, 31],
        ],
        "branch": [
            ["UID", "From Bus", "To Bus", "X", "Cont Rating"],
            *([f"A{to}", 101, to, 0.1, 99] for to in (102, 201, 301)),
        ],
        "gen": [
            [
                "GEN UID",
                "Bus ID",
                "Gen ID",
                "Category",
                "PMax MW",
                "PMin MW",
                "Start Heat Cold MBTU",
                *heat,
            ],
            ["101_CT_1", 101, 1, "Gas CT", 100, 40, 50, 3, 0.4, 0.7, 12000, 9000, 10000, 1],
            ["102_WIND_1", 102, 1, "Wind", 60, 0, 0, 0, 0, "NA", 0, 0, "NA", 0],
            ["201_STORAGE_1", 201, 1, "Storage", 50, 0, 0, 0, 0, "NA", 0, 0, "NA", 0],
        ],
        "DAY_AHEAD_regional_Load": [[*clock, 1, 2, 3], *([*at, 40 * at[2], 7, 9] for at in dated)],
        "DAY_AHEAD_wind": [[*clock, "102_WIND_1"], *([*at, 20] for at in dated)],
        "REAL_TIME_wind": [[*clock, "102_WIND_1"], *([*at, 55] for at in dated)],
    }
    case, _ = build_case(read_tables(save_folder(tmp_path, sheets), day=dt.date(2020, 1, 2)))
    units = case.units
    assert (units.names, units.cost[0], units.no_load_cost[0], units.start_cost[0]) == (
        ("101_CT_1",),
        28,
        360,
        150,
    )
    assert (units.cost_steps.start.tolist(), units.cost_steps.rise.tolist()) == ([70], [3])
    assert (case.demand[:, 0].tolist(), case.buses.titles[0]) == ([60, 20, 7, 9], "Ash")
    assert (case.periods, case.renewables.forecast.max()) == (24, 20)


@pytest.mark.parametrize(
    "heat", [("Heat rate (GJ/MWh)", 8, "Fuel price ($/GJ)"), ("Heat rate", 8000, "Fuel price")]
)
def test_a_heat_rate_times_a_fuel_price(today, saved, heat):
    path = saved({"Sheet1": [["Unit", heat[0], heat[2]], ["2_G", heat[1], 5]]})
    assert build_case(with_offers(today, path))[0].units.cost.tolist() == pytest.approx([10, 40])


def test_offers_for_a_case_with_no_units_are_refused(files):
    with pytest.raises(CaseError, match="do not each match one unit: 2_G, 1_2 and 2_W"):
        with_offers(blank_template(), files[0])


@pytest.mark.parametrize("sheet", ["Sheet1", "Offers"])
def test_offers_with_only_a_header_are_refused(today, saved, sheet):
    with pytest.raises(CaseError, match="holds no offers"):
        with_offers(today, saved({sheet: [["Unit", "Cost ($/MWh)"]]}))
