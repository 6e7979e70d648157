"""Answers given in a mapping, and their use on the next day's file."""

import datetime as dt
from dataclasses import replace

import pytest

from rgd_desktop.files.case import build_case, read_tables
from rgd_desktop.files.importers.interpret import interpret
from rgd_desktop.files.importers.mapping import (
    ColumnMapping,
    Mapping,
    SheetMapping,
    load_mapping,
    save_mapping,
)
from rgd_desktop.files.problems import CaseError, LayoutError
from rgd_desktop.files.sheets import read_source
from tests.importing import MISREAD
from tests.small_day import day, relabel, save_folder


def confirmed(path, **parts):
    """The proposal, with every suggestion accepted."""
    sheets = tuple(
        replace(sheet, question="", columns=tuple(replace(c, question="") for c in sheet.columns))
        for sheet in interpret(read_source(path)).mapping.sheets
    )
    return Mapping(sheets, **parts)


def mapped(path, mapping, day=None):
    case, problems = build_case(read_tables(path, mapping, day))
    assert case is not None, problems
    return case, "\n".join(map(str, problems))


def test_a_saved_mapping_still_reads_a_pypsa_folder(tmp_path):
    sheets = {
        "buses": [["name", "v_nom", "x", "y"], ["North", 200, 1, 2], ["South", 200, 3, 4]],
        "lines": [["name", "bus0", "bus1", "x", "s_nom"], [0, "North", "South", 40, 500]],
        "shunt_impedances": [["name", "bus", "g"], ["Bank", "North", 9]],
        "generators": [
            ["name", "bus", "p_nom", "p_min_pu", "p_nom_min", "marginal_cost"],
            ["Hill", "North", 80, 0, 5, 0],
            ["Gas", "South", 400, 0.25, 5, 30],
        ],
        "generators-p_max_pu": [["", "Hill"], [0, 0.5], [1, 0.9]],
        "loads": [["name", "bus"], ["Town", "South"]],
        "loads-p_set": [["", "Town"], [0, 200], [1, 300]],
    }
    folder = save_folder(tmp_path, sheets)
    case, said = mapped(folder, load_mapping(MISREAD.parent / "mapping_version_1_pypsa.json"))
    assert (case.lines.from_bus[0], case.lines.reactance[0]) == (0, 0.1)
    assert (case.units.names, case.units.minimum[0]) == (("Gas",), 100)
    assert case.renewables.forecast.tolist() == [[40, 72]]
    assert case.renewables.upper.tolist() == [[48, 80]]
    assert case.demand.tolist() == [[0, 0], [200, 300]]
    assert "This is a PyPSA model" in said
    assert "warning: shunt_impedances: This cannot be modelled" in said


def test_costs_on_their_own_sheet_join_by_name(saved):
    sheets = day()
    sheets["gen_data"] = [row[:4] for row in sheets.pop("Units")]
    sheets["gen_cost"] = [["name", "c", "b", "a"], ["G2", 7, 35, 0.02], ["G1", 9, 20, 0.01]]
    units = mapped(saved(sheets), confirmed(saved(sheets)))[0].units
    assert [units.cost.tolist(), units.quadratic_cost.tolist()] == [[20, 35], [0.01, 0.02]]
    sheets["gen_cost"][1][0] = "G6"
    with pytest.raises(LayoutError, match="do not each match one unit: G6"):
        read_tables(saved(sheets), confirmed(saved(sheets)))


def test_buses_matched_by_their_number(saved):
    sheets = day()
    sheets["Units"][2][1], sheets["Demand"][0][1] = "node004", "b02"
    case, _ = mapped(saved(sheets), Mapping(buses_by_number=True))
    assert (case.units.bus.tolist(), case.demand[1, 0]) == ([0, 2], 100)


def test_long_series_an_hour_apart_are_asked_about_before_a_day_is_picked(saved):
    sheets, start = day(72), dt.datetime(2031, 1, 1)
    relabel(sheets, [start + dt.timedelta(hours=h + 1) for h in range(72)], ["Demand"])
    relabel(sheets, [start + dt.timedelta(hours=h) for h in range(72)], ["Forecast"])
    path, second = saved(sheets), dt.date(2031, 1, 2)
    with pytest.raises(LayoutError, match="mark the end of each period"):
        read_tables(path, day=second)
    case, _ = mapped(path, confirmed(path), second)
    assert (case.periods, case.demand[1, 0], case.renewables.forecast[0, 0]) == (24, 136, 76)


RAMP_IN_MINUTES = Mapping(
    (
        SheetMapping(
            "Units 2031-01-01", "Units", columns=(ColumnMapping("R", "Ramp up (MW/h)", "MW/min"),)
        ),
    )
)


def test_a_mapping_survives_a_new_date_and_a_new_order_but_not_a_lost_column(saved, tmp_path):
    save_mapping(RAMP_IN_MINUTES, tmp_path / "mapping.json")
    mapping = load_mapping(tmp_path / "mapping.json")
    assert mapping == RAMP_IN_MINUTES
    sheets = day()
    sheets["Units"][0][5] = "R"
    units = sheets["Units 2031-01-02"] = [row[::-1] for row in sheets.pop("Units")]
    assert mapped(saved(sheets), mapping)[0].units.ramp_up.tolist() == [7200, 5400]
    units[0][0] = "Speed"
    with pytest.raises(LayoutError, match="columns that this sheet lacks: R"):
        read_tables(saved(sheets), mapping)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"mapping_version": 3, "new": 1}', "newer"),
        ('{"mapping_version": 1, "sheets": [{"name": "A", "role": "Plants"}]}', "not a role"),
        ('{"mapping_version": 1,', "line 1"),
    ],
)
def test_a_mapping_that_cannot_be_used(tmp_path, text, words):
    (tmp_path / "mapping.json").write_text(text)
    with pytest.raises(CaseError, match=words):
        load_mapping(tmp_path / "mapping.json")
