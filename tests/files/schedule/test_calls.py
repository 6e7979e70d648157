from dataclasses import replace

import pytest

from rgd_desktop.files.schedule.lists import call_table, read_calls
from rgd_desktop.files.schedule.sheets import ScheduleSheets
from solver.data.schedule import Call
from solver.errors import UserError
from tests.builders import make_case, make_units
from tests.workbooks import save_rows

CASE = make_case(make_units([50, 50, 50], [1, 2, 3]), [[10, 10, 10]])
ORDERS = ((Call(-1.5, (1,)), Call(20, (2,)), Call(45, (2, 1))), (), (Call(0, (0, 1)),))


def read(path, rows):
    sheets = ScheduleSheets(save_rows(path, {"Summary": [["Item", "Value"]], "Call list": rows}))
    orders = read_calls(sheets, CASE)
    sheets.require_readable()
    return orders


def test_the_call_list_says_what_to_do_and_reads_back_in_any_order(paper, tmp_path):
    table = call_table(CASE, replace(paper.result.schedule, call_orders=ORDERS))
    assert table.rows[:3] == [
        (1, -1.5, "call", "G2"),
        (1, 20, "release", "G2"),
        (1, 20, "call", "G3"),
    ]
    for rows in (table.rows, table.rows[::-1]):
        found = read(tmp_path / "s.xlsx", [table.header, *rows])
        assert [[(c.shortfall, set(c.units)) for c in order] for order in found] == [
            [(c.shortfall, set(c.units)) for c in order] for order in ORDERS
        ]


@pytest.mark.parametrize("row", [(4, 1, "call", "G1"), (1, None, "call", "G1"), (1, 1, "go", "G1")])
def test_a_row_that_makes_no_sense_is_named(tmp_path, row):
    with pytest.raises(UserError, match="Call list"):
        read(tmp_path / "s.xlsx", [("Period", "Shortfall (MW)", "Action", "Unit"), row])
