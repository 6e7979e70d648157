from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import rgd_desktop as rgd
from rgd_desktop.files.schedule import verify_schedule
from rgd_desktop.files.sheets import read_sheets
from solver.errors import UserError
from tests.builders import make_case, make_farms, make_units
from tests.workbooks import editing, save_rows, set_item

HERE = Path(__file__).parent
CASE = make_case(
    make_units([200, 50], [10, 99]),
    [[100, 120]],
    make_farms([[50, 50]], [[30, 30]], [[70, 70]]),
)


@pytest.fixture
def sheets():
    """A schedule as another program might write it, with the farm capped at 60 MW.

    Energy costs 10 × (50 + 70). Each hour adds 20 + 10 for reserves, 0.1 × 10² for the cap, and
    20 to regulate up on the worst day.
    """
    farm = {"Caps": 60, "Curtailment": 10, "Scheduled renewables": 50, "Worst case": 30}
    unit = {
        "Output": (50, 70),
        "Reserve up": (20, 20),
        "Reserve down": (10, 10),
        "Commitment": (1, 1),
    }
    return {
        "Summary": [["Item", "Value"], ["Total cost", 1320], ["Lower bound", 1188], ["Gap", 0.1]],
        **{name: [["Period", "W1"], [1, mw], [2, mw]] for name, mw in farm.items()},
        **{
            name: [
                ["Period", "G1", "G2"],
                *([t, mw, name == "Commitment"] for t, mw in enumerate(day, 1)),
            ]
            for name, day in unit.items()
        },
    }


@pytest.fixture
def audit(sheets, tmp_path):
    def run(case=CASE, **choices):
        return verify_schedule(case, save_rows(tmp_path / "s.xlsx", sheets), **choices).audit

    return run


def test_a_schedule_worked_on_paper_passes(audit):
    report = audit()
    assert report.passed and report.cost_at_least == pytest.approx(1320, abs=0.01)


def test_harmless_edits_change_nothing(sheets, audit):
    del sheets["Output"]
    sheets["OUTPUT "] = [
        ["Tuesday"],
        [],
        [None, "period", "G2", " G1", "Total", "Note"],
        [None, 2, 0, "70,0", 70, "peak"],
        [None, 1, 0, 50, 50],
        [None, "Total", 0, 120],
    ]
    sheets["My notes"] = [["anything"]]
    set_item(sheets, "Gap", "10%")
    assert audit().passed


@pytest.mark.parametrize(
    ("sheet", "row", "value", "words"),
    [
        ("Output", 2, 75, "period 2, the grid has 5.000 MW more supply"),
        ("Reserve up", 1, 19, "no re-dispatch"),
        ("Caps", 1, 71, "above the top of its band"),
        ("Curtailment", 1, 0, "Curtailment!B2 (W1) shows 0, but the schedule gives 10"),
        ("Worst case", 1, 20, "W1"),
        ("Summary", 1, 1310, "understated"),
        ("Summary", 2, 1400, "lower bound"),
        ("Summary", 3, 0.001, "gap is shown as"),
    ],
)
def test_a_wrong_number_is_a_fault(sheets, audit, sheet, row, value, words):
    sheets[sheet][row][1] = value
    assert any(words in fault for fault in audit().faults)


def test_every_unreadable_cell_is_named(sheets, audit):
    sheets["Output"][2][1], sheets["Caps"][1][1] = None, "high"
    sheets["Reserve up"][0][2] = "G9"
    sheets["Commitment"][1][1] = 0.5
    del sheets["Worst case"]
    with pytest.raises(UserError) as raised:
        audit()
    for place in ("Output!B3", "Caps!B2", "no column for G2", "Worst case", "neither 1 nor 0"):
        assert place in str(raised.value)


def test_a_schedule_of_another_day_is_refused(sheets, audit):
    sheets["Output"].append([3, 70, 0])
    with pytest.raises(UserError, match="3 periods, and the case has 2"):
        audit()


def test_the_commitment_is_the_schedules_only_where_the_case_leaves_it_open(sheets, audit):
    for row in sheets["Commitment"][1:]:
        row[2] = 0
    assert "commitment of unit G2" in audit().faults[0]
    assert audit(any_commitment=True).passed
    assert audit(replace(CASE, commitment=np.array([[True, True], [False, False]]))).passed


def test_our_own_workbook_has_its_details_checked_too(paper, tmp_path):
    assert verify_schedule(paper.case, paper.path).audit.passed
    with editing(paper.path, tmp_path / "s.xlsx") as sheets:
        sheets["Flows"][1][3] += 1
    assert "flow shown" in verify_schedule(paper.case, tmp_path / "s.xlsx").audit.faults[0]


def test_a_changed_case_is_pointed_out(paper):
    assert not verify_schedule(paper.case, paper.path).notes
    verdict = verify_schedule(replace(paper.case, curtailment_step=9.0), paper.path)
    assert "differs from the one that was solved" in verdict.notes[0]


def test_a_commitment_of_the_schedules_own_keeps_must_run_and_min_up(sheets, audit):
    sheets["Commitment"][2][2] = 0

    def faults(**values):
        case = replace(CASE, units=replace(CASE.units, **values))
        return " ".join(audit(case, any_commitment=True).faults)

    assert "period 2, unit G2 must run, but is off" in faults(must_run=np.array([False, True]))
    started = {"initial_output": np.zeros(2), "min_up": np.full(2, 3.0)}
    assert "G2 stops 2.000 h before its Min up" in faults(**started)


def test_a_microgrid_priced_in_won_gets_one_verdict(tmp_path):
    case = rgd.read_case(HERE / "microgrid_won.xlsx")
    rgd.write_schedule(tmp_path / "s.xlsx", case, rgd.solve(case))
    assert rgd.verify(case, tmp_path / "s.xlsx").passed
    assert rgd.read_schedule(tmp_path / "s.xlsx")[1].status == "optimal"


@pytest.mark.parametrize(
    ("name", "words"),
    [("flows_blank_margin", "wrong by 500.000 MW"), ("gap0", "changed after the export")],
)
def test_a_tampered_export_fails(name, words):
    case = rgd.read_case(HERE.parents[1] / "cases" / "small_03.xlsx")
    assert words in " ".join(rgd.verify(case, HERE / f"tampered_{name}.xlsx").faults)


def test_an_export_of_the_first_release_passes(paper):
    assert verify_schedule(paper.case, HERE / "format_1.xlsx").audit.passed


def verify_rows(case, sheets):
    with mock.patch("rgd_desktop.files.schedule.sheets.read_sheets", return_value=sheets):
        return verify_schedule(case, Path("edited.xlsx"))


def test_only_what_the_solve_alone_knows_is_left_unchecked(paper):
    assert verify_schedule(paper.case, paper.path).unchecked == (
        "Summary: Lower bound, Gap asked for, Caps settled, Time limit (s), Solve time (s), "
        "Iterations",
        "Prices",
        "Cap reasons",
        "Iterations",
    )


def test_any_edited_figure_fails_or_is_named(paper):
    exported, rng = read_sheets(paper.path), np.random.default_rng(0)
    for name, rows in exported.items():
        places = [
            (line, column)
            for line, row in enumerate(rows[1:], 1)
            for column, cell in enumerate(row[1:], 1)
            if isinstance(cell, int | float) and row[0] not in ("Gap", "Schedule format version")
        ]
        for line, column in rng.permutation(places)[
            : 0 if "Case" in name else 40 if name == "Summary" else 1
        ]:
            edited = [list(row) for row in rows]
            edited[line][column] += 3
            try:
                verdict = verify_rows(paper.case, exported | {name: edited})
            except UserError:
                continue
            place = rows[line][0] if name == "Summary" else name
            assert verdict.audit.faults or place in " ".join(verdict.unchecked), (name, rows[line])


def test_what_is_missing_or_added_turns_no_other_check_off(paper):
    sheets = {name: [list(row) for row in rows] for name, rows in read_sheets(paper.path).items()}
    del sheets["Worst-case flows"]
    sheets["Totals"][0].append("My total")
    sheets["Totals"][1].append(7)
    sheets["Case Demand"][1][1] += 1
    sheets["Notes"] = [["Saving", 12]]
    verdict = verify_rows(paper.case, sheets)
    assert verdict.audit.passed
    for place in ("Worst-case regulation cost", "My total", "Case Demand", "Notes"):
        assert place in " ".join(verdict.unchecked)
    set_item(sheets, "Margin of the proof", None)
    set_item(sheets, "Reserve cost", 1)
    assert "reserve cost is shown as $1.00" in verify_rows(paper.case, sheets).audit.faults[0]
    set_item(sheets, "Total cost", "inf")
    assert "not a number" in verify_rows(paper.case, sheets).audit.faults[0]
