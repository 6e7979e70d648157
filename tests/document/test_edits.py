import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.document import clipboard, edits, periods
from rgd_desktop.document.find_name import next_match
from rgd_desktop.document.references import EditError, with_buses_listed
from rgd_desktop.files.case import blank_template, build_case
from rgd_desktop.files.schema import SERIES, SHEETS
from rgd_desktop.files.tables import make_table
from tests.small_tables import series, two_bus_tables

TABLES = two_bus_tables()


def case_of(tables):
    case, problems = build_case(tables)
    assert case is not None, problems
    return case


def paste(sheet, text, at=(0, 0), tables=TABLES):
    return clipboard.pasted(tables, sheet, text, [at])


def test_a_renamed_farm_keeps_its_series():
    tables = periods.with_series_started(TABLES, "Lower", case_of(TABLES))
    farms = case_of(edits.with_texts(tables, "Renewables", {(0, 0): "North <b>"})).renewables
    assert farms.names == ("North <b>",)
    assert (farms.forecast.tolist(), farms.lower.tolist()) == ([[20, 40]], [[16, 32]])


def test_a_renamed_unit_keeps_its_commitment_and_cost_steps():
    step = {"Unit": "G2", "From (MW)": 50, "Cost ($/MWh)": 45}
    tables = TABLES.with_table(make_table("Cost steps", [step]))
    tables = edits.with_texts(tables, "Commitment", {(0, 2): "0"})
    case = case_of(edits.with_texts(tables, "Units", {(1, 0): "1.10"}))
    assert case.units.names == ("G1", "1.10")
    assert case.commitment.tolist() == [[True, True], [False, True]]
    assert case.units.cost_steps.unit.tolist() == [1]


def test_a_renamed_bus_keeps_its_lines_units_and_load():
    tables = with_buses_listed(TABLES)
    case = case_of(edits.with_texts(tables, "Buses", {(1, 0): "East"}))
    assert case.buses.names == ("1", "East")
    assert (case.units.bus.tolist(), case.demand[1].tolist()) == ([0, 1], [75, 120])


@pytest.mark.parametrize(("name", "cause"), [("G2", "already"), ("", "needs a name")])
def test_a_name_that_would_lose_a_series_is_refused(name, cause):
    with pytest.raises(EditError, match=cause):
        edits.with_texts(TABLES, "Units", {(0, 0): name})


def test_rows_pasted_in_another_order_keep_their_own_series():
    tables = edits.with_texts(TABLES, "Commitment", {(0, 2): "0"})
    swapped = clipboard.copied_text(tables["Units"], [1, 0], range(5))
    case = case_of(paste("Units", swapped, tables=tables))
    assert case.units.names == ("G2", "G1")
    assert case.commitment[:, 0].tolist() == [False, True]


def test_rows_bring_and_take_their_columns():
    tables = edits.with_rows_added(TABLES, "Units", 1)
    assert tables["Units"].names() == ["G1", "G3", "G2"]
    assert tables["Commitment"].column("G3") == (1, 1)
    assert edits.without_rows(tables, "Units", [1]) == TABLES
    assert len(case_of(edits.without_rows(TABLES, "Renewables", [0])).renewables) == 0


def test_a_case_can_be_built_from_the_template():
    units = "Unit\tBus\tMin (MW)\tMax (MW)\tCost ($/MWh)\r\nA\t7\t0\t90\t12\r\n"
    tables = paste("Units", units, tables=blank_template())
    tables = edits.with_column_added(tables, "Demand", "7")
    tables = clipboard.pasted(tables, "Demand", "50", [(row, 1) for row in range(24)])
    tables = paste("Renewables", "Sun\t7\t0.1\t1", tables=tables)
    tables = paste("Forecast", "\n".join(map(str, range(24))), (0, 1), tables)
    case = case_of(tables)
    assert case.demand.tolist() == [[50] * 24]
    assert case.renewables.forecast.tolist() == [list(range(24))]


def test_a_longer_paste_adds_periods_and_invents_no_values():
    tables = paste("Forecast", "1\n2\n3\n", (0, 1))
    assert {len(tables[name].rows) for name in SERIES} == {0, 3}
    assert tables["Demand"].rows[2] == (3, None, None)


def test_a_paste_with_headers_goes_by_name():
    tables = paste("Demand", "Period\t2\t9\n1\t70\t5\n2\t71\t6\n")
    assert tables["Demand"] == series("Demand", **{"1": [25, 30], "2": [70, 71], "9": [5, 6]})
    assert paste("Settings", "spatial budget\t0.5").setting("Spatial budget") == 0.5


@pytest.mark.parametrize(
    ("sheet", "text", "at", "cause"),
    [
        ("Forecast", "1\t2\n3\t4", (0, 1), "room for 1"),
        ("Demand", "25\t75\n30\t120", (0, 0), "land on Period"),
        ("Units", "Unit\tColour\nG1\tred", (0, 0), "no column named Colour"),
        ("Forecast", "1\n" * 400, (0, 1), "300 periods"),
        ("Settings", "Gamma\t1", (0, 0), "no setting named Gamma"),
        ("Units", "", (0, 0), "empty"),
    ],
)
def test_a_paste_that_does_not_fit_is_refused(sheet, text, at, cause):
    with pytest.raises(EditError, match=cause):
        paste(sheet, text, at)


def test_a_name_like_a_formula_is_copied_as_text_and_comes_back():
    tables = edits.with_texts(TABLES, "Units", {(0, 0): "=1+1"})
    text = clipboard.copied_text(tables["Units"], [0], [0])
    assert text == "'=1+1\n"
    assert paste("Units", text) == tables


def test_total_demand_is_shared_as_the_buses_share_it_now():
    tables = periods.with_total_demand(TABLES, clipboard.numbers_in("200\n15,5\n50\n"))
    loads = np.array(tables["Demand"].rows)[:, 1:]
    assert loads == pytest.approx(np.array([[50, 150], [3.1, 12.4], [10, 40]]))


def test_renumbering_periods_keeps_the_length_that_their_clock_gave():
    tables = TABLES
    for sheet in ("Demand", "Forecast", "Commitment"):
        tables = edits.with_texts(tables, sheet, {(0, 0): "00:00", (1, 0): "00:15"})
    case = case_of(edits.with_rows_added(tables, "Demand", 2))
    assert (case.period_hours, case.demand[1].tolist()) == (0.25, [75, 120, 120])
    assert case_of(edits.without_rows(tables, "Forecast", [0])).period_hours == 0.25


def test_search_prefers_a_whole_name_and_wraps_round():
    units = make_table("Units", [{"Unit": name} for name in ("G10", "G1", "G11")])
    assert next_match(units, "g1", (2, 0)) == (1, 0)
    assert next_match(units, "g", (2, 0)) == (0, 0)
    assert next_match(units, "x", (0, 0)) is None


@settings(max_examples=150)
@given(
    sheet=st.sampled_from(list(SHEETS)),
    pieces=st.lists(st.sampled_from([*'\t\t\n\n\r"\0', "1", "2.5", "G1", "W1", "Period", "Unit"])),
    at=st.tuples(st.integers(0, 1), st.integers(0, 1)),
)
def test_any_paste_is_refused_or_leaves_tables_that_can_be_checked(sheet, pieces, at):
    try:
        tables = paste(sheet, "".join(pieces), (at[0], at[1] % len(TABLES[sheet].columns)))
    except EditError as error:
        assert str(error).endswith(".")
        return
    assert all(len(row) == len(table.columns) for table in tables for row in table.rows)
    case, problems = build_case(tables)
    assert case is not None or problems
