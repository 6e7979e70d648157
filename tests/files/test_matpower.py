"""MATPOWER files give the grid that MATPOWER would, or a message."""

import contextlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.files.case import build_case, read_case, read_tables, write_case
from rgd_desktop.files.importers.mapping import Mapping
from rgd_desktop.files.importers.totals import totals
from rgd_desktop.files.matpower import read_matpower
from rgd_desktop.files.matpower.expressions import evaluate
from rgd_desktop.files.problems import CaseError
from solver.data.result import Options, Status
from solver.solve import solve
from tests.pypower_peer import dc_optimum

GRID = """function mpc = grid
%GRID  It's a test; mpc.baseMVA = 1;
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	90	30	10	0	1	1	0	230	1	1.1	0.9;
	7	2	100	35	0	0	1	1	0	230	1	1.1	0.9;
	9	4	25	0	0	0	1	1	0	230	1	1.1	0.9;
];
mpc.gen = [
	1	0	0	9	-9	1	100	1	250	10;
	7	0	0	9	-9	1	100	1	120	0;
	2	0	0	9	-9	1	100	0	500	0;
	9	0	0	9	-9	1	100	1	500	0;
	2	0	0	0	0	1	100	1	0	-20;
];
mpc.branch = [
	1	2	0.01	0.1	0	80	0	0	0	0	1	-360	360;
	1	7	0.01	0.2	0	0	0	0	0.95	-2	1	-30	30;
	2	7	0.01	0.1	0	200	0	0	0	0	1	-360	360;
	1	2	0.01	0.1	0	200	0	0	0	0	0	-360	360;
	7	9	0.01	0.1	0	200	0	0	0	0	1	-360	360;
];
mpc.gencost = [
	2	150	0	3	0.01	10	40	0	0	0;
	1	0	5	3	10	300	50	1100	120	3200;
	2	0	0	2	1	0	0	0	0	0;
	2	0	0	2	1	0	0	0	0	0;
	2	0	0	2	60	0	0	0	0	0;
];
"""
DC_LINE = "mpc.dcline = [1 2 1 10 9 0 0 1 1 -30 40 0 0 0 0 0 0];"


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("matpower") / "grid.m"

    def write(text, encoding="utf-8"):
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return path

    return write


def problems(path):
    try:
        return "\n".join(map(str, build_case(read_matpower(path))[1]))
    except CaseError as error:
        return str(error)


def total_with_constants(case):
    result = solve(case, Options(gap=1e-7))
    assert result.status is Status.OPTIMAL
    return result.total_cost + result.schedule.costs.no_load


def test_every_column_arrives(save):
    case = read_case(save(GRID))
    units, lines = case.units, case.lines
    assert case.buses.names == ("1", "2", "7", "9")
    assert case.demand.tolist() == [[0], [100], [100], [0]]
    assert len(case.renewables) == 0
    assert (units.names, units.bus.tolist()) == (("G1", "G2", "G5"), [0, 2, 1])
    assert (units.minimum.tolist(), units.maximum.tolist()) == ([10, 0, -20], [250, 120, 0])
    assert (units.cost.tolist(), units.quadratic_cost.tolist()) == ([10, 20, 60], [0.01, 0, 0])
    assert (units.no_load_cost.tolist(), units.start_cost.tolist()) == ([40, 100, 0], [150, 0, 0])
    assert [values.tolist() for values in vars(units.cost_steps).values()] == [[1], [50], [10]]
    assert (lines.names, lines.limit.tolist()) == (("L1", "L2", "L3"), [80, np.inf, 200])
    assert (lines.tap.tolist(), lines.shift.tolist()) == ([1, 0.95, 1], [0, -2, 0])


def test_a_mapping_gives_the_values_that_the_file_lacks(save):
    mapping = Mapping(values={"Lines": {"Limit (MW)": 70}})
    assert build_case(read_tables(save(GRID), mapping))[0].lines.limit.tolist() == [80, 70, 200]


def test_dc_lines_are_links(save):
    extra = f"{DC_LINE} mpc.dcline(1, 10) = 5; mpc.dclinecost = [2 0 0 2 7 0];"
    links = read_case(save(GRID + extra)).links
    assert (links.names, links.from_bus[0], links.to_bus[0]) == (("DC1",), 0, 1)
    assert (links.minimum[0], links.maximum[0], links.cost[0]) == (5, 40, 7)


def test_areas_are_regions_and_the_totals_name_what_is_left_out(save):
    tables = read_matpower(save(GRID + "mpc.bus(3, 7) = 2; mpc.reserves.req = 50;"))
    assert tables["Buses"].column("Region") == ("1", "1", "2", "1")
    omitted = dict(totals(tables))["Left out"].split("; ")
    assert {"shutdown costs", "isolated demand", "angle limits", "reserves"} <= set(omitted)


def test_the_emergency_limit_is_rate_c_or_else_rate_b(save):
    extra = "mpc.branch(1, 7:8) = [90 100]; mpc.branch(2, 7) = 50;"
    limits = read_case(save(GRID + extra)).by_period("lines", "emergency_limit")
    assert limits[:, 0].tolist() == [100, 50, 200]


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("", "Shunt conductance (GS, at 1 pu) is added to the demand of bus 2"),
        ("", "Bus 9 is isolated (type 4): 25 MW of demand is left out"),
        ("", "puts G4 out of service"),
        ("", "puts L5 out of service"),
        ("", "RATE_A of 0 means no limit, so the limit of L2 is blank"),
        ("", "(ANGMIN, ANGMAX) are not modelled; L2 had them"),
        ("", "Shutdown costs are not modelled; G2 had one"),
        ("", "whose cost is its bid: G5"),
        ("", "constant term of G1 and G2 is a no-load cost"),
        ("mpc.dcbranch = [1 7 1 10 9];", "warning: A DC grid is not modelled"),
        ("mpc.dcline = [1 7 1 10 9];", "dcline has 5 columns, and needs at least 11"),
        (DC_LINE.replace("0 0];", "1 0.01];"), "LOSS0 and LOSS1 of DC1 are left out"),
        (f"{DC_LINE} mpc.dclinecost = [2 0 0 2 7 0];", "The cost of DC1 is left out"),
        (DC_LINE.replace("[1 2", "[1 9"), "puts DC1 out of service"),
        ("mpc.reserves.req = 50;", "are not modelled, and are left out: reserves"),
        ("mpc.genfuel = {'coal'; 'ng'};", "descriptions are not read: genfuel"),
        ("mpc.gencost = [mpc.gencost; mpc.gencost];", "costs of reactive power are not read"),
    ],
)
def test_nothing_is_dropped_or_converted_silently(save, extra, words):
    assert words in problems(save(GRID + extra))


@pytest.mark.parametrize("name", ["5_pjm", "24_ieee_rts", "89_pegase", "200_activ", "300_ieee"])
def test_the_cost_is_pypowers(name):
    path = Path(__file__).parents[1] / "cases" / "pglib" / f"pglib_opf_case{name}.m"
    assert total_with_constants(read_case(path)) == pytest.approx(dc_optimum(path), rel=1e-6)


def test_piecewise_costs_and_a_bidding_load_cost_what_pypower_says(save, tmp_path):
    path, workbook = save(GRID), tmp_path / "grid.xlsx"
    write_case(read_tables(path), workbook)
    assert total_with_constants(read_case(workbook)) == pytest.approx(dc_optimum(path), rel=1e-6)


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace("It's", "Été").encode("cp1252"),
        lambda text: text.replace("\t", ", ").replace("\n,", "\n"),
        lambda text: text.replace(";\n", "\n"),
        lambda text: text.replace(";\n\t", "; "),
        lambda text: text.replace(";\n\t", "; % a row's end ];\n%\t5 5 5;\n\n\t"),
        lambda text: text.replace("\t230\t", " ... base kV ]\n 230 "),
        lambda text: text.replace("mpc", "my_case"),
        lambda text: text.replace("function mpc = grid", "clear all\nmpc = struct();"),
        lambda text: text.replace("function mpc =", "function [mpc] =") + "end\n",
        lambda text: text.replace("\t250\t10;", "\t2.5E+2\t+.1d2;").replace("\t90\t", " 180/2 "),
        lambda text: text + "%{\nmpc.baseMVA = 5;\n%}\n",
        lambda text: text + "return;\nmpc.baseMVA = 5;\n",
        lambda text: text + "function other\nmpc.baseMVA = 5;\n",
        lambda text: text + "fixed = 0;\nif fixed\n for k = 1:2\n f(k);\n end\nend\n",
        lambda text: (
            text.replace("mpc.version = '2';", "")
            .replace("function mpc", "function [baseMVA, bus, gen, branch, areas, gencost]")
            .replace("mpc.", "")
        ),
    ],
)
def test_other_spellings_give_the_same_tables(save, rewrite):
    expected = read_matpower(save(GRID))
    assert read_matpower(save(rewrite(GRID))) == expected


def test_later_statements_are_followed(save):
    statements = """
        [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
            VA, BASE_KV] = idx_bus;
        define_constants;
        ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
        mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / ohms;
        mpc.bus(2:end, PD) = mpc.bus(2:end, PD) * 0.5;
        if false, mpc.gen(1, PMAX) = 1; else
            mpc.gen([1 2], PMAX) = [300 130];
        end
    """
    case = read_case(save(GRID + statements))
    assert case.lines.reactance == pytest.approx(np.array([0.1, 0.2, 0.1]) / 529)
    assert case.demand[:, 0].tolist() == [0, 55, 50, 0]
    assert case.units.maximum.tolist() == [300, 130, 0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[1 -2]", [[1, -2]]),
        ("[1 - 2]", [[-1]]),
        ("[1-2, 3 (4)]", [[-1, 3, 4]]),
        ("-2^2 + 2^-1", [[-3.5]]),
        ("[1:2:5]'", [[1], [3], [5]]),
        ("[2./[1 4]; sqrt(9) 1]", [[2, 0.5], [3, 1]]),
    ],
)
def test_arithmetic_is_matlabs(text, value):
    assert evaluate(text, {}).tolist() == value


def test_names_and_ramps_are_read(save):
    extra = """
        mpc.bus_name = {'North; 100%'; 'O''Hare'
            "South"; 'Spare'};
        mpc.gen_name = {'a' 'CT'; 'b' 'CT'; 'c' 'CT'; 'd' 'CT'; 'e' 'DL'};
        mpc.gen = [mpc.gen 0 * mpc.gen(:, 1:9)];
        mpc.gen(1, [18 19]) = [15 40];
    """
    case = read_case(save(GRID + extra))
    assert case.buses.titles == ("North; 100%", "O'Hare", "South", "Spare")
    assert case.units.names == ("a", "b", "e")
    assert case.units.ramp_down.tolist() == [80, np.inf, np.inf]
    assert case.units.reserve_up_limit.tolist() == [15, np.inf, np.inf]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\t90\t30\t", "\t90\t", "line 7: This row has 12 numbers, but others have 13"),
        ("\t90\t", "\t9O\t", "line 7: 'O' cannot be read here"),
        ("\t90\t", "\tNaN\t", "error: Demand"),
        ("-20;\n];", "-20;\n", "line 11: The file ends in the middle of this statement"),
        ("mpc.branch", "mpc.lines", "it has no branch"),
        ("'2'", "'3'", "Version 3"),
        ("\t2\t0\t0\t2\t60\t0\t0\t0\t0\t0;\n", "", "gencost has 4 rows, but gen has 5"),
        ("mpc.gencost", "costs", "no gencost, so every unit's cost is blank"),
        ("3\t0.01\t10\t40\t0", "4\t1\t0.01\t10\t40", "G1 is blank, because gencost gives a poly"),
        ("3\t0.01\t10\t40", "2\t0.01\t10\t40", "more numbers than NCOST announces"),
        ("120\t3200", "120\t1200", "Costs must be convex"),
        ("0.01\t10\t40", "-0.01\t10\t40", "which is negative"),
        ("\t2\t7\t0.01", "\t2\t8\t0.01", "Unknown bus: 8"),
        ("mpc.gencost", "mpc = scale_load(2, mpc);\nmpc.gencost", "line 25: The whole of mpc"),
        ("mpc.gencost", "for k = 1:2\nend\nmpc.gencost", "'for k = 1:2' cannot be followed"),
        ("mpc.gencost", "mpc.gen(2, :) = [];\nmpc.gencost", "does not fit the part of mpc.gen"),
        ("mpc.gencost", "mpc.gen(6, 1) = 1;\nmpc.gencost", "whole number from 1 to 5"),
        ("= 100;", "= 1:1e12;", "range is too long"),
        ("= 100;", f"= {'(' * 2000}1{')' * 2000};", "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_honoured_is_refused(save, old, new, words):
    path = save(GRID.replace(old, new))
    assert words in problems(path)
    with pytest.raises(CaseError):
        read_case(path)


FRAGMENTS = [*"[](){}';,:=%-^.\n\0\"", "...", "end", "Inf", "NaN", "1e999", "0", "[]", "if ", "é"]


@settings(max_examples=250)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(GRID)),
            st.sampled_from([0, 0, 1, 1, 3, 40, 2000]),
            st.sampled_from(FRAGMENTS).map(str.encode) | st.binary(max_size=3),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_damage_ends_in_a_case_or_a_message(save, edits):
    content = GRID.encode()
    for at, removed, added in edits:
        content = content[:at] + added + content[at + removed :]
    try:
        assert read_case(save(content)).periods == 1
    except CaseError as error:
        assert str(error).startswith("error: ")


@settings(max_examples=250)
@given(
    st.lists(st.sampled_from([*FRAGMENTS, "mpc.bus", "mpc.gen(", "1", "2", " ", "*"]), max_size=9)
)
def test_a_stray_statement_ends_in_tables_or_a_message(save, words):
    with contextlib.suppress(CaseError):
        assert read_matpower(save(f"{GRID}mpc.gen{''.join(words)}"))["Units"].rows
