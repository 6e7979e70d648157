import csv
import zipfile
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from rgd_desktop.files.case import tables_from_case
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schedule import (
    open_schedule,
    write_all_farm_caps,
    write_farm_caps,
    write_schedule,
    write_schedule_csv,
)
from solver.data.result import Options
from solver.errors import UserError
from solver.solve import solve
from tests.builders import make_case, make_farms, make_units
from tests.workbooks import sheet_rows, values

PAPER_CAPS = [195, 200, 175]


def renamed(case, names):
    return replace(case, renewables=replace(case.renewables, names=names))


def test_the_workbook_holds_the_papers_answer(paper):
    sheets = sheet_rows(paper.path)
    summary = dict(sheets["Summary"])
    assert (summary["Item"], summary["Status"], summary["Audit"]) == ("Value", "optimal", "passed")
    assert summary["Total cost"] == pytest.approx(9685.671, abs=0.005)
    assert summary["Lower bound"] <= summary["Total cost"] and summary["Gap"] <= 1e-6
    assert sheets["Caps"][0] == ["Period", *paper.case.renewables.names]
    assert values(sheets["Caps"])[:, 0] == pytest.approx(PAPER_CAPS, abs=0.1)
    top = values(sheets["Caps"]) + values(sheets["Curtailment"])
    assert top == pytest.approx(paper.case.renewables.upper)
    assert summary["Planned curtailment (MWh)"] == pytest.approx(
        values(sheets["Curtailment"]).sum()
    )
    supply = values(sheets["Output"]).sum() + values(sheets["Scheduled renewables"]).sum()
    assert supply == pytest.approx(900.09, abs=0.01)


def test_numbers_keep_their_precision_and_show_one_decimal(paper):
    sheet = openpyxl.load_workbook(paper.path)["Output"]
    assert np.array_equal(values(list(sheet.values)), paper.result.schedule.plan.output)
    assert sheet["B2"].number_format == "#,##0.0"


def test_the_charts_are_native_and_read_the_sheets(paper):
    with zipfile.ZipFile(paper.path) as book:
        charts = [book.read(name) for name in sorted(book.namelist()) if "charts/chart" in name]
    assert len(charts) == 5 and b"'Curtailment'!$D$2" in charts[1]


def test_names_that_look_like_formulas_stay_names(paper, tmp_path):
    case, path = renamed(paper.case, ("=1+1", "<b>", "007")), tmp_path / "s.xlsx"
    write_schedule(path, tables_from_case(case), case, paper.result)
    book = openpyxl.load_workbook(path)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert open_schedule(path).case.renewables.names == ("=1+1", "<b>", "007")


def test_only_an_audited_schedule_is_written(paper, tmp_path):
    unfinished = replace(paper.result.audit, complete=False)
    for changes in ({"schedule": None}, {"audit": None}, {"audit": unfinished}):
        result = replace(paper.result, **changes)
        with pytest.raises(UserError):
            write_schedule(tmp_path / "s.xlsx", paper.tables, paper.case, result)
        with pytest.raises(UserError):
            write_schedule_csv(tmp_path / "csv", paper.tables, paper.case, result)
        with pytest.raises(UserError):
            write_farm_caps(tmp_path / "f.xlsx", paper.case, result, 0)
    assert not list(tmp_path.iterdir())


def test_csv_files_hold_the_same_numbers(paper, tmp_path):
    sheets = sheet_rows(paper.path)
    paths = write_schedule_csv(tmp_path / "new" / "folder", paper.tables, paper.case, paper.result)
    assert {path.stem for path in paths} <= set(sheets)
    for path in (path for path in paths if path.stem in ("Caps", "Output", "Flows", "Prices")):
        rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        assert rows[0] == sheets[path.stem][0]
        assert np.array_equal(values(rows), values(sheets[path.stem]))


def test_csv_files_never_go_into_the_folder_that_is_the_case(paper, tmp_path):
    with pytest.raises(UserError, match="case's own files"):
        write_schedule_csv(tmp_path, paper.tables, paper.case, paper.result, source=tmp_path)


def test_each_owner_sees_only_their_own_farm(paper, tmp_path):
    names = ("../North:1", "..?north*1", "Southern")
    paths = write_all_farm_caps(tmp_path, renamed(paper.case, names), paper.result)
    assert sorted(tmp_path.iterdir()) == sorted(paths) and len(paths) == 3
    for name, cap, path in zip(names, PAPER_CAPS, paths, strict=True):
        sheets = sheet_rows(path)
        assert sheets["Caps"][1][:2] == [1, pytest.approx(cap, abs=0.1)]
        with zipfile.ZipFile(path) as book:
            text = b"".join(map(book.read, book.namelist())).decode()
        assert [other for other in names if other in text] == [name]
        assert "9685" not in text and list(sheets) == ["Caps", "Summary"]


def exported_day(path, periods, **changes):
    """A farm on one bus, with 50 ± 20 MW in each period."""
    farms = make_farms(*([[mw] * periods] for mw in (50, 30, 70)))
    units = replace(make_units([200], [10]), no_load_cost=np.array([7.0]))
    case = replace(make_case(units, [[100] * periods], farms), **changes)
    result = replace(solve(case, Options(gap=0.01)), caps_settled=False)
    write_schedule(path, tables_from_case(case), case, result)
    return case, result


def test_the_summary_has_the_remedies_the_full_cost_and_whether_the_caps_settled(tmp_path):
    remedies = ("Lower the demand by 701 MWh.", "Raise L1 by 5 MW.")
    case, result = exported_day(tmp_path / "s.xlsx", 2, remedies=remedies)
    summary = dict(sheet_rows(tmp_path / "s.xlsx")["Summary"])
    assert (summary["Remedy applied 1"], summary["Remedy applied 2"]) == remedies
    assert summary["Full cost, with starts and no-load"] == pytest.approx(result.total_cost + 14)
    assert summary["Caps settled"].startswith("no")
    # Half of the outcomes lie evenly from 50 to 70 MW, so a cap c MW below 70 cuts c² / 80.
    cut = 70 - result.schedule.plan.caps
    assert summary["Expected curtailment (MWh)"] == pytest.approx((cut**2 / 80).sum())
    doubt = Problem(Severity.WARNING, "The Forecast is still that of the day before.")
    tables = tables_from_case(case).with_notes((doubt,))
    write_schedule_csv(tmp_path, tables, case, result)
    text = (tmp_path / "Summary.csv").read_text(encoding="utf-8-sig")
    assert remedies[0] in text
    assert f"Warning on loading 1,{doubt.cause}" in text
    write_schedule(tmp_path / "s.xlsx", tables, case, result)
    opened = open_schedule(tmp_path / "s.xlsx").result
    assert (opened.remedies, opened.caps_settled) == (remedies, False)


def test_the_clock_times_are_right_when_the_clock_goes_back(tmp_path):
    start, path = datetime(2026, 10, 25, 1), tmp_path / "s.xlsx"
    case, result = exported_day(path, 3, start=start, time_zone="Europe/Berlin", name="N & S")
    book = openpyxl.load_workbook(path)
    begins = ["2026-10-25 01:00+02:00", "2026-10-25 02:00+02:00", "2026-10-25 02:00+01:00"]
    assert [row[1] for row in book["Periods"].values] == ["From", *begins]
    period = book["Caps"]["A4"]
    assert (period.value, period.number_format) == (3, '0"  02:00 CET–03:00 CET"')
    assert (
        "Sunday 2026-10-25 from 01:00, Europe/Berlin · N && S" in book["Caps"].oddHeader.left.text
    )
    assert open_schedule(path).result.status == "optimal"
    [file] = write_all_farm_caps(tmp_path, case, result, dated=True)
    assert file.name == "Caps W1 2026-10-25.xlsx"
    assert [row[-2] for row in sheet_rows(file)["Caps"]] == ["From", *begins]


def test_what_is_only_for_looking_up_prints_one_page(paper):
    book = openpyxl.load_workbook(paper.path)
    assert not book["Output"].print_area and "MW" in book["Output"].oddHeader.left.text
    assert book["Flows"].print_area and "first page" in book["Flows"].oddFooter.left.text


def test_csv_files_of_an_earlier_export_do_not_stay_among_the_new(paper, tmp_path):
    for name in ("Summary.csv", "Link flows.csv", "My notes.csv"):
        (tmp_path / name).write_text("old")
    paths = write_schedule_csv(tmp_path, paper.tables, paper.case, paper.result)
    assert set(tmp_path.iterdir()) == {*paths, tmp_path / "My notes.csv"}
