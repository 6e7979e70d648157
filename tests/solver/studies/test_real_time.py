"""The backtest's real-time model, against calculations on paper and a merit order."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.control import Clock
from solver.data.case import (
    Change,
    CostSteps,
    InterfaceLines,
    Interfaces,
    Links,
    Requirements,
    Storage,
)
from solver.data.schedule import Plan
from solver.studies.backtest.real_time import run_day, running_cost
from solver.studies.backtest.rule import Rule
from tests.builders import make_case, make_farms, make_lines, make_units


def day_of(case, wind, on, **planned):
    on, wind = np.array(on, bool), np.array(wind, float)
    series = dict.fromkeys(("output", "reserve_up", "reserve_down"), np.zeros(on.shape))
    series |= {name: np.array(values, float) for name, values in planned.items()}
    plan = Plan(commitment=on, caps=wind, scheduled_renewables=wind, **series)
    day = run_day(case, plan, wind, None, Clock())
    return day, running_cost(case, plan, day)


def grid(units, demand, quick=None, lines=None, **settings):
    periods = len(demand[0])
    units = units if quick is None else replace(units, quick_start=np.array(quick))
    return make_case(units, demand, make_farms(*np.full((3, 1, periods), 50)), lines, **settings)


def test_a_turbine_keeps_its_minimum_times_and_cannot_see_the_next_fall():
    units = make_units([50, 40], [10, 30], minimum=[0, 10], min_up=[0, 2], min_down=[0, 2])
    case = grid(units, [[100] * 6], [False, True])
    day, cost = day_of(case, [[50, 30, 50, 50, 30, 30]], [[1] * 6, [0] * 6])
    assert day.output[1] == pytest.approx([0, 20, 10, 0, 0, 20])
    assert day.unserved == pytest.approx([0, 0, 0, 0, 20, 0])
    assert day.started.sum() == 2
    assert cost == pytest.approx(290 * 10 + 50 * 30)
    tomorrow = day.end.starting(case).units
    assert (tomorrow.initial_output[1], tomorrow.initial_hours[1]) == pytest.approx((20, 1))


def test_ramps_count_from_the_real_output_and_keep_the_plan_in_reach():
    case = grid(make_units([100], [10], ramp_up=20, ramp_down=20), [[100] * 3])
    day, _ = day_of(case, [[100, 50, 0]], [[1] * 3], output=[[50] * 3])
    assert day.output[0] == pytest.approx([30, 50, 70])
    assert day.renewables[0] == pytest.approx([70, 50, 0])
    assert day.unserved == pytest.approx([0, 0, 30])


def test_stepped_and_quadratic_costs_are_exact():
    steps = CostSteps(unit=np.array([0]), start=np.array([20.0]), rise=np.array([5.0]))
    units = make_units([100, 100], [10, 10], quadratic_cost=[0, 0.1], no_load_cost=7)
    day, cost = day_of(grid(replace(units, cost_steps=steps), [[100]]), [[0]], [[1], [1]])
    assert day.output[:, 0] == pytest.approx([75, 25])
    assert cost == pytest.approx(1000 + 5 * 55 + 0.1 * 25**2 + 14)


def two_buses(**settings):
    """The cheap unit is at one end of two equal lines, and the dear one is with the load."""
    lines = make_lines([0, 0], [1, 1], limit=40)
    return grid(make_units([200, 200], [10, 30], bus=[0, 1]), [[0], [100]], None, lines, **settings)


BOTH = InterfaceLines(interface=np.zeros(2, int), line=np.arange(2), weight=np.ones(2))


@pytest.mark.parametrize(
    ("settings", "carried"),
    [
        ({}, 80),
        ({"n1_security": True}, 40),
        ({"changes": (Change("lines", "L1", "in_service", 0, 0, 0),)}, 40),
        ({"changes": tuple(Change("lines", n, "in_service", 0, 0, 0) for n in ("L1", "L2"))}, 0),
        ({"changes": (Change("units", "G1", "maximum", 0, 0, 25),)}, 25),
        ({"interfaces": Interfaces(names=("I",), maximum=np.array([55.0]), members=BOTH)}, 55),
    ],
)
def test_the_network_s_limits_hold(settings, carried):
    day, _ = day_of(two_buses(**settings), [[0]], [[1], [1]])
    assert day.output[:, 0] == pytest.approx([carried, 100 - carried])


def test_a_link_keeps_its_schedule_and_a_store_its_reserves():
    one = np.ones(1)
    case = two_buses(
        links=Links(names=("D",), from_bus=np.array([0]), to_bus=np.array([1]), cost=2 * one),
        storage=Storage(
            names=("S",),
            bus=np.array([1]),
            energy=50 * one,
            initial_energy=30 * one,
            discharge_efficiency=80 * one,
        ),
    )
    stores = {"storage_output": [[3]], "storage_reserve_up": [[5]], "storage_reserve_down": [[0]]}
    day, cost = day_of(case, [[0]], [[1], [0]], link_flows=[[10]], **stores)
    assert (day.output[0, 0], day.unserved[0]) == pytest.approx((90, 2))
    assert cost == pytest.approx(900 + 20)
    tomorrow = day.end.starting(case).storage
    assert (tomorrow.initial_energy[0], tomorrow.final_energy[0]) == pytest.approx((20, 30))


def test_output_that_nothing_can_take_is_counted():
    day, _ = day_of(grid(make_units([200], [10], minimum=120), [[100]]), [[30]], [[1]])
    assert (day.excess[0], day.renewables[0, 0]) == pytest.approx((20, 0))


@settings(max_examples=25)
@given(st.integers(0, 2**31))
def test_a_period_costs_the_least_of_all_choices_of_turbines(seed):
    random = np.random.default_rng(seed)
    most, price, no_load = random.integers([[20], [5], [0]], [[60], [90], [400]], (3, 4))
    least, wind = most * random.uniform(0, 0.5, 4), random.uniform(0, 60)
    units = make_units(most, price, minimum=least, no_load_cost=no_load)
    case = grid(units, [[80]], [False, True, True, True])
    day, cost = day_of(case, [[wind]], [[1], [0], [0], [0]])
    costs = []
    for on in map(np.array, product([1], *[[0, 1]] * 3)):
        if least @ on <= 80 <= most @ on + wind:
            rest, total = max(80 - wind - least @ on, 0), (no_load + price * least) @ on
            for unit in np.argsort(price):
                more = min(rest, on[unit] * (most - least)[unit])
                rest, total = rest - more, total + more * price[unit]
            costs.append(total)
    assert (cost, day.unserved[0]) == pytest.approx((min(costs), 0), abs=0.2)


def test_the_rule_leaves_out_hydro_and_comes_on_top_of_the_case_s_own_reserve():
    farms = replace(make_farms(*np.full((3, 2, 1), 40)), technology=("Wind", "Hydro"))
    own = Requirements(names=("A", "B"), zone=("", "North"), minimum=np.array([10.0, 15]))
    case = Rule().applied(make_case(make_units([200], [10]), [[100]], farms, requirements=own))
    assert case.by_period("requirements", "minimum")[:, 0] == pytest.approx([10, 15, 15 + 3 + 2])
