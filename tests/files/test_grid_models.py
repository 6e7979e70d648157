"""Other tools' grid models. tests/benchmarks/grid_models.py compares with the tools themselves.

The pandapower, PyPSA and CGMES files were written by pandapower 3.5, PyPSA 1.4 and pypowsybl 1.16,
and the costs expected of the first two are those tools' own.
"""

import datetime as dt
import shutil
import subprocess
import zipfile
from dataclasses import replace

import numpy as np
import powerio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.files.case import build_case, read_tables, valid_case
from rgd_desktop.files.networks import child_process
from rgd_desktop.files.networks.converting import convert
from rgd_desktop.files.networks.formats import network_format
from rgd_desktop.files.problems import CaseError
from tests.importing import GRID_MODELS, MISREAD, accepted, cost, read_model
from tests.small_day import save_folder

RAW = GRID_MODELS / "five_buses.raw"


def rows(tables, sheet, *titles):
    return list(zip(*map(tables[sheet].column, titles), strict=True))


def said(tables):
    return "\n".join(map(str, tables.notes))


def plain_cost(path):
    """With no band and free curtailment, as the other tools dispatch."""
    case = valid_case(read_model(path).with_setting("Band (%)", 0))[0]
    free = np.zeros(len(case.renewables))
    farms = replace(case.renewables, curtailment_price=free, realtime_curtailment_price=free)
    return cost(replace(case, renewables=farms))


def test_a_raw_file():
    tables = read_tables(RAW)
    assert rows(tables, "Lines", "Line", "Reactance (pu)", "Tap", "Limit (MW)") == [
        ("1_2_B", 0.02, None, 40),
        ("1_2_1", 0.01, None, 100),
        # The pairs have 0.1, 0.14 and 0.16 on the system's base.
        ("2_3_4_1 winding 1", 0.06, 1.05, 250),
        ("2_3_4_1 winding 2", 0.04, 1, 200),
        ("2_3_4_1 winding 3", 0.1, 1, 50),
    ]
    assert tables["Lines"].column("Emergency limit (MW)")[:2] == (50, None)
    assert rows(tables, "Units", "Unit", "Max (MW)", "Cost ($/MWh)", "In service") == [
        ("1_2", 300, None, "yes"),
        ("1_1", 70, None, "no"),
        ("2_G", 200, None, "yes"),
        ("2_W", 80, None, "yes"),
    ]
    assert rows(tables, "Links", "Link", "From bus", "To bus", "Max (MW)") == [("CABLE", 1, 3, 25)]
    assert rows(tables, "Demand", "1", "3", "4") == [(20, 150, 30)]
    assert "are merged: 5 into 3" in said(tables)


def test_a_winding_may_be_out_of_service(tmp_path):
    (tmp_path / "a.raw").write_text(RAW.read_text().replace("'MAIN',1,", "'MAIN',3,"))
    tables = read_model(tmp_path / "a.raw")
    assert tables["Lines"].column("In service")[2:] == ("yes", "yes", "no")
    assert "warning: Left out: demand that nothing can supply (30 MW at 4)" in said(tables)


def test_dc_equipment_that_the_library_does_not_read_is_named(tmp_path):
    converters = (
        "'VSC',1,0,1,1\n1,1,1,400,1,0,0,0,0,0,1,9,-9,0,100\n2,2,1,25,1,0,0,0,0,0,1,9,-9,0,100\n"
    )
    text = RAW.read_text().replace("0 / END OF VSC", f"{converters}0 / END OF VSC")
    (tmp_path / "a.raw").write_text(text)
    assert "warning: Left out: the file's VSC DC LINE data" in said(read_model(tmp_path / "a.raw"))


@pytest.mark.parametrize(
    ("name", "kind"), [("a.rawx", "psse-rawx"), ("a.aux", "powerworld"), ("a.uct", "ucte")]
)
def test_each_text_format_gives_the_same_grid(tmp_path, name, kind):
    text = RAW.read_text()
    two_buses = "".join(
        line
        for line in text.partition("2,3,4,")[0].splitlines(True)
        if line[:2] not in ("3,", "4,", "5,")
    )
    (tmp_path / "a.raw").write_text(f"{two_buses}0 / END OF TRANSFORMER DATA\nQ\n")
    powerio.emit(powerio.parse(tmp_path / "a.raw"), kind, tmp_path / name)
    tables = read_model(tmp_path / name)
    lines = sorted(rows(tables, "Lines", "Reactance (pu)", "Limit (MW)"))
    assert np.array(lines) == pytest.approx(np.array([(0.01, 100), (0.02, 40)]), rel=0.01)
    assert sum(tables["Demand"].rows[0][1:]) == 20
    assert (
        sum(most for most, on in rows(tables, "Units", "Max (MW)", "In service") if on == "yes")
        == 580
    )


@pytest.mark.parametrize("form", ["zip", "folder", "one file", "zips"])
def test_cgmes_however_it_is_packed(tmp_path, form):
    path = GRID_MODELS / "cgmes.zip"
    if form != "zip":
        shutil.unpack_archive(path, path := tmp_path / "model")
    for part in sorted(path.iterdir()) if form == "zips" else ():
        with zipfile.ZipFile(part.with_suffix(".zip"), "w") as archive:
            archive.write(part, part.name)
        part.unlink()
    tables = read_model(min(path.iterdir()) if form == "one file" else path)
    # 15.2 ohms between 400 kV and 380 kV, and a load of 150 MW beside one of -20 MW.
    assert rows(tables, "Lines", "Line", "Reactance (pu)") == [("Main", 0.01)]
    assert rows(tables, "Demand", "South") == [(130,)]
    assert rows(tables, "Links", "From bus", "To bus", "Max (MW)") == [("North", "South", 25)]
    assert (tables["Units"].rows[0][0], tables["Forecast"].column("Hill")) == ("Coal", (30,))


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_pandapower_with_windings_switches_storage_and_a_link(suffix):
    assert plain_cost(GRID_MODELS / f"pandapower.{suffix}") == pytest.approx(1364.207, abs=1e-3)


def test_pypsa_with_types_series_ramps_stores_and_a_link():
    assert plain_cost(GRID_MODELS / "pypsa_half_hours") == pytest.approx(23_956.848, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "right"),
    [("static_p_max_pu", 11_000), ("transformer", 11_000), ("thermal_derate", 7400)],
)
def test_what_pypsa_means_by_its_columns(name, right):
    assert plain_cost(MISREAD / f"pypsa_{name}") == pytest.approx(right)


def test_a_proposed_mapping_does_not_take_pypsas_quarter_hours_for_hours(tmp_path):
    assert cost(accepted(MISREAD / "pypsa_quarter_hours", tmp_path)) == pytest.approx(1000)


def pypsa_folder(folder, hours=2, **tables):
    start = dt.datetime(2030, 1, 1)
    sheets = {
        "buses": [["name", "carrier"], ["A", "AC"], ["tank", "gas"]],
        "generators": [["name", "bus", "p_nom", "marginal_cost"], ["G", "A", 500, 10]],
        "loads": [["name", "bus"], ["D", "A"]],
        "loads-p_set": [["", "D"], *([k, k] for k in range(hours))],
        "snapshots": [
            ["", "snapshot"],
            *([k, start + dt.timedelta(hours=k)] for k in range(hours)),
        ],
    }
    return save_folder(folder, sheets | tables)


def test_what_pypsa_holds_and_a_case_cannot_is_named(tmp_path):
    header = ["name", "bus", "p_nom", "p_nom_extendable", "p_nom_opt", "e_sum_max"]
    folder = pypsa_folder(
        tmp_path,
        generators=[header, ["G", "A", 5, True, 80, 100], ["well", "tank", 99, False, 99, ""]],
        links=[["name", "bus0", "bus1", "p_nom", "efficiency"], ["turbine", "tank", "A", 50, 0.4]],
        global_constraints=[["name", "constant"], ["co2", 5]],
    )
    tables = read_model(folder)
    assert (rows(tables, "Units", "Unit", "Max (MW)"), tables["Links"].rows) == ([("G", 80)], ())
    for words in (
        "capacity expansion (G)",
        "linked to them (tank)",
        "e_sum_max",
        "global_constraints",
    ):
        assert any(words in note.cause and note.severity == "warning" for note in tables.notes)


def test_a_day_is_chosen_from_pypsas_snapshots(tmp_path):
    with pytest.raises(child_process.ManyDays, match="from 2030-01-01 to 2030-01-15"):
        read_model(pypsa_folder(tmp_path, 360))
    case, _ = build_case(read_model(tmp_path, dt.date(2030, 1, 3)))
    assert (str(case.start), case.demand[0, [0, -1]].tolist()) == ("2030-01-03 00:00:00", [48, 71])


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"loads": [["name", "bus"], ["D", "B"]]}, 'the bus of D is "B", which is no bus'),
        ({"loads-p_set": [["", "D"], [0, 5]]}, "1 rows are not the 2 snapshots"),
        ({"loads-p_set": [["", "D"], [0, 5], [1, "high"]]}, r"loads-p_set.csv!B3.*high"),
        ({"lines": [["name", "bus0", "bus1", "type"], ["L", "A", "tank", "Ours"]]}, "not known"),
    ],
)
def test_a_wrong_pypsa_folder(tmp_path, tables, words):
    with pytest.raises(CaseError, match=words):
        read_model(pypsa_folder(tmp_path, **tables))


@settings(max_examples=40)
@given(
    st.sampled_from(["five_buses.raw", "pandapower.json", "cgmes.zip"]),
    st.floats(0, 1),
    st.binary(max_size=6),
    st.booleans(),
)
def test_any_damage_gives_tables_or_a_message(tmp_path_factory, name, where, noise, is_cut):
    data, folder = (GRID_MODELS / name).read_bytes(), tmp_path_factory.mktemp("damaged")
    at = int(where * len(data))
    (folder / name).write_bytes(data[:at] + noise + (b"" if is_cut else data[at + 3 :]))
    try:
        tables = convert(folder / name, network_format(GRID_MODELS / name), None, folder)
    except CaseError as error:
        assert error.problems[0].remedy
    else:
        assert tables["Buses"].rows


def test_a_raw_file_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "a.raw").write_text(RAW.read_text().partition("1,2,'1'")[0])
    with pytest.raises(CaseError, match="ends too early"):
        read_model(tmp_path / "a.raw")


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("import os; os._exit(134)", "reader stopped"),
        ("import time; time.sleep(60)", "did not end"),
    ],
)
def test_a_reader_that_dies_or_hangs_gives_a_message(monkeypatch, script, words):
    run = subprocess.run
    monkeypatch.setattr(child_process, "_SECONDS", 0.5 if "sleep" in script else 60)
    monkeypatch.setattr(
        subprocess, "run", lambda words, **more: run([words[0], "-c", script], **more)
    )
    with pytest.raises(CaseError, match=words):
        read_tables(RAW)


def test_an_oversized_model_is_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "a.raw").open("wb") as file:
        file.truncate(child_process.MOST_BYTES + 1)
    with pytest.raises(CaseError, match="limit of 300 MB"):
        read_tables(tmp_path / "a.raw")
    monkeypatch.setattr("rgd_desktop.files.networks.cgmes.MOST_BYTES", 1000)
    with pytest.raises(CaseError, match="more than the limit"):
        read_model(GRID_MODELS / "cgmes.zip")
