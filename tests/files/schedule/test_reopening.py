from dataclasses import asdict, replace
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.files import tabular
from rgd_desktop.files.case import build_case, read_case, tables_from_case
from rgd_desktop.files.schedule import (
    is_schedule_workbook,
    open_schedule,
    verify_schedule,
    write_schedule,
)
from rgd_desktop.files.schema import LINES
from rgd_desktop.files.sheets import read_sheets
from rgd_desktop.locations import sample_path
from solver.control import Interrupted
from solver.data.result import Options, Status
from solver.errors import UserError
from solver.solve import solve
from tests.builders import make_case, make_units
from tests.random_cases import ELEMENTS, random_case, random_real_day
from tests.small_tables import two_bus_tables
from tests.workbooks import editing, set_item, sheet_rows

FORMAT_1 = Path(__file__).with_name("format_1.xlsx")


def assert_opens_whole(path, tables, case, result):
    write_schedule(path, tables, case, result)
    saved = open_schedule(path)
    assert saved.result.audit.passed
    np.testing.assert_equal(asdict(saved.case), asdict(build_case(tables)[0]))
    assert asdict(saved.result.options) == pytest.approx(asdict(result.options))
    rest = (replace(each, audit=None, options=None) for each in (saved.result, result))
    np.testing.assert_equal(*map(asdict, rest))


def test_an_export_opens_again_whole(paper, tmp_path):
    assert_opens_whole(tmp_path / "s.xlsx", paper.tables, paper.case, paper.result)
    assert is_schedule_workbook(paper.path) and not is_schedule_workbook(sample_path("grid2000"))


@pytest.mark.parametrize("seed", range(2))
def test_every_kind_of_case_opens_again_whole(tmp_path, seed):
    for attempt in range(100 * seed, 100 * seed + 100):
        case = random_case(attempt, most_farm_periods=4)
        result = solve(case, Options(gap=0.01, use_caps=seed != 0))
        if result.schedule is not None:
            break
    assert_opens_whole(tmp_path / "s.xlsx", tables_from_case(case), case, result)


@pytest.mark.parametrize("third", range(3))
def test_every_element_of_a_real_day_opens_again_whole_and_is_verified(tmp_path, third):
    for seed in range(100):
        case = random_real_day(seed, always=sorted(ELEMENTS)[third::3], most_farm_periods=4)
        result = solve(case, Options(gap=0.01))
        if result.schedule is not None:
            break
    assert_opens_whole(tmp_path / "s.xlsx", tables_from_case(case), case, result)
    verdict = verify_schedule(case, tmp_path / "s.xlsx")
    only_the_solve_knows = ("Summary", "Prices", "Shadow prices", "Cap reasons", "Iterations")
    assert verdict.audit.passed
    assert all(place.startswith(only_the_solve_knows) for place in verdict.unchecked)


def test_edited_shadow_prices_are_left_out(tmp_path):
    tables = two_bus_tables().with_value(LINES, "L1", "limit", 60)
    case, _ = build_case(tables)
    assert_opens_whole(path := tmp_path / "first.xlsx", tables, case, solve(case))
    with editing(path, tmp_path / "s.xlsx") as sheets:
        # One more MW on the line replaces a MWh at $30 with one at $10.
        assert sheets["Shadow prices"][-1] == [
            2,
            "line_limit",
            "lines",
            "L1",
            None,
            1,
            pytest.approx(20),
        ]
        sheets["Shadow prices"][-1][-1] += 1
    result = open_schedule(tmp_path / "s.xlsx").result
    assert result.status == "optimal" and result.schedule.shadow_prices is None


@pytest.mark.parametrize(
    ("kind", "bound"), [("committed", 23369.431), ("dated", 16366.021), ("nocaps", 13066.41)]
)
def test_other_schedules_of_format_1_keep_their_bounds_and_prices(kind, bound):
    _, case, result = open_schedule(path := FORMAT_1.with_name(f"format_1_{kind}.xlsx"))
    assert result.status is Status.OPTIMAL and result.schedule.prices is not None
    assert result.lower_bound == pytest.approx(bound, abs=0.001)
    verdict = verify_schedule(case, path)
    assert verdict.audit.passed and not verdict.notes


def test_one_bus_with_no_renewables_no_prices_and_no_bound(tmp_path):
    tables = tables_from_case(make_case(make_units([100], [10]), [[40, 60]]))
    case, _ = build_case(tables)
    result = solve(case, Options(time_limit=np.inf))
    schedule = replace(result.schedule, prices=None)
    result = replace(result, status=Status.FEASIBLE, lower_bound=None, schedule=schedule)
    assert_opens_whole(tmp_path / "s.xlsx", tables, case, result)
    assert dict(sheet_rows(tmp_path / "s.xlsx")["Summary"])["Total cost"] == pytest.approx(1000)


@pytest.mark.parametrize("name", ["Period", "Total", "1"])
def test_an_element_may_have_a_name_that_the_workbook_uses(tmp_path, name):
    case = read_case(Path(__file__).with_name("farm_named_Period.xlsx"))
    for part in ("units", "lines", "renewables"):
        elements = getattr(case, part)
        case = replace(case, **{part: replace(elements, names=(name, *elements.names[1:]))})
    tables = tables_from_case(case)
    assert build_case(tables)[0].renewables.forecast[0, :2].tolist() == [50, 56.5]
    assert_opens_whole(tmp_path / "s.xlsx", tables, case, solve(case, Options(gap=0.01)))
    assert verify_schedule(case, tmp_path / "s.xlsx").audit.passed


def test_a_grid_too_wide_for_one_sheet_opens_again(paper, tmp_path, monkeypatch):
    monkeypatch.setattr(tabular, "MOST_COLUMNS", 21)
    assert_opens_whole(tmp_path / "s.xlsx", paper.tables, paper.case, paper.result)
    assert {"Flows (3)", "Case Demand (2)"} <= set(sheet_rows(tmp_path / "s.xlsx"))


def test_a_schedule_saved_in_format_1_still_opens():
    result = open_schedule(FORMAT_1).result
    assert result.status is Status.OPTIMAL and result.schedule.prices is not None
    assert result.total_cost == pytest.approx(9685.671, abs=0.005)


def test_a_schedule_of_format_1_is_still_that_of_a_case_that_now_has_emergency_limits():
    case = open_schedule(FORMAT_1).case
    lines = replace(case.lines, emergency_limit=2 * case.lines.limit)
    assert not verify_schedule(replace(case, lines=lines), FORMAT_1).notes
    assert verify_schedule(replace(case, lines=lines, n1_security=True), FORMAT_1).notes


def test_a_newer_format_is_refused(paper, tmp_path):
    with editing(paper.path, tmp_path / "s.xlsx") as sheets:
        set_item(sheets, "Schedule format version", 3)
    with pytest.raises(UserError, match="newer release"):
        open_schedule(tmp_path / "s.xlsx")


def test_an_edit_that_breaks_the_schedule_is_not_shown(paper, tmp_path):
    with editing(paper.path, tmp_path / "s.xlsx") as sheets:
        sheets["Output"][1][1] += 5
    with pytest.raises(UserError, match="fails the audit"):
        open_schedule(tmp_path / "s.xlsx")


def test_what_the_audit_cannot_prove_again_is_dropped_after_an_edit(paper, tmp_path):
    with editing(paper.path, tmp_path / "s.xlsx") as sheets:
        units = sheets["Case Units"]
        units[1][units[0].index("Max (MW)")] += 500
    result = open_schedule(tmp_path / "s.xlsx").result
    assert (result.status, result.lower_bound, result.schedule.prices) == ("feasible", None, None)


def test_saving_with_fifteen_digits_changes_nothing(paper, tmp_path):
    with editing(paper.path, tmp_path / "s.xlsx") as sheets:
        for row in (row for rows in sheets.values() for row in rows):
            row[:] = [float(f"{cell:.15g}") if isinstance(cell, float) else cell for cell in row]
    assert open_schedule(tmp_path / "s.xlsx").result.status is Status.OPTIMAL


def test_a_stop_shows_nothing_unaudited(paper):
    with pytest.raises(Interrupted):
        open_schedule(paper.path, stop=lambda: True)


@pytest.fixture(scope="module")
def exported(paper):
    return read_sheets(paper.path)


@settings(max_examples=50)
@given(st.data())
def test_damage_ends_in_a_message_or_in_an_audited_schedule(paper, exported, data):
    name = data.draw(st.sampled_from([name for name, rows in exported.items() if rows]))
    rows = [list(row) for row in exported[name]]
    row = rows[data.draw(st.integers(0, len(rows) - 1))]
    junk = st.sampled_from([None, "x", "#N/A", "inf", -1e30, 0.5, True])
    row[data.draw(st.integers(0, len(row) - 1))] = data.draw(junk)
    damaged = exported | {name: data.draw(st.sampled_from([rows] * 4 + [rows[1:], []]))}
    try:
        with mock.patch("rgd_desktop.files.schedule.sheets.read_sheets", return_value=damaged):
            result = open_schedule(paper.path).result
    except UserError as error:
        assert str(error)
    else:
        assert result.audit.passed and result.total_cost >= 9685.66
