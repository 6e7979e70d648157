"""Next day and re-plan, from plans that are written out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from rgd_desktop.document.next_day import next_day
from rgd_desktop.document.pinning import replanned
from rgd_desktop.files.case import read_tables, valid_case
from rgd_desktop.files.schema import LINES, UNITS
from rgd_desktop.files.tables import make_table
from rgd_desktop.locations import sample_path
from solver.data.schedule import Plan
from solver.errors import UserError
from tests.small_tables import hourly_tables, series, with_rows

STORE = {"Storage": "S", "Bus": 1, "Energy (MWh)": 90, "Initial energy (MWh)": 10}
STORE |= {"Charge limit (MW)": 9, "Discharge limit (MW)": 9, "Charge efficiency (%)": 50}


def plan_of(case):
    """Each unit that is on gives the period's number, and each store charges at 2 MW."""
    output = case.commitment * np.arange(1.0, case.periods + 1)
    charging = np.full((len(case.storage), case.periods), -2.0)
    farms = case.renewables
    return Plan(
        commitment=case.commitment,
        output=output,
        reserve_up=0 * output,
        reserve_down=0 * output,
        caps=farms.upper,
        scheduled_renewables=farms.forecast,
        storage_output=charging,
        storage_reserve_up=0 * charging,
        storage_reserve_down=0 * charging,
    )


def following(tables, *files, make=next_day, **more):
    case, _ = valid_case(tables)
    tables = make(tables, case, plan_of(case), profiles=list(files) or None, **more)
    case, problems = valid_case(tables)
    return tables, case, "\n".join(p.cause for p in problems if p.severity == "warning")


def wind_file(path, day, value, hours=range(24)):
    path.write_text("Time,W1\n" + "".join(f"{day} {h:02}:00,{value + h}\n" for h in hours))
    return path


def test_the_state_is_carried_over():
    tables = hourly_tables(start="2026-03-03").with_table(make_table("Storage", [STORE]))
    tables = tables.with_table(series("Commitment", G1=[1] * 24, G2=[1] * 19 + [0] * 5))
    tables = tables.with_value(UNITS, "G1", "initial_output", 50)
    tables, case, warnings = following(tables.with_value(UNITS, "G1", "initial_hours", 3))
    assert str(case.start) == "2026-03-04 00:00:00"
    assert case.units.initial_output.tolist() == [24, 0]
    assert case.units.initial_hours.tolist() == [27, 5]
    assert (case.storage.initial_energy[0], case.storage.final_energy[0]) == (10 + 24, 10)
    for name in ("Demand", "Forecast", "Commitment"):
        assert f"The {name} is still that of the day before" in warnings


def test_a_unit_that_is_on_at_no_output_is_not_taken_for_off():
    tables = hourly_tables()
    case, _ = valid_case(tables)
    plan = replace(plan_of(case), output=np.zeros((2, 24)))
    assert valid_case(next_day(tables, case, plan))[0].units.initial_output.all()


@pytest.mark.parametrize(
    ("first", "last", "tomorrow", "day_after"),
    [
        (9, 24, 0, 0),
        (20, None, 24, 24),
        ("22:00", "02:00", 2, 0),
        ("2026-03-03 21:00", "2026-03-05 03:00", 24, 3),
        ("2026-03-05", "2026-03-05", 0, 24),
        (20, "2026-03-04 05:00", 5, 0),
    ],
)
def test_outages_go_on_or_end(first, last, tomorrow, day_after):
    outage = ("Lines", "L1", "In service", first, last, "no")
    tables = with_rows(hourly_tables(start="2026-03-03"), "Changes", outage)
    tables = with_rows(tables, "Pins", ("Caps", "W1", 3, None, 21))
    for hours in (tomorrow, day_after):
        tables, case, _ = following(tables)
        assert case.by_period("lines", "in_service")[0].tolist() == [h >= hours for h in range(24)]
        assert not case.pins


@pytest.mark.parametrize(
    ("eve", "demand"), [("2026-03-28", [101, 102, 104, 105]), ("2026-10-24", [101, 102, 103, 103])]
)
def test_a_clock_change_drops_or_repeats_an_hour(eve, demand):
    tables, case, _ = following(hourly_tables(start=eve, zone="Europe/Berlin"))
    assert case.periods == (23 if "-03-" in eve else 25)
    assert case.demand[1, :4].tolist() == demand
    _, after, _ = following(tables)
    assert (after.periods, after.demand[1, -1], after.start.hour) == (24, 124, 0)
    assert after.units.initial_output[0] == case.periods


def test_the_files_are_remembered_and_found_under_the_next_date(tmp_path):
    files = [wind_file(tmp_path / f"wind 2026-03-0{d}.csv", f"2026-03-0{d}", d) for d in (4, 5)]
    tables, case, warnings = following(hourly_tables(start="2026-03-03"), files[0])
    assert case.renewables.forecast[0, 0] == 4
    assert "Demand is still" in warnings
    assert "Forecast is still" not in warnings
    tables, case, _ = following(tables)
    assert (case.start.day, case.renewables.forecast[0, 0]) == (5, 5)
    _, case, warnings = following(tables)
    assert (case.start.day, case.renewables.forecast[0, 0]) == (6, 5)
    assert "were not loaded" in warnings
    with pytest.raises(UserError, match=r"2026-03-0[46]"):
        following(tables, files[0])


def test_the_outage_sample_finds_its_next_two_days():
    tables = read_tables(sample_path("ieee118_outages"))
    for day, wind in ((4, 67), (5, 1295)):
        tables, case, warnings = following(tables)
        assert (case.start.day, round(case.renewables.forecast[:, 0].sum())) == (day, wind)
        assert case.renewables.lower == pytest.approx(0.75 * case.renewables.forecast, abs=0.1)
        assert "day before" not in warnings


def test_a_new_forecast_gets_the_fitted_band(tmp_path):
    tables = hourly_tables(start="2026-03-03").with_series("Lower", ["W1"], [[17] * 24])
    tables = tables.with_series("Upper", ["W1"], [[25] * 24])
    tables = with_rows(tables, "Band model", ("W1", 0, 3, 5), ("W1", 100, 3, 5))
    _, case, _ = following(tables, wind_file(tmp_path / "wind.csv", "2026-03-04", 50))
    assert (case.renewables.lower[0, 0], case.renewables.upper[0, 0]) == (47, 55)


def test_a_remedy_stays_on_record_while_its_values_do(tmp_path):
    tables = hourly_tables(start="2026-03-03")
    tables = tables.with_value(LINES, "L1", "limit", 500).with_remedy("Raised L1.", tables)
    tables = tables.with_series("Forecast", ["W1"], [[9] * 24]).with_remedy("Less wind.", tables)
    assert following(tables)[1].remedies == ("Raised L1.", "Less wind.")
    _, case, warnings = following(tables, wind_file(tmp_path / "wind.csv", "2026-03-04", 50))
    assert case.remedies == ("Raised L1.",)
    assert "Remedies from the day before" in warnings


@pytest.mark.parametrize("hours", [range(24), range(10, 24), range(12, 24)])
def test_a_replan_pins_the_past_and_takes_the_new_forecast_after_it(tmp_path, hours):
    tables = hourly_tables(start="2026-03-03").with_table(make_table("Storage", [STORE]))
    file = wind_file(tmp_path / "wind.csv", "2026-03-03", 30, hours)
    _, case, _ = following(tables, file, make=replanned, first=12)
    assert case.renewables.forecast[0].tolist() == [20] * 12 + list(range(42, 54))
    assert case.demand[1].tolist() == list(range(101, 125))
    for name, past in (
        ("output", range(1, 13)),
        ("caps", [24] * 12),
        ("storage_output", [-2] * 12),
    ):
        np.testing.assert_array_equal(case.pinned(name)[0], [*past, *[np.nan] * 12])


@pytest.mark.parametrize(
    ("day", "hours"),
    [("2026-03-03", range(14, 24)), ("2026-03-03", range(20)), ("2026-03-04", range(24))],
)
def test_a_replan_refuses_series_for_other_times(tmp_path, day, hours):
    file = wind_file(tmp_path / "wind.csv", day, 30, hours)
    with pytest.raises(UserError):
        following(hourly_tables(start="2026-03-03"), file, make=replanned, first=12)


def test_hourly_offers_come_with_a_replan_and_lapse_with_the_day(tmp_path):
    offers = tmp_path / "offers.csv"
    offers.write_text("Period,G1\n1,11\n2,12\n3,13\n")
    tables, case, _ = following(hourly_tables(3), offers, make=replanned, first=1)
    assert case.by_period("units", "cost")[0].tolist() == [10, 12, 13]
    _, case, warnings = following(tables)
    assert (case.changes, "now do not: G1 (Cost)" in warnings) == ((), True)
    assert "now do not" not in following(tables, offers)[2]
