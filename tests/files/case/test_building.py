"""From cells to a case: its values, its defaults, and each problem at the user's own cell."""

import pickle
from math import inf

import numpy as np
import pytest

from rgd_desktop.files.case import build_case, read_case, read_tables
from solver.data import size_limits as limits
from tests.small_day import add_column, day, errors, told


def test_a_clean_workbook_gives_its_values_and_the_stated_defaults(saved):
    case = read_case(saved(day()))
    assert case.buses.names == ("1", "2", "4")
    assert case.units.bus.tolist() == [0, 2]
    assert case.units.maximum.tolist() == [1200.5, 150]
    assert case.units.ramp_down.tolist() == [inf, inf]
    assert case.units.regulation_up_cost.tolist() == [2.025, 3.55]
    assert case.lines.limit.tolist() == [200, 150, inf]
    assert case.lines.tap.tolist() == [1, 1, 1]
    assert case.demand[:, 1].tolist() == [0, 101.5, 61.5]
    assert case.renewables.lower[:, 0].tolist() == [32, 16]
    assert case.renewables.upper[:, 0].tolist() == [48, 24]
    assert case.commitment.all()
    assert (case.spatial_budget, case.temporal_budget, case.period_hours) == (1.5, 4, 1)


def test_every_default_is_listed(saved):
    text = told(saved(day()))
    for default in ("tenth", "Band (%): 20", "Temporal budget: 4", "Tap: 1", "every unit is on"):
        assert default in text


def test_all_problems_come_at_once_each_at_its_cell(saved):
    sheets = day()
    sheets["Units"][1][2] = 5000
    sheets["Units"][2][:2] = "G1", 9
    sheets["Units"][2][5] = "fast"
    sheets["Lines"][1][3] = 0
    sheets["Renewables"][2][3] = -1
    sheets["Demand"][3][1] = None
    sheets["Lower"] = [row[:] for row in sheets["Forecast"]]
    sheets["Lower"][2][2] = 99
    sheets["Settings"][2][1] = -2
    expected = {
        "Units!C2": "above its Max of 1200.5",
        "Units!A3": "duplicate",
        "Units!B3": "Unknown bus: 9",
        "Units!F3": "not a number",
        "Lines!D2": "Reactance of line L1 is 0",
        "Renewables!D3": "negative",
        "Demand!B4": "blank",
        "Lower!C3": "above its Forecast of 21.5",
        "Settings!B3": "spatial budget is -2",
    }
    found = errors(saved(sheets))
    assert set(found) == set(expected)
    assert all(words in found[place] for place, words in expected.items())


def test_a_problem_keeps_its_source_cell_and_follows_its_row_through_edits(saved):
    sheets = day()
    sheets["Units"][2][3] = "big"
    sheets["Gen"] = [[]] * 4 + [[None, None, *row[::-1]] for row in sheets.pop("Units")]
    tables = pickle.loads(pickle.dumps(read_tables(saved(sheets))))
    tables = tables.with_table(tables["Units"].with_rows_inserted(0, 2))
    problem = build_case(tables)[1][0]
    assert (problem.place, problem.table, problem.row, problem.column) == ("Gen!E7", "Units", 3, 3)
    mended = tables.with_table(tables["Units"].with_cells({(3, 3): "150"}))
    assert build_case(mended)[0].units.maximum.tolist() == [1200.5, 150]


@pytest.mark.parametrize("sheet", ["Units", "Lines", "Renewables", "Demand", "Forecast"])
def test_a_missing_sheet_is_named(saved, sheet):
    sheets = day()
    del sheets[sheet]
    assert f"The {sheet} sheet is missing" in errors(saved(sheets))[sheet]


def test_a_missing_column_is_one_error(saved):
    sheets = day()
    sheets["Units"] = [row[:3] + row[4:] for row in sheets["Units"]]
    assert list(errors(saved(sheets)).values()) == [
        "The column Max (MW) is missing or empty. Add it, with a value in each row."
    ]


@pytest.mark.parametrize(("on", "off"), [("yes", "No"), (True, False), ("on", "OFF"), (1, 0)])
def test_rows_out_of_service_are_left_out_and_said_so(saved, on, off):
    sheets = day()
    sheets["Units"].append(["G3", 77, "junk", 1, 1, 1])
    add_column(sheets["Units"], "Status", on, None, off)
    sheets["Commitment"] = [["Period", "G3", "G2", "G1"]] + [[t, on, off, on] for t in (1, 2, 3, 4)]
    path = saved(sheets)
    assert read_case(path).commitment.tolist() == [[True] * 4, [False] * 4]
    assert "left out: G3" in told(path)


def test_unusual_grids_keep_their_values(saved):
    sheets = day()
    sheets["Lines"] += [["L4", " 1", "2.0", -0.4, 0], ["L5", "North gate", 700, 0.1, 50]]
    add_column(sheets["Lines"], "Tap", 0, 1.05, None, None, None)
    add_column(sheets["Lines"], "Shift (deg)", None, -3, None, None, None)
    sheets["Units"].append(["Pump", "North gate", -50, 50, -10, None])
    add_column(sheets["Demand"], 700, -5, 5, 5, 5)
    path = saved(sheets)
    case = read_case(path)
    assert case.buses.names == ("1", "2", "4", "North gate", "700")
    assert (case.lines.from_bus[3], case.lines.to_bus[3], case.lines.reactance[3]) == (0, 1, -0.4)
    assert (case.lines.tap[:2].tolist(), case.lines.shift[1]) == ([1, 1.05], -3)
    assert (case.units.minimum[2], case.units.regulation_up_cost[2]) == (-50, 1)
    assert case.demand[4, 0] == -5
    assert case.lines.limit[3] == 0
    assert "warning: Lines!E5: Limit of line L4 is 0" in told(path)


@pytest.mark.parametrize("keeps_headers", [True, False])
def test_one_bus_needs_no_lines_and_no_renewables(saved, keeps_headers):
    sheets = {name: rows[:1] for name, rows in day().items() if keeps_headers}
    sheets |= {"Units": day()["Units"][:2], "Demand": [["Period", 1], [1, 70], [2, 80]]}
    case = read_case(saved(sheets))
    assert (len(case.lines), len(case.renewables), case.demand.tolist()) == (0, 0, [[70, 80]])


def test_an_island_with_load_and_no_supply_is_named(saved):
    sheets = day()
    sheets["Lines"].append(["L4", 7, 8, 0.1, None])
    add_column(sheets["Demand"], 8, 1, 1, 1, 1)
    assert "island of 2 buses with load and no supply" in errors(saved(sheets))["Demand!D1"]


def test_a_buses_sheet_names_places_and_bounds_the_buses(saved):
    sheets = day()
    sheets["Buses"] = [["Bus", "Name", "X", "Y"], [4, "Quay", 1, 2], [2], [1]]
    buses = read_case(saved(sheets)).buses
    assert (buses.names, buses.titles) == (("4", "2", "1"), ("Quay", "", ""))
    np.testing.assert_equal(buses.coordinates[:2], [[1, 2], [np.nan, np.nan]])
    sheets["Lines"][2][2] = 44
    assert list(errors(saved(sheets))) == ["Lines!C3"]


def test_buses_that_differ_only_in_spelling_are_pointed_out(saved):
    sheets = day()
    sheets["Lines"][1][2] = "02"
    assert '"02" and "2" are taken as two' in told(saved(sheets))


def test_the_band_stops_at_capacity(saved):
    sheets = day()
    add_column(sheets["Renewables"], "Capacity (MW)", 50, None)
    assert read_case(saved(sheets)).renewables.upper[0] == pytest.approx([48, 49.8, 50, 50])


def test_cost_steps_become_rises_and_must_be_convex(saved):
    sheets = day()
    sheets["Cost steps"] = [["Unit", "From (MW)", "Cost ($/MWh)"], ["G2", 99, 50], ["G2", 40, 38]]
    steps = read_case(saved(sheets)).units.cost_steps
    assert [a.tolist() for a in (steps.unit, steps.start, steps.rise)] == [
        [1, 1],
        [40, 99],
        [2.5, 12],
    ]
    sheets["Cost steps"][1][2] = 37
    assert "convex" in errors(saved(sheets))["Cost steps!C2"]


def test_a_newer_format_is_refused_with_nothing_else_said(saved):
    sheets = day()
    sheets["Settings"][1][1] = 3
    del sheets["Units"]
    ((place, text),) = errors(saved(sheets)).items()
    assert place == "Settings!B2"
    assert "newer" in text


def test_a_case_past_a_size_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "MOST_LINES", 2)
    assert "3 lines, and the limit is 2" in errors(saved(day()))["Lines"]
