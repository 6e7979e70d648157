from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from rgd_desktop.files import tabular
from rgd_desktop.files.case import (
    blank_template,
    build_case,
    has_own_content,
    read_case,
    read_tables,
    tables_from_case,
    write_case,
)
from rgd_desktop.files.schedule.hashes import case_hash
from rgd_desktop.files.schema import SHEETS
from solver.data.case import Buses, CostSteps
from tests.random_cases import random_case
from tests.small_day import add_column, clean_case, day, transposed


@pytest.mark.parametrize("seed", range(8))
def test_a_case_survives_a_workbook(tmp_path, seed):
    case = random_case(seed)
    case = replace(case, units=replace(case.units, cost_steps=CostSteps()))
    write_case(tables_from_case(case), tmp_path / "case.xlsx")
    assert case_hash(read_case(tmp_path / "case.xlsx")) == case_hash(case)


def test_cost_steps_are_written_as_the_cost_above_each():
    case = clean_case()
    steps = CostSteps(unit=np.array([0, 0]), start=np.array([90.0, 50]), rise=np.array([4.0, 1]))
    tables = tables_from_case(replace(case, units=replace(case.units, cost_steps=steps)))
    assert tables["Cost steps"].rows == (("G1", 50, 21.25), ("G1", 90, 25.25))
    assert build_case(tables)[0].units.cost_steps.rise.tolist() == [1, 4]


def test_saving_keeps_mistakes_blanks_and_text_as_they_are(saved, tmp_path):
    tables = read_tables(saved(day()))
    cells = {(0, 0): "=1+1", (0, 2): "oops", (0, 3): None, (1, 0): "007", (1, 19): "no"}
    tables = tables.with_table(tables["Units"].with_cells(cells))
    write_case(tables, tmp_path / "saved.xlsx")
    assert read_tables(tmp_path / "saved.xlsx") == tables
    assert openpyxl.load_workbook(tmp_path / "saved.xlsx")["Units"]["A2"].data_type == "s"
    assert not has_own_content(tmp_path / "saved.xlsx")


@pytest.mark.parametrize(
    "name", ["Total", "W", "h", "Date", "Bus", "Share", "007", "1.5", "T1", "W1 (kW)", "12:00"]
)
def test_names_that_look_like_something_else_survive(tmp_path, name):
    case = clean_case()
    case = replace(
        case,
        buses=Buses(names=(name, "B", "C"), titles=("a", "b", "c")),
        lines=replace(case.lines, names=("L1", "L2", name)),
        units=replace(case.units, names=("G1", name)),
        renewables=replace(case.renewables, names=(name, "W1")),
        commitment=np.array([[True] * 4, [False, True] * 2]),
    )
    write_case(tables_from_case(case), tmp_path / "case.xlsx")
    assert case_hash(read_case(tmp_path / "case.xlsx")) == case_hash(case)


def test_demand_too_wide_for_one_sheet_is_joined_again(tmp_path, monkeypatch):
    tables = tables_from_case(clean_case())
    tables = tables.with_series("Demand", [f"B{k}" for k in range(30)], np.ones((30, 4)) * 3)
    monkeypatch.setattr(tabular, "MOST_COLUMNS", 25)
    write_case(tables, tmp_path / "wide.xlsx")
    assert read_tables(tmp_path / "wide.xlsx")["Demand"] == tables["Demand"]


def test_the_template_has_every_sheet_and_solves_once_filled_in(tmp_path):
    write_case(blank_template(), path := tmp_path / "template.xlsx")
    assert build_case(read_tables(path))[0] is None
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == list(SHEETS)
    book["Units"].append(["G1", "A", 0, 100, 20])
    for row, cell in enumerate(["A", *range(30, 54)], 1):
        book["Demand"].cell(row, 2, cell)
    book.save(path)
    assert read_case(path).demand.tolist() == [list(range(30, 54))]


@pytest.mark.parametrize(
    "change",
    [
        lambda sheets: sheets["Lines"][1].__setitem__(4, "=1+1"),
        lambda sheets: sheets.update(Notes=[["mine"]]),
        lambda sheets: add_column(sheets["Units"], "Colour", "us", "them"),
        lambda sheets: sheets["Demand"].insert(0, ["A title"]),
        lambda sheets: sheets.update(Demand=transposed([["Bus", 2, 4], *sheets["Demand"][1:]])),
    ],
)
def test_what_a_save_would_lose_is_noticed(saved, change):
    sheets = day()
    assert not has_own_content(saved(sheets))
    change(sheets)
    assert has_own_content(saved(sheets))
