"""Files that could be read as another case than the one that they mean."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from rgd_desktop.files.case import (
    build_case,
    has_own_content,
    read_case,
    read_tables,
    tables_from_rows,
    write_case,
)
from rgd_desktop.files.importers.mapping import load_mapping
from rgd_desktop.files.problems import CaseError
from rgd_desktop.files.sheets import read_source
from tests.importing import MISREAD, accepted, cost, rgd
from tests.small_day import (
    add_column,
    assert_same,
    day,
    errors,
    foreign_day,
    relabel,
    save_folder,
    told,
)


def plain_day(periods=4):
    """With no format version, as in a file that this program did not write."""
    sheets = day(periods)
    del sheets["Settings"][1]
    return sheets


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("proposal_hides_dropped_ramp.xlsx", 8800),
        ("wind_by_bus", 4600),
        ("convert_round_trip", 3600),
    ],
)
def test_confirming_every_suggestion_gives_the_right_cost(name, right, tmp_path):
    assert cost(accepted(MISREAD / name, tmp_path)) == pytest.approx(right)


@pytest.mark.parametrize("header", ["RampDO", "Ramp DN", "RmpDown (MW/h)", "Decrease (MW/min)"])
def test_a_shortened_ramp_is_asked_about(saved, header):
    sheets = day()
    add_column(sheets["Units"], header, 5, 6)
    assert "Ramp down (MW/h)?" in errors(saved(sheets))["Units!G1"]


@pytest.mark.parametrize(
    "column", [("Derating", 10, 0), ("Fuel surcharge ($/MWh)", 2, 3), ("Remark", None, "retired")]
)
def test_what_is_not_understood_stays_a_warning_in_a_mapping(saved, column, tmp_path, capsys):
    sheets = day()
    add_column(sheets["Units"], *column)
    accepted(saved(sheets), tmp_path)
    said = capsys.readouterr().err
    assert f'"{column[0]}" is not understood' in said
    assert f"warning: Units!G1: Columns ignored: {column[0]}" in said


def test_a_mapping_of_version_1_reads_the_same_and_warns_of_what_it_leaves_out(saved):
    sheets = foreign_day()
    add_column(sheets["Plant"], "Derating", 10, 0)
    mapping = load_mapping(MISREAD.parent / "mapping_version_1.json")
    case, problems = build_case(read_tables(saved(sheets), mapping))
    assert (case.units.cost.tolist(), case.units.quadratic_cost.tolist()) == ([20.25, 35.5], [0, 0])
    assert "warning: Plant!H1: Columns ignored: Derating" in "\n".join(map(str, problems))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Corridors", [["Corridor", "Most (MW)"], ["North", 120]]),
        ("Sheet7", [["G1", "Tuesday"]]),
        ("Fuel prices", [["Gas", 3.5]]),
    ],
)
def test_a_sheet_that_may_hold_a_limit_is_not_dropped_with_a_note(saved, name, rows):
    assert f"warning: {name}: This sheet is ignored" in told(saved(day() | {name: rows}))


def test_a_table_beside_demand_is_not_load(tmp_path):
    assert "second table: Hour and 1" in errors(MISREAD / "beside_demand.xlsx")["Demand!E1"]
    assert not accepted(MISREAD / "beside_demand.xlsx", tmp_path).demand[0].any()


def test_a_table_beside_lines_is_not_taps(tmp_path):
    assert "second table" in errors(MISREAD / "beside_ratio.xlsx")["Lines!H1"]
    assert accepted(MISREAD / "beside_ratio.xlsx", tmp_path).lines.tap.tolist() == [1, 1, 1]


def test_a_table_to_the_left_does_not_take_the_place_of_a_column(saved, tmp_path):
    sheets = day()
    sheets["Lines"][0][4] = "Rating"
    left = [["Cable", "Limit (MW)"], ["C1", 5], ["C2", 6], ["C3", 7]]
    sheets["Lines"] = [[*a, None, *b] for a, b in zip(left, sheets["Lines"], strict=True)]
    assert accepted(saved(sheets), tmp_path).lines.limit[:2].tolist() == [200, 150]


@pytest.mark.parametrize(
    ("sheet", "at"), [("Units", 2), ("Units", 5), ("Demand", 1), ("Demand", 2)]
)
def test_an_empty_column_within_one_table_changes_nothing(saved, sheet, at):
    sheets = day()
    sheets[sheet] = [[*row[:at], None, *row[at:]] for row in sheets[sheet]]
    assert_same(saved(sheets))


def test_two_series_side_by_side_on_one_clock_are_one_table(saved):
    sheets = day()
    sheets["Forecast"] = [[t, first, None, t, second] for t, first, second in sheets["Forecast"]]
    assert_same(saved(sheets))


def test_rows_under_a_title_of_their_own_are_named(saved):
    said = told(MISREAD / "below_planned_lines.xlsx")
    assert 'warning: Lines!A8: These rows stand under the title "Planned for 2035"' in said
    sheets = day()
    sheets["Lines"][3:3] = [[], sheets["Lines"][0]]
    assert "under a second header, and are read as part of the table: L3" in told(saved(sheets))


def strike_letters(sheet):
    sheet["A3"] = CellRichText(TextBlock(InlineFont(strike=True), "G2"))


MARKS = {
    "struck through, and is still read: row 3 (G2)": strike_letters,
    "struck through, and is still read: row 2 (G1)": lambda sheet: setattr(
        sheet["E2"], "font", Font(strike=True)
    ),
    "hidden, and is still read: row 3 (G2)": lambda sheet: setattr(
        sheet.row_dimensions[3], "hidden", True
    ),
    "hidden, and is still read: column F (Ramp up": lambda sheet: setattr(
        sheet.column_dimensions["F"], "hidden", True
    ),
    "This sheet is hidden": lambda sheet: setattr(sheet, "sheet_state", "hidden"),
}


@pytest.mark.parametrize("words", MARKS)
def test_what_is_hidden_or_struck_through_is_named(saved, words):
    path = saved(day())
    book = openpyxl.load_workbook(path)
    MARKS[words](book["Units"])
    book.save(path)
    assert words in told(path)
    assert has_own_content(path)


def test_a_struck_unit_is_named():
    said = told(MISREAD / "struck_unit.xlsx")
    assert "warning: Units!A5: This is struck through, and is still read: row 5 (G4old)" in said


def test_marks_in_an_xls_file():
    said = told(MISREAD / "marked.xls")
    assert "struck through, and is still read: row 3 (G2)" in said
    assert "hidden, and is still read: row 4 (L3)" in said
    assert "hidden, and is still read: column F" in said
    assert "Renewables: This sheet is hidden" in said


def test_marks_in_an_ods_file(tmp_path):
    struck = '<style:style style:name="x"><style:text-properties style:text-line-through-style="solid"/></style:style>'  # noqa: E501
    changes = (
        ("</office:automatic-styles>", rf"{struck}\g<0>"),
        ("<table:table-cell (?=[^>]*><text:p>G2)", r'\g<0>table:style-name="x" '),
        ("<table:table-row (?=[^>]*><[^>]*><text:p>L3)", r'\g<0>table:visibility="filter" '),
        ('(Renewables"><style:table-properties table:display=)"true"', r'\1"false"'),
    )
    source = Path(__file__).parent / "saved" / "day.ods"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(tmp_path / "a.ods", "w") as new:
        for name in old.namelist():
            data = old.read(name)
            for pattern, marked in changes if name == "content.xml" else ():
                data = re.sub(pattern.encode(), marked.encode(), data, count=1)
            new.writestr(name, data)
    said = told(tmp_path / "a.ods")
    assert "struck through, and is still read: row 3 (G2)" in said
    assert "hidden, and is still read: row 4 (L3)" in said
    assert "Renewables: This sheet is hidden" in said


def test_a_gas_day_keeps_its_order():
    case = read_case(MISREAD / "gas_day.xlsx")
    assert case.demand[1, :2].tolist() == [150, 159.9]
    assert case.start.hour == 6


@pytest.mark.parametrize("form", ["{}", "{:02}:00"])
def test_hours_under_one_date_run_on_into_the_next_morning(saved, form):
    sheets = day(24)
    relabel(sheets, [form.format((hour + 6) % 24) for hour in range(24)])
    add_column(sheets["Demand"], "Date", *["2031-03-04"] * 24)
    case = read_case(saved(sheets))
    assert (str(case.start), case.demand[1, 23]) == ("2031-03-04 06:00:00", 134.5)


def test_a_date_beside_a_few_numbered_periods_sets_the_start(saved):
    sheets = day()
    add_column(sheets["Demand"], "Date", *["2031-03-04"] * 4)
    assert str(read_case(saved(sheets)).start) == "2031-03-04 00:00:00"


def test_sorting_hours_is_a_warning(saved):
    sheets = day()
    sheets["Demand"][1:] = sheets["Demand"][:0:-1]
    assert "warning: Demand!A1: The periods are out of order" in told(saved(sheets))


def test_times_after_a_day_with_no_year_give_the_period_length(saved):
    sheets = day()
    relabel(sheets, [f"01-13 00:{minute:02}" for minute in (0, 15, 30, 45)])
    assert read_case(saved(sheets)).period_hours == 0.25


def test_numbered_periods_beside_a_day_from_six(saved):
    sheets = day()
    relabel(sheets, [f"0{hour}:00" for hour in (6, 7, 8, 9)], ["Forecast"])
    assert "Demand has no clock times, and its first row is paired with 06:00" in told(
        saved(sheets)
    )


def test_units_become_farms_only_when_asked_or_named_so(saved):
    sheets = day()
    sheets["Units"] += [[name, 2, 0, 80, 0, None] for name in ("W1", "W2")]
    del sheets["Renewables"]
    assert "Are they renewables" in errors(saved(sheets))["Forecast"]
    sheets["Units"][3][0], sheets["Units"][4][0] = sheets["Forecast"][0][1:] = "Hill wind", "PV 2"
    assert read_tables(saved(sheets))["Renewables"].column("Capacity (MW)") == (80, 80)


def test_a_bus_is_not_the_farm_with_its_number(saved):
    sheets = day()
    sheets["Renewables"][1][0], sheets["Renewables"][2][0] = 4, 2
    sheets["Forecast"][0][1:] = "Bus 2", "Bus 4"
    assert "no column for renewable 4 and 2" in errors(saved(sheets))["Forecast"]


def in_fractions(sheets):
    add_column(sheets["Renewables"], "Capacity (MW)", 100, 50)
    sheets["Forecast"][1:] = [[t, 0.4, 0.2] for t in (1, 2, 3, 4)]
    return sheets


def test_a_forecast_in_fractions_is_not_taken_as_mw(saved, tmp_path):
    path = saved(in_fractions(plain_day()))
    assert "Is this sheet in share of capacity?" in errors(path)["Forecast"]
    assert accepted(path, tmp_path).renewables.forecast[:, 0].tolist() == [40, 10]
    assert "warning: Forecast: As MW, no farm" in told(saved(in_fractions(day())))


def test_demand_in_fractions_is_not_taken_as_mw(saved):
    sheets = plain_day()
    sheets["Demand"][1:] = [[t, 0.9, 0.6] for t in (1, 2, 3, 4)]
    assert "demand peaks at only 1.5" in errors(saved(sheets))["Demand"]


@pytest.mark.parametrize("header", ["Pmin", "p_min_pu"])
def test_a_minimum_in_fractions_is_not_taken_as_mw(saved, header, tmp_path):
    sheets = day()
    for row, cell in zip(sheets["Units"], (header, 0, 0.4), strict=True):
        row[2] = cell
    assert "share of the unit's Max" in errors(saved(sheets))["Units!C1"]
    assert accepted(saved(sheets), tmp_path).units.minimum.tolist() == [0, 60]


def test_text_under_the_name_of_a_workbook_is_read():
    assert read_source(MISREAD / "really_csv.xls").sheets["really_csv"][1] == ["1", "50.0", "55.0"]


@pytest.mark.parametrize(
    "start", ["<html><body><table>", '<?xml version="1.0"?><Workbook>', "<table>"]
)
def test_a_web_page_under_the_name_of_a_workbook_is_named(tmp_path, start):
    (tmp_path / "wind.xls").write_text(f"{start}\n<tr><td>1,5</td></tr>\n<tr><td>2,5</td></tr>")
    with pytest.raises(CaseError, match="HTML or XML page"):
        read_source(tmp_path / "wind.xls")


AWKWARD = [
    *("0", "1", "2", "3", "T1", "Bus 1", "W", "MW", "Total", "Hour", "Date", "Bus"),
    *("Share", "Lower", "Name", "Note", "Value"),
]
NAMES = st.lists(st.sampled_from(AWKWARD), min_size=3, max_size=3, unique=True)


@settings(max_examples=25)
@given(NAMES, NAMES, st.sampled_from([[1, 2, 3], [0, 1, 2], ["Night", "Day", "Peak"], [1, 2]]))
def test_whatever_is_written_is_read_back_the_same(tmp_path_factory, buses, names, labels):
    sheets, bus = day(len(labels)), dict(zip((1, 2, 4), buses, strict=True))
    relabel(sheets, labels)
    for sheet, columns in (("Units", [1]), ("Renewables", [1]), ("Lines", [1, 2])):
        for row, name in zip(sheets[sheet][1:], names, strict=False):
            row[0] = name
            for k in columns:
                row[k] = bus[row[k]]
    sheets["Demand"][0][1:], sheets["Forecast"][0][1:] = buses[1:], names[:2]
    path = tmp_path_factory.mktemp("case") / "case.xlsx"
    write_case(tables_from_rows(sheets), path)
    assert_same(path, sheets)


def test_a_row_that_needs_only_its_name_is_no_remark(tmp_path):
    buses = ["Frankfurt am Main", "Source", "Total"]
    sheets = day() | {
        "Buses": [["Bus"], [1], [2], [4], *([name] for name in buses)],
        "Interfaces": [["Interface"], ["North to South"]],
        "Interface lines": [["Interface", "Line"], ["North to South", "L1"]],
        "Applied remedies": [["Remedy"], ["Lower the demand by 7 MWh."]],
    }
    write_case(tables_from_rows(sheets), tmp_path / "case.xlsx")
    case = read_case(tmp_path / "case.xlsx")
    assert (case.buses.names[3:], case.interfaces.names) == ((*buses,), ("North to South",))
    assert case.remedies == ("Lower the demand by 7 MWh.",)


def test_convert_shows_totals(tmp_path, capsys):
    sheets = day() | {"Notes": [["hello"]]}
    assert rgd("convert", save_folder(tmp_path / "csv", sheets), tmp_path / "case.xlsx") == 0
    assert capsys.readouterr().out.splitlines()[:7] == [
        "Periods: 4 of 1 h",
        "Demand: 658 MWh, between 160 and 169 MW",
        "Forecast: 258 MWh, between 60 and 69 MW",
        "Units: 2 in service; 1,350 MW; costs 20.25 to 35.5 $/MWh",
        "Lines: 3 in service; limits 150 to 200 MW",
        "Renewables: 2 in service",
        "Left out: the sheet Notes",
    ]
