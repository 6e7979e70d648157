"""Format 2: the new sheets, Changes, dates and default prices."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rgd_desktop.files.case import (
    build_case,
    read_case,
    tables_from_case,
    tables_to_rows,
    valid_case,
    write_case,
)
from rgd_desktop.files.case.day_clock import Day, read_moment
from rgd_desktop.files.case.prices import CURTAILMENT_SHARE, REALTIME_CURTAILMENT_SHARE
from rgd_desktop.files.problems import Problem, Severity
from rgd_desktop.files.schedule.hashes import case_hash
from rgd_desktop.files.schema import LINES, RENEWABLES, UNITS
from rgd_desktop.files.tables import make_table
from solver.data import size_limits
from solver.data.clock import DayClock
from tests.random_cases import ELEMENTS, random_real_day
from tests.small_tables import hourly_tables, series, two_bus_tables, with_rows


def told(tables, severity="error"):
    return {p.place: p.text for p in build_case(tables)[1] if p.severity == severity}


def periods_out(first, last, **day):
    row = ("Units", "G2", "In service", first, last, "no")
    case, _ = valid_case(with_rows(hourly_tables(**day), "Changes", row))
    return (np.flatnonzero(~case.commitment[1]) + 1).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_every_element_comes_back_from_a_workbook(tmp_path, seed):
    case = random_real_day(seed, always=ELEMENTS)
    case = replace(case, start=dt.datetime(2026, 3, 3, 6), time_zone="Asia/Shanghai")
    write_case(tables_from_case(replace(case, remedies=("Raised L1.",))), tmp_path / "case.xlsx")
    again = read_case(tmp_path / "case.xlsx")
    assert case_hash(again) == case_hash(case)
    assert again.remedies == ("Raised L1.",)


def test_a_later_row_wins_and_a_blank_means_what_it_does_in_the_column():
    tables = with_rows(
        hourly_tables(4).with_value(LINES, "L1", "limit", 90),
        "Changes",
        ("Lines", "L1", "Limit (MW)", 2, None, 50),
        ("line", "L1", "rating", 3, 3, None),
        ("Lines", "L1", "Emergency limit", None, 1, 120),
    )
    case, _ = valid_case(tables)
    assert case.by_period("lines", "limit").tolist() == [[90, 50, np.inf, 50]]
    assert case.by_period("lines", "emergency_limit").tolist() == [[120, 50, np.inf, 50]]


def test_an_element_that_changes_puts_in_service_is_in_the_case():
    tables = hourly_tables(3).with_value(UNITS, "G2", "in_service", "no")
    derated = with_rows(tables, "Changes", ("Units", "G2", "Max (MW)", 1, 1, 5))
    assert valid_case(derated)[0].units.names == ("G1",)
    case, _ = valid_case(with_rows(tables, "Changes", ("Units", "G2", "In service", 3, None, 1)))
    assert case.commitment[1].tolist() == [False, False, True]


def test_a_blank_reserve_cost_follows_the_cost_of_each_period():
    tables = with_rows(
        hourly_tables(3).with_value(UNITS, "G1", "reserve_up_cost", None),
        "Changes",
        ("Units", "G1", "Cost ($/MWh)", 2, 3, 50),
        ("Units", "G1", "Reserve up cost ($/MWh)", 3, 3, 7),
        ("Units", "G2", "Reserve up cost ($/MWh)", 1, 1, None),
    )
    prices = valid_case(tables)[0].by_period("units", "reserve_up_cost")
    assert prices.tolist() == [[1, 5, 7], [3, 0, 0]]


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (("Pumps", "G1", "Max (MW)", 1, 2, 5), "A2", "Enter one of: Units, Lines"),
        (("Units", "G9", "Max (MW)", 1, 2, 5), "B2", "Unknown unit: G9"),
        (("Units", "L1", "Max (MW)", 1, 2, 5), "B2", "Unknown unit: L1"),
        (("Units", "G1", "Max (kW)", 1, 2, 5), "C2", "These can change: Min (MW)"),
        (("Lines", "L1", "Reactance (pu)", 1, 2, 5), "C2", "These can change: Limit"),
        (("Units", "G1", "Max (MW)", 0, 2, 5), "D2", "periods 1 to 6"),
        (("Units", "G1", "Max (MW)", 1.5, 2, 5), "D2", "not a period"),
        (("Units", "G1", "Max (MW)", 1, 7, 5), "E2", "periods 1 to 6"),
        (("Units", "G1", "Max (MW)", 3, 2, 5), "E2", "before From"),
        (("Units", "G1", "Max (MW)", "10:00", None, 5), "D2", "outside the day"),
        (("Units", "G1", "Max (MW)", "noon", None, 5), "D2", "no period, time or date"),
        (("Units", "G1", "Max (MW)", "2026-03-03", None, 5), "D2", "Set Start"),
        (("Units", "G1", "Max (MW)", None, "3/4/2026", 5), "E2", "either way round"),
        (("Units", "G1", "Max (MW)", 1, 2, None), "F2", "is blank"),
        (("Units", "G1", "Max (MW)", 1, 2, -5), "F2", "above its Max"),
        (("Units", "G1", "In service", 1, 2, "maybe"), "F2", "yes or no"),
        (("Lines", "L1", "Limit (MW)", 1, 2, -1), "F2", "negative"),
    ],
)
def test_a_wrong_change_is_an_error_at_its_cell(row, cell, words):
    ((place, text),) = told(with_rows(hourly_tables(6), "Changes", row)).items()
    assert (place, words in text) == (f"Changes!{cell}", True), text


def test_other_new_sheets_have_their_errors_at_their_cells():
    tables = with_rows(two_bus_tables(), "Interfaces", ("Cut", "no limit", 10, None))
    lines = ("Cut", "L1", None), ("Cut", "L1", 2), ("Cut", "L9", 1), ("Gap", "L1", "x")
    tables = with_rows(tables, "Interface lines", *lines)
    tables = with_rows(tables, "Links", ("DC", 1, 7, 0, 5, None, None))
    tables = with_rows(tables, "Pins", ("Cap", "G1", 1, 1, 5), ("Output", "G1", 1, 1, None))
    assert set(told(tables.with_setting("Time zone", "Mars/Olympus"))) == {
        *(f"Interface lines!{cell}" for cell in ("B2", "B3", "B4", "A5", "C5")),
        *("Links!C2", "Pins!B2", "Pins!E3", "Settings!B14"),
    }


def test_too_many_changes_are_refused(monkeypatch):
    monkeypatch.setattr(size_limits, "MOST_CHANGES", 1)
    tables = with_rows(two_bus_tables(), "Changes", *[("Units", "G1", "Max", 1, 1, 9)] * 2)
    assert "2 changes, and the limit is 1" in told(tables)["Changes"]


@pytest.mark.parametrize(
    ("first", "last", "start", "out"),
    [
        ("08:00", "16:00", None, range(9, 17)),
        ("08:30", "09:10", None, [9, 10]),
        ("08:00", "08:00", None, [9]),
        ("22:00", "02:00", None, [23, 24]),
        ("22:00", "02:00", "06:00", range(17, 21)),
        (None, "24:00", None, range(1, 25)),
        (3, "04:00", None, [3, 4]),
        ("2026-03-02 20:00", "2026-03-03 02:00", "2026-03-03", [1, 2]),
        ("2026-03-03 22:00", "2026-03-09", "2026-03-03", [23, 24]),
        ("2026-03-01", "2026-03-03", "2026-03-03 06:00", range(1, 19)),
        ("2026-03-01", None, "2026-03-03", range(1, 25)),
        (None, "2026-03-02", "2026-03-03", []),
        ("2026-03-04", None, "2026-03-03", []),
        ("2026-03-02 20:00", "2026-03-03 00:00", "2026-03-03", []),
    ],
)
def test_clock_times_and_dates_as_ends(first, last, start, out):
    assert periods_out(first, last, start=start) == list(out)


def test_ends_on_the_days_of_a_clock_change():
    spring = {"periods": 23, "start": "2026-03-29", "zone": "Europe/Berlin"}
    autumn = {"periods": 25, "start": "2026-10-25", "zone": "Europe/Berlin"}
    assert periods_out("01:00", "05:00", **spring) == [2, 3, 4]
    assert periods_out("01:00", "05:00", **autumn) == [2, 3, 4, 5, 6]
    assert periods_out("2026-10-25 02:00+01:00", "2026-10-25T02:00Z", **autumn) == [4]
    assert "it has 23 hours" in str(told(hourly_tables(**spring | {"periods": 24}), "warning"))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    start=st.sampled_from([(3, 28, 6), (3, 29, 0), (10, 24, 22), (10, 25, 0), (7, 1, 0)]),
    hours=st.sampled_from([0.25, 1.0]),
    ends=st.tuples(st.integers(0, 22), st.integers(0, 22)).map(sorted),
    like=st.sampled_from([1.0, dt.time(), dt.date.min]),
)
def test_an_end_that_is_written_is_read_back_as_the_same_period(start, hours, ends, like):
    day = Day(DayClock(dt.datetime(2026, *start), "Europe/Berlin"), hours, 23)
    cells = (day.edge_cell(end + side, like, ending=bool(side)) for side, end in enumerate(ends))
    assert day.span(*map(read_moment, cells)) == tuple(ends)


@pytest.mark.parametrize(
    ("labels", "start", "zone"),
    [
        (["2026-03-03 06:00", "2026-03-03 07:00"], "2026-03-03 06:00", ""),
        (["2026-03-03T00:00+08:00", "2026-03-03T01:00+08:00"], "2026-03-03 00:00", "Etc/GMT-8"),
        (["2026-03-03 12:00", "2026-03-04 00:00"], "2026-03-03 00:00", ""),
        (["06:00", "07:00"], "1900-01-01 06:00", ""),
    ],
)
def test_the_labels_date_the_case(labels, start, zone):
    tables = two_bus_tables()
    tables = tables.with_table(tables["Demand"].with_column("Period", labels))
    case, _ = valid_case(tables)
    assert (case.start, case.time_zone) == (dt.datetime.fromisoformat(start), zone)
    assert "but the first period is" in told(tables.with_setting("Start", "03:00"))["Settings!B13"]


def test_a_farm_with_no_curtailment_price_gets_the_defaults_and_is_named():
    tables = two_bus_tables()
    assert valid_case(tables)[0].renewables.curtailment_price.tolist() == [0]
    for key in ("planned_curtailment_cost", "realtime_curtailment_cost"):
        tables = tables.with_value(RENEWABLES, "W1", key, None)
    farms = valid_case(tables)[0].renewables
    # Two units of one size, at $10 and $30.
    assert farms.curtailment_price == pytest.approx([20 * CURTAILMENT_SHARE])
    assert farms.realtime_curtailment_price == pytest.approx([20 * REALTIME_CURTAILMENT_SHARE])
    assert "No curtailment price is given for W1" in str(told(tables, "warning"))
    free, _ = valid_case(tables.with_value(RENEWABLES, "W1", "curtailment_price", 0))
    assert valid_case(tables_from_case(free))[0].renewables.curtailment_price.tolist() == [0]


def test_a_workbook_keeps_version_1_until_it_needs_2():
    old = two_bus_tables().with_setting("Format version", 1)
    new = old.with_value(UNITS, "G1", "must_run", "yes")
    assert [tables_to_rows(tables)["Settings"][1][1] for tables in (old, new)] == [1, 2]


def test_a_hash_of_version_1_notices_what_format_2_adds():
    tables = two_bus_tables()
    saved = case_hash(valid_case(tables)[0], like="")
    dated, secure = (
        tables.with_setting("Start", "2026-03-03"),
        tables.with_setting("N-1 security", 1),
    )
    assert case_hash(valid_case(dated)[0], like=saved) == saved
    for changed in (secure, tables.with_value(UNITS, "G1", "startup_limit", 5)):
        assert case_hash(valid_case(changed)[0], like=saved) != saved


def test_a_band_setting_with_no_effect_is_a_warning():
    tables = two_bus_tables().with_setting("Band (%)", 30)
    assert not told(tables, "warning")
    tables = tables.with_table(series("Lower", W1=[0, 0])).with_table(series("Upper", W1=[50, 50]))
    assert "no effect" in told(tables, "warning")["Settings!B8"]


def test_a_commitment_that_breaks_a_units_rules_is_a_warning_at_its_cell():
    tables = hourly_tables(4).with_table(series("Commitment", G1=[1, 1, 0, 1], G2=[0, 1, 0, 0]))
    tables = tables.with_value(UNITS, "G1", "must_run", "yes").with_value(UNITS, "G2", "min_up", 3)
    warnings = told(tables, "warning")
    assert set(warnings) == {"Commitment!B4", "Commitment!C4"}
    assert "G2 stops 2 h before its Min up" in warnings["Commitment!C4"]


def test_a_pinned_cap_limits_nothing_above_the_band_and_needs_leave_below_the_forecast():
    tables = with_rows(two_bus_tables(), "Pins", ("Cap", "W1", None, None, 30))
    assert "below its Forecast in period 2" in told(tables, "warning")["Pins!E2"]
    case, _ = valid_case(tables.with_setting("Curtail below forecast", "yes"))
    assert case.pinned("caps").tolist() == [[24, 30]]


def test_a_note_on_loading_ends_with_its_cause():
    def left(tables):
        return [note.cause for note in tables.notes]

    tables = two_bus_tables().with_notes(
        Problem(Severity.WARNING, cause, **place)
        for cause, place in (
            ("old", {"table": "Commitment"}),
            ("band", {"table": "Forecast", "about": ("Lower",)}),
            ("cell", {"table": "Units", "row": 1, "column": 3}),
            ("file", {"sheet": "Mine"}),
        )
    )
    assert left(tables.with_value(UNITS, "G2", "cost", 1)) == ["old", "band", "cell", "file"]
    assert "cell" not in left(tables.with_value(UNITS, "G2", "maximum", 1))
    assert tables.with_table(tables[UNITS].without_rows([0])).notes[2].row == 0
    assert "old" not in left(tables.with_series("Commitment", ["G1"], [[1, 1]]))
    assert "band" not in left(tables.with_table(series("Lower", W1=[0, 0])))
    assert left(tables.with_table(make_table("Buses")).without_file_notes()) == ["old", "band"]
