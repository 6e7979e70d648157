"""Tables of elements laid out in other ways give the clean case, or a question."""

import openpyxl
import pytest

from rgd_desktop.files.case import read_case, read_tables
from rgd_desktop.files.problems import LayoutError
from tests.small_day import add_column, assert_same, day, errors, told


def shuffled(rows):
    return [
        [str(c).upper().replace(" ", "  ") for c in rows[0][::-1]],
        *(r[::-1] for r in rows[1:]),
    ]


def with_units_row(rows, form="{}"):
    parts = [str(title).rstrip(")").split(" (") for title in rows[0]]
    return [
        [part[0] for part in parts],
        [form.format(part[1]) if part[1:] else "-" for part in parts],
        *rows[1:],
    ]


def with_totals(rows, name):
    if rows[0][0] == "Setting":
        return rows
    columns = list(zip(*rows[1:], strict=True))
    return [*rows, [name, *(sum(cell or 0 for cell in column) for column in columns[1:])]]


def as_text(rows, mark):
    return [[c if c is None else f"\xa0{c} ".replace(".", mark) for c in row] for row in rows]


EVERY_SHEET = {
    "order, case and spacing": shuffled,
    "title": lambda rows: [["Tomorrow's plan"], [], *rows],
    "export details": lambda rows: [
        ["Date", "2031-03-14"],
        ["Unit", "Planning"],
        ["Rows", 3],
        *rows,
    ],
    "group row": lambda rows: [["Identity", None, "Values"], *rows],
    "units row": with_units_row,
    "starts at C5": lambda rows: [[]] * 4 + [[None, None, *row] for row in rows],
    "empty rows": lambda rows: [part for row in rows for part in (row, [])],
    "totals": lambda rows: with_totals(rows, "Total"),
    "unnamed totals": lambda rows: with_totals(rows, None),
    "footer": lambda rows: [*rows, [], ["Exported by the planning system"]],
    "repeated header": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "notes column": lambda rows: [[*rows[0], "Comment"], [*rows[1], "checked"], *rows[2:]],
    "dates column": lambda rows: [[*rows[0], "Updated"], *([*r, "2030-01-31"] for r in rows[1:])],
    "index column": lambda rows: [[None, *rows[0]], *([k, *r] for k, r in enumerate(rows[1:]))],
    "bracketed units": lambda rows: with_units_row(rows, "[{}]"),
    "numbers as text": lambda rows: as_text(rows, "."),
    "decimal commas": lambda rows: as_text(rows, ","),
}


@pytest.mark.parametrize("rewrite", EVERY_SHEET.values(), ids=EVERY_SHEET)
def test_each_habit_on_every_sheet(saved, rewrite):
    sheets = {f" {name.lower()}": rewrite(rows) for name, rows in reversed(day().items())}
    assert_same(saved({"Read me": [["Prepared for the morning shift"]]} | sheets))


def test_what_is_left_out_is_named(saved):
    sheets = day() | {"Notes": [["hello"]], "Shunts": [["Name", "Bus"], ["B1", 2]]}
    add_column(sheets["Units"], "Efficiency", 0.4, 0.5)
    sheets["Lines"] = with_totals(sheets["Lines"], "Sum")
    text = told(saved(sheets))
    assert "note: Notes: This sheet is ignored" in text
    assert "warning: Shunts: This cannot be modelled" in text
    assert "warning: Units!G1: Columns ignored: Efficiency" in text
    assert "Lines!A5: The totals row is left out" in text


@pytest.mark.parametrize(
    ("names", "unit_headers", "line_headers"),
    [
        (
            ("Generators", "Branch", "Wind", "Load"),
            ("Name", "bus", "Pmin", "PMax MW", "marginal_cost", "RampUp(MW/hr)"),
            ("id", "fbus", "tbus", "x", "rateA"),
        ),
        (
            ("Gen", "Branch data", "Wind farms", "Load curve"),
            ("Gen ID", "Node", "p_min", "p_max", "Cost [EUR/MWh]", "ramp_up_mw_per_h"),
            ("Branch", "From", "To", "X p.u.", "Rating (MVA)"),
        ),
        (
            ("机组参数", "线路", "风电场", "负荷曲线"),
            ("机组编号", "节点", "最小出力（MW）", "最大出力/MW", "成本(元/MWh)", "上爬坡速率"),
            ("线路编号", "首端节点", "末端节点", "电抗(标幺值)", "容量"),
        ),
    ],
)
def test_the_usual_names(saved, names, unit_headers, line_headers):
    sheets = day()
    sheets["Units"][0], sheets["Lines"][0] = unit_headers, line_headers
    for old, new in zip(("Units", "Lines", "Renewables", "Demand"), names, strict=True):
        sheets[new] = sheets.pop(old)
    assert_same(saved(sheets))


@pytest.mark.parametrize(
    ("sheet", "column", "header", "factor"),
    [
        ("Units", 3, "Max (kW)", 1000),
        ("Units", 3, "pmax_gw", 0.001),
        ("Units", 3, "Pmax(p.u.)", 0.01),
        ("Units", 4, "Cost ($/kWh)", 0.001),
        ("Units", 5, "Ramp up (MW/min)", 1 / 60),
        ("Units", 5, "Ramp up (p.u./h)", 0.01),
        ("Lines", 3, "Reactance (%)", 100),
        ("Renewables", 2, "Planned curtailment cost ($/kW²h)", 1e-6),
        ("Demand", 1, "Bus 2 (kW)", 1000),
        ("Forecast", 1, "w1_GW", 0.001),
    ],
)
def test_a_unit_in_a_header_is_converted_and_said_so(saved, sheet, column, header, factor):
    sheets = day()
    sheets[sheet][0][column] = header
    for row in sheets[sheet][1:]:
        row[column] *= factor
    assert_same(saved(sheets))
    assert "Converted from" in told(saved(sheets))


@pytest.mark.parametrize("top", [[["Demand in kW"]], [[None, "kW", "kW"]], [["Unit:", "kW"]], []])
def test_a_unit_above_a_table_or_in_its_name_is_converted(saved, top):
    sheets = day()
    header, *rows = sheets.pop("Demand")
    kilowatts = [[t, *(1000 * value for value in values)] for t, *values in rows]
    sheets["Demand" if top else "Demand (kW)"] = [*top, header, *kilowatts]
    assert_same(saved(sheets))


def test_per_unit_values_use_the_files_own_base(saved):
    sheets = day()
    sheets["Settings"].append(["baseMVA", 50])
    sheets["Lines"][0][4] = "Limit (pu)"
    assert read_case(saved(sheets)).lines.limit[:2].tolist() == [10000, 7500]


def test_demand_that_is_absurd_as_mw_beside_per_unit_generators_is_asked_about(saved):
    sheets = day()
    sheets["Units"][0][3] = "Pmax (p.u.)"
    assert "Is this sheet in pu too?" in errors(saved(sheets))["Demand"]


def test_a_title_with_two_units_is_asked_about(saved):
    sheets = day()
    sheets["Forecast"].insert(0, [None, "Wind (MW)", "Solar (kW)"])
    assert "mentions MW and kW" in errors(saved(sheets))["Forecast"]


def test_a_group_row_completes_its_headers(saved):
    sheets = day()
    sheets["Units"][0][5] = "Up"
    add_column(sheets["Units"], "Down", 1, 2)
    sheets["Units"].insert(0, [None] * 5 + ["Ramp (MW/min)"])
    units = read_case(saved(sheets)).units
    assert (units.ramp_up.tolist(), units.ramp_down.tolist()) == ([7200, 5400], [60, 120])


def test_one_ramp_column_holds_both_ways(saved):
    sheets = day()
    sheets["Units"][0][5] = "Ramp rate (MW/h)"
    assert read_case(saved(sheets)).units.ramp_down.tolist() == [120, 90]


def test_a_merged_cell_counts_for_each_of_its_rows(saved):
    path = saved(day())
    book = openpyxl.load_workbook(path)
    book["Units"].merge_cells("F2:F3")
    book.save(path)
    assert read_case(path).units.ramp_up.tolist() == [120, 120]


def test_transformers_on_their_own_sheet_join_the_lines_and_get_names(saved):
    sheets = day()
    header, *lines = (row[1:] for row in sheets.pop("Lines"))
    assert_same(saved(sheets | {"Lines": [header, *lines[:2]], "Transformers": [header, lines[2]]}))


def test_a_unit_may_be_called_total(saved):
    sheets = day()
    sheets["Units"][2][0] = "Total Energy 2"
    assert read_case(saved(sheets)).units.names == ("G1", "Total Energy 2")


def test_a_half_filled_row_is_an_error_and_no_remark(saved):
    sheets = day()
    sheets["Units"].append(["Peaker"])
    assert "Units!B4" in errors(saved(sheets))


@pytest.mark.parametrize(
    "rows",
    [
        [["Spatial budget", 1.5], ["Period length (min)", 30], ["Band", "10%"]],
        [["Band (%)", "Period length (h)", "spatial_budget"], [10, "0:30", "1,5"]],
        [
            ["Parameter", "Unit", "Value"],
            ["Time step", "min", 30],
            ["Γ_S", "-", 1.5],
            ["Band", "%", 10],
        ],
    ],
)
def test_settings_in_other_forms(saved, rows):
    case = read_case(saved(day() | {"Settings": rows}))
    assert (case.spatial_budget, case.period_hours) == (1.5, 0.5)
    assert case.renewables.upper[0, 0] == pytest.approx(44)


def test_a_misspelt_setting_is_pointed_out(saved):
    sheets = day()
    sheets["Settings"].append(["Temporal budjet", 2])
    assert 'warning: Settings!A4: "Temporal budjet" is not a setting' in told(saved(sheets))


@pytest.mark.parametrize(
    ("sheet", "column", "header", "words"),
    [
        ("Units", 4, "a", "quadratic cost in some"),
        ("Units", 4, "Gens_b", "quadratic cost in some"),
        ("Lines", 1, "bus1", '"from" end in some tools'),
        ("Units", 5, "Ramp up (%/min)", "not a unit that converts"),
        ("Units", 5, "Ramp up (MW)", "not a unit that converts"),
        ("Units", 3, "Max (MWh)", "not a unit that converts"),
        ("Units", 5, "Ramp upp (MW/h)", "Is "),
        ("Lines", 4, "Limit summer", "Is "),
        ("Units", 5, "Max (MW)", "could both be"),
        ("Forecast", 1, "W1 (p.u.)", "share of the farm's capacity"),
    ],
)
def test_a_header_with_several_meanings_is_asked_about(saved, sheet, column, header, words):
    sheets = day()
    sheets[sheet][0][column] = header
    assert words in errors(saved(sheets))[f"{sheet}!{'ABCDEF'[column]}1"]
    with pytest.raises(LayoutError):
        read_tables(saved(sheets))


@pytest.mark.parametrize(("name", "words"), [("PV", "AMS"), ("Gen", "also a sheet named Units")])
def test_a_sheet_with_several_meanings_is_asked_about(saved, name, words):
    extra = [day()["Units"][0], ["S1", 1, 0, 5, 1, 1]]
    assert words in errors(saved(day() | {name: extra}))[name]


def test_an_excel_copy_of_a_sheet_is_not_added_to_it(saved):
    assert_same(saved(day() | {"Units (2)": day()["Units"], "Demand (2)": day()["Demand"]}))


@pytest.mark.parametrize(
    ("ours", "other", "value"),
    [
        ("1,234", "20.25", 1234),
        ("1,234", "20,25", 1.234),
        ("1.234,5", 20, 1234.5),
        ("1 234", 20, 1234),
    ],
)
def test_the_decimal_mark_is_told_from_the_other_numbers(saved, ours, other, value):
    sheets = day()
    sheets["Units"][1][4:] = other, ours
    assert read_case(saved(sheets)).units.ramp_up[0] == value


@pytest.mark.parametrize(("ours", "other"), [("1,234", 20.25), ("1.234", "20,25")])
def test_a_decimal_mark_that_cannot_be_told_is_an_error(saved, ours, other):
    sheets = day()
    sheets["Units"][1][4:] = other, ours
    assert "may mean 1.234 or 1234" in errors(saved(sheets))["Units!F2"]
