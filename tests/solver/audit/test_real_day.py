"""Each rule of the real day, broken by an amount that was worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest

from solver.audit import Auditor
from solver.data.case import Change, InterfaceLines, Interfaces, Links, Pin, Requirements, Storage
from tests.builders import make_lines
from tests.solver.audit.test_faults import CASE, PLAN, TOTAL, faults, twice, with_units


def in_period_2(case, part, name, attribute, value):
    return replace(case, changes=(Change(part, name, attribute, 1, 1, value),))


def cost(case, plan=PLAN):
    report = Auditor(case).check(plan, total_cost=np.inf)
    assert report.passed, report.faults
    return pytest.approx(report.cost_at_least, abs=0.01)


def test_limits_and_prices_change_by_period():
    assert faults(in_period_2(CASE, "units", "G1", "maximum", 68)) == (
        "In period 2, unit G1 with its up reserve is 2.000 MW above its maximum [unit_maximum]."
    )
    assert cost(in_period_2(CASE, "units", "G1", "cost", 12)) == TOTAL + 2 * 50


def test_a_line_that_is_out_makes_islands_in_its_periods_only():
    found = faults(in_period_2(CASE, "lines", "L1", "in_service", 0))
    assert "In period 2, the island of bus 1 has 50.000 MW more supply" in found
    assert "In period 1" not in found


def test_the_loss_of_one_of_two_circuits_loads_the_other():
    def doubled(**values):
        return replace(CASE, lines=make_lines([0, 1], [1, 0], **values), n1_security=True)

    weak = doubled(limit=49)
    assert "after the loss of L2, line L1 is 1.000 MW over its emergency limit" in faults(weak)
    assert "loss of L1" not in faults(
        replace(weak, lines=replace(weak.lines, contingency=np.array([False, True])))
    )
    # After re-dispatch too: G1 falls only 2 MW, and 8 MW are curtailed.
    assert cost(doubled(limit=30, emergency_limit=52)) == 1394


def test_a_loss_that_would_split_the_grid_is_skipped():
    lines = make_lines([0], [1], limit=58, emergency_limit=1)
    assert cost(replace(CASE, lines=lines, n1_security=True)) == TOTAL


def test_an_interface_holds_as_scheduled_and_after_redispatch():
    def limited(least):
        members = InterfaceLines(
            interface=np.array([0]), line=np.array([0]), weight=np.array([-0.5])
        )
        cut = Interfaces(names=("I",), minimum=np.array([least]), members=members)
        return replace(CASE, interfaces=cut)

    assert "interface I is 1.000 MW outside its limits as scheduled" in faults(limited(-24.0))
    assert cost(limited(-26.0)) == 1394


def test_start_up_and_shut_down_limits_count_the_up_reserve():
    assert "period 1, unit G1 with its up reserve is 5.000 MW over its start-up limit" in faults(
        with_units(initial_output=0, startup_limit=65)
    )
    assert faults(with_units(startup_limit=65, shutdown_limit=65)) == ""
    stops = replace(with_units(shutdown_limit=65), commitment=np.eye(2, dtype=bool))
    found = faults(stops, replace(PLAN, commitment=stops.commitment))
    assert "period 1, unit G1 with its up reserve is 5.000 MW over its shut-down limit" in found


def test_contingency_reserve_comes_on_top_and_counts_in_its_zone():
    needs = Requirements(names=("All", "East"), zone=("", "East"), minimum=np.array([5.0, 2]))
    case = replace(CASE, units=replace(CASE.units, zone=("East", "West")), requirements=needs)

    def holding(*mw, case=case):
        return faults(case, replace(PLAN, contingency_reserve=twice(*mw)))

    assert cost(case, replace(PLAN, contingency_reserve=twice(5, 0))) == TOTAL + 10
    assert "requirement All is 1.000 MW short" in holding(4, 0)
    assert "G1 is 1.000 MW over its up reserve limit" in holding(6, 0)
    assert "reserve of unit G2 is 3.000 MW outside what it can hold" in holding(2, 3)
    elsewhere = replace(case, units=replace(case.units, zone=("West", "East")))
    assert "requirement East is 2.000 MW short" in holding(5, 0, case=elsewhere)


STORE = {
    "charge_limit": 12,
    "discharge_limit": 7,
    "energy": 22.4,
    "initial_energy": 14,
    "min_energy": 6,
    "final_energy": 12,
    "charge_efficiency": 70,
    "discharge_efficiency": 50,
    "cost": 3,
}


@pytest.mark.parametrize(
    ("tighter", "words"),
    [
        ({}, ""),
        ({"charge_limit": 11}, "down reserve is 1.000 MW over its charge limit"),
        ({"discharge_limit": 6}, "up reserve is 1.000 MW over its discharge limit"),
        ({"energy": 22}, "period 1, store S is 0.400 MWh above its greatest energy"),
        ({"min_energy": 6.5}, "period 2, store S is 0.200 MWh below its least energy"),
        ({"final_energy": np.nan}, "ends the day 1.000 MWh below its final energy"),
        ({"in_service": False}, "7.000 MW over its discharge limit"),
    ],
)
def test_a_store_keeps_its_energy_however_it_is_deployed(tighter, words):
    # It takes 10 MW and stores 7 MWh, then gives 4 MW and draws 8. With its up reserve deployed
    # it holds 14 + 6.3 - 14 at the end, and with its down reserve 14 + 8.4 after the first hour.
    values = {name: np.array([value]) for name, value in (STORE | tighter).items()}
    storage = Storage(names=("S",), bus=np.array([1]), **values)
    case = replace(with_units(ramp_down=50), storage=storage)
    plan = replace(
        PLAN,
        output=np.array([[60.0, 46], [0, 0]]),
        storage_output=np.array([[-10.0, 4]]),
        storage_reserve_up=np.array([[1.0, 3]]),
        storage_reserve_down=twice(2),
    )
    assert words in faults(case, plan)
    if not tighter:
        # Its free down reserve saves 2 MW of curtailment at $20 in each period.
        assert cost(case, plan) == TOTAL + 10 * 6 + 3 * 4 - 2 * 40


def test_a_link_joins_islands_and_stays_fixed_in_real_time():
    ends = {"from_bus": np.array([1]), "to_bus": np.array([0])}
    link = Links(names=("D",), minimum=np.array([-50.0]), cost=np.array([2.0]), **ends)
    case, plan = replace(CASE, links=link), replace(PLAN, link_flows=twice(-50))
    assert cost(case, plan) == TOTAL + 200
    assert "no re-dispatch" in faults(replace(case, lines=make_lines()), plan)
    assert "link D is 1.000 MW above its maximum" in faults(
        case, replace(PLAN, link_flows=twice(1))
    )
    assert "Link flows is 0 by 2" in faults(case)


def test_a_pin_must_be_kept():
    assert faults(replace(CASE, pins=(Pin("caps", "W1", 0, 1, 60.0),))) == ""
    assert faults(replace(CASE, pins=(Pin("output", "G1", 1, 1, 52.0),))) == (
        "In period 2, G1 is 2.000 MW away from its pin in Output [pin_output]."
    )


def test_curtailment_is_priced_by_the_energy_that_it_cuts():
    prices = {"curtailment_price": np.array([8.0]), "realtime_curtailment_price": np.array([3.0])}
    case = replace(CASE, renewables=replace(CASE.renewables, **prices))
    # A quarter of the outcomes lie above the cap of 60 MW, by 5 MW on average.
    assert cost(case) == TOTAL + 2 * (8 * 5 / 4 + 3 * 5)
