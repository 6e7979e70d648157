"""Damaged input ends in a message or a case, and never in another exception."""

import datetime as dt
import json
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.files.case import build_case, read_case
from rgd_desktop.files.case.reading import all_problems
from rgd_desktop.files.importers.interpret import interpret
from rgd_desktop.files.importers.mapping import load_mapping, save_mapping
from rgd_desktop.files.importers.roles import ROLES
from rgd_desktop.files.problems import CaseError
from rgd_desktop.files.sheets import Source
from solver.checks import require_valid
from tests.small_day import day, save_folder, transposed

SAVED = Path(__file__).parent / "saved"
WORDS = ["", "Total", "Period", "Bus", "Share", "kW", "Date", "W1", "a", "1,234", "20%", "#REF!"]
CELLS = st.one_of(
    st.sampled_from(
        [*WORDS, None, True, "24:00", "1/2/31", "inf", dt.time(1), dt.date(2031, 1, 1)]
    ),
    st.floats(),
    st.text(max_size=6),
)
SPOTS = st.integers(0, 10_000)
EDITS = st.lists(st.tuples(st.integers(0, 7), SPOTS, SPOTS, SPOTS, CELLS), min_size=1, max_size=6)
BYTE_EDITS = st.lists(
    st.tuples(SPOTS, st.integers(0, 3), st.binary(max_size=4)), min_size=1, max_size=4
)


def edited_source(edits):
    sheets = day()
    for kind, sheet, row, column, cell in edits:
        name = list(sheets)[sheet % len(sheets)]
        if not (rows := sheets[name]) or not rows[0]:
            continue
        row, column = row % len(rows), column % len(rows[0])
        if kind == 0:
            sheets[name] = transposed(rows)
        elif kind == 1:
            del rows[row]
        elif kind == 2:
            sheets[name] = [cells[:column] + cells[column + 1 :] for cells in rows]
        elif kind == 3:
            rows.insert(row, [cell] * len(rows[0]))
        elif kind == 4:
            sheets[ROLES[(row + column + sheet) % len(ROLES)]] = [cells[:] for cells in rows]
        else:
            rows[row][column] = cell
    source = Source()
    for name, rows in sheets.items():
        source.add(name, rows)
    return source


def spoiled(data, edits):
    data = bytearray(data)
    for spot, length, patch in edits:
        start = spot * len(data) // 10_001
        data[start : start + length] = patch
    return bytes(data)


def assert_ends_well(path):
    try:
        require_valid(read_case(path))
    except CaseError as error:
        assert str(error).startswith("error: ")


@settings(max_examples=80)
@given(EDITS)
def test_any_cells_give_a_valid_case_or_an_error(edits):
    with suppress(CaseError):
        reading = interpret(edited_source(edits))
        case, _ = build_case(reading.tables)
        if case is None:
            assert reading.questions or any(p.severity == "error" for p in all_problems(reading))
        else:
            require_valid(case)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
@settings(max_examples=20)
@given(edits=BYTE_EDITS)
def test_damaged_bytes(tmp_path_factory, suffix, edits):
    path = tmp_path_factory.getbasetemp() / f"damaged.{suffix}"
    path.write_bytes(spoiled((SAVED / f"day.{suffix}").read_bytes(), edits))
    assert_ends_well(path)


@pytest.mark.parametrize(("suffix", "part"), [("xlsx", "sheet2.xml"), ("ods", "content.xml")])
@settings(max_examples=20)
@given(edits=BYTE_EDITS)
def test_damage_inside_a_sound_archive(tmp_path_factory, suffix, part, edits):
    path = tmp_path_factory.getbasetemp() / f"repacked.{suffix}"
    with zipfile.ZipFile(SAVED / f"day.{suffix}") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, spoiled(old.read(name), edits if name.endswith(part) else []))
    assert_ends_well(path)


@settings(max_examples=40)
@given(st.sampled_from(list(day())), BYTE_EDITS)
def test_a_damaged_csv_file(tmp_path_factory, sheet, edits):
    path = save_folder(tmp_path_factory.getbasetemp() / "damaged", day()) / f"{sheet}.csv"
    path.write_bytes(spoiled(path.read_bytes(), edits))
    assert_ends_well(path.parent)


@settings(max_examples=40)
@given(SPOTS, SPOTS, st.sampled_from([None, -3, 99, [], {}, [1], "", "kW", "Bus", "long", *ROLES]))
def test_a_damaged_mapping(tmp_path_factory, spot, key, value):
    source, path = edited_source([]), tmp_path_factory.getbasetemp() / "mapping.json"
    save_mapping(interpret(source).mapping, path)
    saved = json.loads(path.read_text("utf-8"))
    records = [saved, *saved["sheets"], *(c for s in saved["sheets"] for c in s.get("columns", []))]
    record = records[spot % len(records)]
    keys = [*record, "unit", "header_row"]
    record[keys[key % len(keys)]] = value
    path.write_text(json.dumps(saved))
    try:
        assert all(problem.cause for problem in all_problems(interpret(source, load_mapping(path))))
    except CaseError as error:
        assert "mapping" in str(error)
