"""The reasons for a schedule, on cases small enough to work out on paper."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from rgd_desktop.reporting.figures import cautions
from rgd_desktop.reporting.why.calls import call_table
from rgd_desktop.reporting.why.outages import outage_table, unsecured_table
from rgd_desktop.reporting.why.reasons import reasons_for
from solver.data.case import Change, Pin
from solver.data.result import Options
from solver.data.schedule import Call
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.views.examples import ring_case, unlike_numbers


def rows(table):
    return [[column.shown(k) for column in table.columns] for k in range(len(table.places))]


def windy(lines, minimum=0.0, **settings):
    """A farm of 80 to 120 MW at bus 1, and a $30 unit with 150 MW of demand at bus 2."""
    farms = make_farms([[100]], [[80]], [[120]], planned_curtailment_cost=0.01)
    units = make_units([200], [30], bus=1, minimum=minimum)
    return make_case(units, [[0], [150]], farms, lines, curtail_below_forecast=True, **settings)


def reason(case, **changes):
    schedule = solve(case, Options(gap=1e-7)).schedule
    return reasons_for(case, replace(schedule, **changes)).caps[0, 0]


def test_a_cap_behind_a_full_line_names_it_and_its_price():
    found = reason(windy(make_lines([1], [0], limit=60.0)))
    assert found.sentence.startswith("Line L1 (1 → 2) is at its limit of 60.0 MW. Each MW from")
    assert "adds 1.00 MW" in found.sentence
    # One more MW spares $30 of fuel, and the last of 60 MW curtailed at 2 × 0.01 × 60.
    assert float(found.sentence.split("$")[-1][:-1]) == pytest.approx(31.2, abs=0.05)


def test_a_cap_for_n1_security_names_the_loss():
    lines = replace(make_lines([0, 0], [1, 1], limit=200.0), emergency_limit=np.array([70.0, 90]))
    found = reason(windy(lines, n1_security=True))
    assert found.cause == "Outage"
    assert found.sentence.startswith("If L2 (1–2) is lost, line L1 (1 → 2) reaches its emergency")


def test_a_surplus_a_pin_and_the_cost_of_reserve_are_told_apart():
    lines = make_lines([0], [1])
    assert "can take 50.0 MW of renewables" in reason(windy(lines, minimum=100.0)).sentence
    assert reason(windy(lines, pins=(Pin("caps", "W1", 0, 0, 90.0),))).cause == "Pin"
    assert reason(windy(lines)).cause == "Reserve"
    assert reason(windy(lines), shadow_prices=None).cause == "Not known"


def test_a_farm_that_relieves_a_full_line_is_not_blamed_for_it():
    farms = make_farms([[20]], [[10]], [[30]], bus=1, planned_curtailment_cost=0.01)
    units = make_units([200, 200], [10, 30], bus=[0, 1])
    case = make_case(units, [[50], [150]], farms, make_lines([0], [1], limit=60.0))
    assert reason(case).cause == "Reserve"


def test_outages_are_listed_as_they_stand_after_later_changes():
    changes = (
        Change("units", "G1", "maximum", 0, 3, 50.0),
        Change("units", "G1", "maximum", 1, 2, 80.0),
        Change("units", "G1", "cost", 0, 3, 1.0),
        Change("lines", "L2", "in_service", 2, 3, 0.0),
    )
    case = replace(ring_case(), changes=changes, start=datetime(2026, 3, 3, 6))
    usually = f"usually {case.units.maximum[0]:.1f} MW"
    assert rows(outage_table(case)) == [
        ["Line L2 (2–3)", "Out of service", "3–4 (07:00–08:00)"],
        ["Unit G1", f"Max 50.0 MW, {usually}", "1 (06:00–06:30), 4 (07:30–08:00)"],
        ["Unit G1", f"Max 80.0 MW, {usually}", "2–3 (06:30–07:30)"],
    ]


def test_while_a_ring_is_open_every_other_loss_would_split_it():
    case = ring_case(buses=3)
    case = replace(
        case,
        n1_security=True,
        lines=replace(case.lines, contingency=np.array([True, True, False])),
        changes=(Change("lines", "L1", "in_service", 1, 2, 0.0),),
    )
    splitting = reasons_for(case, unlike_numbers(case).schedule).splitting
    assert rows(unsecured_table(case, splitting)) == [
        ["L3 (3–1)", "Exempt: its Contingency is no", "all"],
        ["L2 (2–3)", "Its loss would split the grid", "2–3"],
    ]


def test_calls_are_listed_as_steps():
    case = ring_case(periods=1)
    orders = ((Call(5.0, (1,)), Call(9.0, (1,)), Call(20.0, (0, 2))),)
    schedule = replace(unlike_numbers(case).schedule, call_orders=orders)
    up = schedule.plan.reserve_up[:, 0]
    assert rows(call_table(case, schedule, [0])) == [
        ["1", "5.0", "Call G2", f"{up[1]:.1f}", "G2"],
        ["1", "20.0", "Call G1, G3; release G2", f"{up[0] + up[2]:.1f}", "G1, G3"],
    ]


def test_a_replan_and_a_pin_are_cautions():
    past = [Pin("output", name, 0, 1, 10.0) for name in ("G1", "G2", "G3")]
    case = replace(ring_case(), start=datetime(2026, 3, 3, 6))
    case = replace(case, pins=(*past, Pin("caps", "W1", 3, 3, 5.0)))
    fixed, pinned = cautions(unlike_numbers(case), case)
    assert fixed.endswith("until 07:00.") and "has 1 pin:" in pinned
