"""The sheets of format 2, in the layouts that people give them."""

import datetime as dt

import pytest

from rgd_desktop.files.case import build_case, read_case, read_tables, with_profiles
from tests.importing import MISREAD
from tests.small_day import add_column, assert_same, day, errors, relabel, told, transposed

OFFERS = [["Period", "G1", "G2"], [1, 20, 30], [2, 20, 31], [3, 25, 32], [4, 25, 33]]
BY_PERIOD = [[20, 20, 25, 25], [30, 31, 32, 33]]
LAYOUTS = {
    "down": {"Offers": OFFERS},
    "across": {"Hourly offers": [["Unit", 1, 2, 3, 4], *transposed(OFFERS)[1:]]},
    "long": {
        "Units Cost": [["Hour", "Unit", "Price ($/kWh)"]]
        + [[t + 1, f"G{k + 1}", BY_PERIOD[k][t] / 1000] for k in (0, 1) for t in range(4)]
    },
    "across Changes": {
        "Changes": [["Sheet", "Name", "Field", 0, 1, 2, 3]]
        + [["Units", f"G{k + 1}", "Cost", *BY_PERIOD[k]] for k in (0, 1)]
    },
    "across Changes by the clock": {
        "Changes": [["Sheet", "Name", "Field", "00:00", "01:00", "02:00", "03:00"]]
        + [["Units", f"G{k + 1}", "Cost", *BY_PERIOD[k]] for k in (0, 1)]
    },
    "one period a row": {
        "Changes": [["Sheet", "Name", "Field", "Period", "Value"]]
        + [["Units", f"G{k + 1}", "Cost", t + 1, BY_PERIOD[k][t]] for k in (0, 1) for t in range(4)]
    },
}


@pytest.mark.parametrize("sheets", LAYOUTS.values(), ids=LAYOUTS)
def test_hourly_offers_in_any_layout(saved, sheets):
    assert read_case(saved(day() | sheets)).by_period("units", "cost").tolist() == BY_PERIOD


def test_a_derate_wins_over_hourly_ratings(saved):
    ratings = [["Period", "L1 (kW)"], *([t, 1000 * (100 + t)] for t in (1, 2, 3, 4))]
    derate = [
        ["Sheet", "Name", "Field", "From", "To", "Value"],
        ["Lines", "L1", "Limit", 2, 2, 9.5],
    ]
    case = read_case(saved(day() | {"Changes": derate, "Line ratings": ratings}))
    assert case.by_period("lines", "limit")[0].tolist() == [101, 9.5, 103, 104]


def test_offers_for_other_periods_are_refused(saved):
    assert "not those of the Demand" in errors(saved(day() | {"Offers": OFFERS[:4]}))["Offers"]


def test_new_offers_replace_the_old(saved):
    tables = read_tables(saved(day() | {"Offers": OFFERS}))
    path = saved({"Offers": [["Period", "G2"], *([t, 50] for t in (1, 2, 3, 4))]}, "new.xlsx")
    case, _ = build_case(with_profiles(tables, path))
    assert case.by_period("units", "cost").tolist() == [BY_PERIOD[0], [50] * 4]


@pytest.mark.parametrize(
    ("end", "on"),
    [(dt.date(2031, 3, 4), [0, 0, 0, 0]), (dt.datetime(2031, 3, 4), [1, 1, 1, 1])],
)
def test_a_date_as_an_end_is_not_its_midnight(saved, end, on):
    sheets = day()
    relabel(sheets, [dt.datetime(2031, 3, 4, hour) for hour in range(4)])
    header = ["Sheet", "Name", "Field", "From period", "To period", "Value"]
    sheets["Changes"] = [header, ["Units", "G2", "In service", dt.date(2031, 3, 3), end, "no"]]
    assert read_case(saved(sheets)).by_period("units", "in_service")[1:].sum() == sum(on)


def test_an_interface_that_lists_its_lines(saved):
    limits = read_case(MISREAD / "interfaces_sheet_only_a_note.xlsx").interfaces
    assert (limits.minimum[0], limits.maximum[0], limits.members.line.tolist()) == (
        -120,
        120,
        [0, 1],
    )
    rows = [["Interface", "Lines", "Max"], ["West", "L1", 90], ["Total East", "L2 - L3", 50]]
    members = read_case(saved(day() | {"Interfaces": rows})).interfaces.members
    assert (members.interface.tolist(), members.weight.tolist()) == ([0, 1, 1], [1, 1, -1])


def test_storage_and_links_under_other_names_and_units(saved):
    sheets = day() | {
        "Batteries": [
            ["Our batteries"],
            ["Name", "Node", "Power (kW)", "Energy (kWh)", "Initial energy (kWh)"],
            ["B1", 2, 5000, 20_000, 1000],
        ],
        "HVDC": [["From", "To", "Capacity (GW)"], [1, 4, 0.1]],
    }
    case = read_case(saved(sheets))
    stores, links = case.storage, case.links
    assert (stores.charge_limit[0], stores.discharge_limit[0], stores.energy[0]) == (5, 5, 20)
    assert (links.names, links.minimum[0], links.maximum[0]) == (("DC1",), -100, 100)
    add_column(sheets["Batteries"][1:], "Charge efficiency", 0.9)
    assert "Does 1 stand for 100%?" in errors(saved(sheets))["Batteries!F2"]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Changes", [["Date", "Name", "What"], ["2031-03-01", "Shift A", "New line"]]),
        ("Links", [["Name", "Address"], ["Weather", "the intranet"]]),
        ("Storage", [["Name", "Bus"], ["B1", 2]]),
    ],
)
def test_a_format_1_workbook_may_have_its_own_sheet_of_a_new_name(saved, name, rows):
    assert_same(saved(day() | {name: rows}))
    assert f"warning: {name}: This sheet is ignored, because it lacks" in told(
        saved(day() | {name: rows})
    )
