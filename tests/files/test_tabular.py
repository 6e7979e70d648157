import csv
import gc
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import load_workbook

from rgd_desktop.files import tabular
from rgd_desktop.files.tabular import Table, new_workbook, write_csv

AWKWARD = ["=1+1", "+A1", "@x", "<b>", "<r>x</r>", "007", "http://a.b", "风电 1"]


def written(path, table):
    with new_workbook(path) as book:
        book.add_table(table)
    return openpyxl.load_workbook(path)


def csv_rows(path, table):
    write_csv(path, table)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_text_stays_text_in_a_workbook(tmp_path):
    sheet = written(tmp_path / "a.xlsx", Table("T", AWKWARD, [AWKWARD]))["T"]
    assert [list(row) for row in sheet.values] == [AWKWARD, AWKWARD]
    assert {cell.data_type for row in sheet for cell in row} == {"s"}


def test_a_spreadsheet_would_run_no_csv_cell(tmp_path):
    table = Table("T", ["=1+1", "-2+3", "@x", "-5", 'a,"b"'], [[-1.5, None, math.nan, 0.1, 2]])
    assert csv_rows(tmp_path / "a.csv", table) == [
        ["'=1+1", "'-2+3", "'@x", "-5", 'a,"b"'],
        ["-1.5", "", "", "0.1", "2"],
    ]


@settings(max_examples=10)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=30))
def test_numbers_come_back_unchanged(tmp_path_factory, numbers):
    folder, numbers = tmp_path_factory.mktemp("numbers"), [0.1 + 0.2, *numbers]
    table = Table("T", ["x"], [[number] for number in numbers])
    assert [
        float(row[0]) for row in list(written(folder / "a.xlsx", table)["T"].values)[1:]
    ] == numbers
    assert [float(row[0]) for row in csv_rows(folder / "a.csv", table)[1:]] == numbers


def test_a_table_too_wide_for_excel_goes_on_in_more_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(tabular, "MOST_COLUMNS", 3)
    book = written(tmp_path / "a.xlsx", Table("T", ["Period", *"abc"], [[1, 10, 20, 30]]))
    assert {sheet.title: list(sheet.values) for sheet in book} == {
        "T": [("Period", "a", "b"), (1, 10, 20)],
        "T (2)": [("Period", "c"), (1, 30)],
    }


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_workbook_given_up_halfway_leaves_no_file_and_no_traceback(tmp_path):
    with pytest.raises(KeyboardInterrupt), new_workbook(tmp_path / "a.xlsx") as book:
        book.add_table(Table("T", ["x"], [[1.0]]))
        raise KeyboardInterrupt
    del book
    gc.collect()
    assert not list(tmp_path.iterdir())


def test_text_that_xml_cannot_hold_comes_back(tmp_path):
    texts = ["bell\x07", "_x0041_", " padded ", "a&b"]
    written(tmp_path / "a.xlsx", Table("T", texts, []))
    assert load_workbook(tmp_path / "a.xlsx").get_sheet_by_name("T").to_python() == [texts]
