"""A schedule worked out on paper passes, and each way of spoiling it is named."""

from dataclasses import replace

import numpy as np
import pytest

from solver.audit import Auditor
from solver.control import Clock
from solver.data.case import CostSteps
from solver.data.schedule import Costs, Plan, Schedule, WorstDay
from tests.builders import make_case, make_farms, make_lines, make_units

# W1 at bus 1 gives 50 ± 20 MW down one line to 100 MW of demand and both units at bus 2.
CASE = make_case(
    make_units(
        [80, 50],
        [10, 30],
        bus=1,
        minimum=[20, 0],
        ramp_up=35,
        ramp_down=35,
        reserve_up_limit=25,
        reserve_down_limit=8,
        regulation_up_cost=2,
    ),
    [[0, 0], [100, 100]],
    make_farms([[50, 50]], [[30, 30]], [[70, 70]], realtime_curtailment_cost=2),
    make_lines([0], [1], limit=58),
    commitment=np.array([[True, True], [False, False]]),
)


def twice(*values):
    return np.repeat(np.array(values, float)[:, None], 2, axis=1)


PLAN = Plan(
    commitment=CASE.commitment,
    output=twice(50, 0),
    reserve_up=twice(20, 0),
    reserve_down=twice(5, 0),
    caps=twice(60),
    scheduled_renewables=twice(50),
)
# At the cap G1 falls 5 MW for $5, and 5 MW are curtailed for 2 × 10 × 5 = $100. A lull costs $40.
SCHEDULE = Schedule(
    plan=PLAN,
    worst_day=WorstDay(
        renewables=twice(60), curtailment=twice(5), regulation=twice(-5, 0), flows=twice(55)
    ),
    costs=Costs(
        generation=1000,
        reserve=50,
        planned_curtailment=20,
        regulation=10,
        realtime_curtailment=200,
        margin=0,
        no_load=0,
        start=0,
    ),
    flows=twice(50),
)
TOTAL = 1280


def changed(record, field, value):
    """The record with its first element's value in period 2 replaced."""
    values = getattr(record, field).copy()
    values[0, 1] = value
    return replace(record, **{field: values})


def with_units(**values):
    arrays = {name: np.full(2, value, float) for name, value in values.items()}
    return replace(CASE, units=replace(CASE.units, **arrays))


def faults(case=CASE, plan=PLAN, total_cost=np.inf, **claims):
    return " ".join(Auditor(case).check(plan, total_cost=total_cost, **claims).faults)


def test_the_true_schedule_passes_at_its_true_cost():
    report = Auditor(CASE).check_schedule(SCHEDULE, lower_bound=TOTAL)
    assert report.passed
    assert (report.cost_at_least, report.cost_at_most) == pytest.approx((TOTAL, TOTAL), abs=1e-3)


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("commitment", False, "commitment of unit G1 differs"),
        ("output", 50.002, "0.002 MW more supply than demand"),
        ("output", 49, "1.000 MW less supply than demand"),
        ("output", 61, "G1 with its up reserve is 1.000 MW above its maximum"),
        ("output", 23, "G1 with its down reserve is 2.000 MW below its minimum"),
        ("output", np.nan, "Output has no number for G1"),
        ("reserve_up", 26, "G1 is 1.000 MW over its up reserve limit"),
        ("reserve_down", 9, "G1 is 1.000 MW over its down reserve limit"),
        ("reserve_down", -1, "G1 holds a reserve 1.000 MW below zero"),
        ("reserve_up", 19.99, "no re-dispatch within the reserves and line limits meets demand"),
        ("reserve_up", 0, "when W1 gives 30.00 MW"),
        ("caps", 71, "cap of W1 is 1.000 MW above the top"),
        ("caps", 29, "cap of W1 is 1.000 MW below the lowest"),
        ("caps", np.inf, "Caps has no number for W1"),
        ("scheduled_renewables", 49, "scheduled output of W1 is 1.000 MW too low"),
        ("scheduled_renewables", 51, "scheduled output of W1 is 1.000 MW too high"),
    ],
)
def test_a_spoilt_plan_is_named(field, value, words):
    found = faults(plan=changed(PLAN, field, value))
    assert words in found
    assert "In period 2" in found
    assert "In period 1" not in found


def test_a_shortfall_within_the_tolerance_passes():
    assert faults(plan=changed(PLAN, "reserve_up", 19.9995), total_cost=TOTAL) == ""


def test_a_unit_that_is_off_holds_no_reserve():
    plan = replace(PLAN, reserve_up=twice(15, 5))
    assert "G2 with its up reserve is 5.000 MW above its maximum" in faults(plan=plan)


def test_tables_of_the_wrong_size_are_faults():
    assert "Caps is 2 by 2, but the case needs 1 by 2" in faults(
        plan=replace(PLAN, caps=twice(60, 60))
    )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (with_units(ramp_up=24), "period 2, unit G1 is 1.000 MW over its ramp up limit"),
        (with_units(ramp_down=23), "period 2, unit G1 is 2.000 MW over its ramp down limit"),
        (with_units(initial_output=30), "period 1, unit G1 is 5.000 MW over its ramp up limit"),
        (replace(CASE, period_hours=0.5), "7.500 MW over its ramp up limit"),
    ],
)
def test_ramps_hold_with_reserves_deployed(case, words):
    assert words in faults(case)


def test_a_unit_that_starts_has_no_ramp_limit():
    assert faults(with_units(initial_output=0)) == ""


def test_below_the_forecast_the_schedule_counts_on_no_more_than_the_cap():
    plan = changed(PLAN, "caps", 45)
    assert faults(plan=plan) == ""
    assert "W1 is 5.000 MW too high" in faults(replace(CASE, curtail_below_forecast=True), plan)


def test_each_island_balances_by_itself():
    found = faults(replace(CASE, lines=make_lines()))
    assert "island of bus 1 has 50.000 MW more supply" in found
    assert "island of bus 2 has 50.000 MW less supply" in found


def test_line_limits_hold_as_scheduled_and_on_the_worst_day():
    case = replace(CASE, lines=make_lines([1], [0], limit=49))
    found = " ".join(Auditor(case).check_schedule(SCHEDULE).faults)
    assert "L1 is 1.000 MW over its limit as scheduled" in found
    assert "L1 is 6.000 MW over its limit on the worst day" in found


def test_a_line_limit_raises_the_cost_of_the_worst_day():
    case = replace(CASE, lines=make_lines([0], [1], limit=52))
    # G1 now falls only 2 MW, and 8 MW are curtailed.
    assert "a day in the uncertainty set costs $1,394.00" in faults(case, total_cost=TOTAL)


def test_quadratic_and_stepped_costs_count():
    steps = CostSteps(unit=np.array([0, 1]), start=np.array([40.0, -5]), rise=np.array([3.0, 7]))
    case = replace(CASE, units=replace(with_units(quadratic_cost=0.01).units, cost_steps=steps))
    report = Auditor(case).check(PLAN, total_cost=np.inf)
    assert report.cost_at_most == pytest.approx(TOTAL + 2 * (25 + 30), abs=1e-3)


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"total_cost": TOTAL - 0.02}, "$1,279.98 is understated"),
        ({"total_cost": np.nan}, "total cost is not a number"),
        ({"lower_bound": np.nan}, "lower bound is not a number"),
        ({"lower_bound": TOTAL + 1}, "$1,281.00 is above this schedule's own cost, $1,280.00"),
        ({"worst_case": twice(61)}, "W1 is 1.000 MW above its cap"),
        ({"worst_case": twice(29)}, "W1 is 1.000 MW below its band"),
        ({"worst_case": twice(30), "lower_bound": TOTAL}, "worst case shown costs $1,150.00"),
        ({"flows": twice(-50)}, "flow shown for line L1 is wrong by 100.000 MW"),
    ],
)
def test_a_false_claim_is_named(claims, words):
    assert words in faults(**claims)


def test_the_worst_case_keeps_within_both_budgets():
    day = twice(30)
    assert "1 of a spatial budget of 0.9" in faults(
        replace(CASE, spatial_budget=0.9), worst_case=day
    )
    assert "2 of a temporal budget of 1.5" in faults(
        replace(CASE, temporal_budget=1.5), worst_case=day
    )


def test_the_worst_day_may_stop_inside_a_band():
    # Three quarters of a band: 60 MW in one period ($105) and 45 MW in the other ($10). A mixture
    # of whole corners would claim 1.5 × $105.
    case, total = replace(CASE, temporal_budget=0.75), 1070 + 115
    assert faults(case, total_cost=total) == ""
    assert "costs $1,185.00" in faults(case, total_cost=total - 0.02)


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("regulation", -6, "G1 moves 1.000 MW beyond its reserve"),
        ("curtailment", -1, "curtailment of W1 is 1.000 MW outside"),
        ("curtailment", 6, "1.000 MW less supply than demand on the worst day"),
        ("flows", 54, "wrong by 1.000 MW on the worst day"),
        ("flows", np.nan, "Worst-case flows has no number for L1"),
    ],
)
def test_a_spoilt_worst_day_is_named(field, value, words):
    schedule = replace(SCHEDULE, worst_day=changed(SCHEDULE.worst_day, field, value))
    assert words in " ".join(Auditor(CASE).check_schedule(schedule).faults)


@pytest.mark.parametrize(
    "part", sorted(set(vars(SCHEDULE.costs)) - {"margin", "storage", "links", "calls"})
)
def test_each_part_of_the_cost_is_checked(part):
    true = getattr(SCHEDULE.costs, part)
    schedule = replace(SCHEDULE, costs=replace(SCHEDULE.costs, **{part: true + 1}))
    (fault,) = Auditor(CASE).check_schedule(schedule).faults
    assert fault.endswith(f"is shown as ${true + 1:,.2f}, but comes to ${true:,.2f}.")


def test_a_milder_worst_day_passes_only_with_its_margin_declared():
    lull = WorstDay(
        renewables=twice(30), curtailment=twice(0), regulation=twice(20, 0), flows=twice(30)
    )
    for margin, passes in ((130, True), (100, False)):
        costs = replace(SCHEDULE.costs, regulation=80, realtime_curtailment=0, margin=margin)
        schedule = replace(SCHEDULE, worst_day=lull, costs=costs)
        assert Auditor(CASE).check_schedule(schedule, costs.total).passed == passes


def test_a_stopped_audit_does_not_pass():
    report = Auditor(CASE).check_schedule(SCHEDULE, clock=Clock(stop=lambda: True))
    assert (report.complete, report.passed, report.faults) == (False, False, ())
