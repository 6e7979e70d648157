import itertools
from dataclasses import fields, replace

import numpy as np
import pytest

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from solver import record
from solver.control import Clock
from solver.data.result import Options, Status
from solver.solve import solve
from solver.studies.trial import try_out
from tests.builders import make_case, make_farms, make_lines, make_units


def one_farm(**settings):
    """A MW of cap saves $2 of down reserve and regulation, and c MW of curtailment cost c²/10."""
    farms = make_farms([[50]], [[45]], [[80]], realtime_curtailment_cost=100.0)
    return make_case(make_units([200], [20]), [[150]], farms, **settings)


def two_buses():
    units = make_units([200, 200], [10, 30], bus=[0, 1], ramp_up=[np.inf, 25])
    return make_case(units, [[0, 0], [70, 110]], lines=make_lines([0], [1], limit=60.0))


@pytest.fixture(scope="module")
def day():
    return read_case(sample_path("ieee118_day"))


@pytest.fixture(scope="module")
def solved_day(day):
    return solve(day, Options(threads=1))


@pytest.mark.parametrize("hours", [1, 0.25])
def test_the_cap_worked_out_on_paper(hours):
    result = solve(one_farm(period_hours=hours))
    assert result.schedule.plan.caps[0, 0] == pytest.approx(70, abs=0.02)
    assert result.total_cost == pytest.approx(hours * (2000 + 5 + 20 + 20 + 10), abs=1e-3)


def test_without_caps_the_whole_band_needs_reserve():
    result = solve(one_farm(), Options(use_caps=False))
    assert result.total_cost == pytest.approx(2000 + 5 + 30 + 30)


def test_a_forecast_that_cannot_be_absorbed_needs_curtailment_below_it():
    case = replace(one_farm(), demand=np.array([[40.0]]))
    assert solve(case).status is Status.INFEASIBLE
    plan = solve(replace(case, curtail_below_forecast=True)).schedule.plan
    assert (plan.scheduled_renewables + plan.output).item() == pytest.approx(40)


def test_the_initial_output_holds_the_first_ramp():
    units = make_units([200, 200], [10, 30], ramp_up=20.0, initial_output=[50, np.nan])
    assert solve(make_case(units, [[100]])).schedule.plan.output.tolist() == [[70], [30]]


def test_prices_worked_out_on_paper():
    case = two_buses()
    schedule = solve(case).schedule
    # The dear unit must run early to ramp in time, so a MWh later costs 30 + (30 − 10).
    assert schedule.prices == pytest.approx(np.array([[10, 10], [10, 50]]))


def test_a_price_is_the_cost_of_a_little_more_demand():
    case = read_case(sample_path("ieee118_day"))
    farms = case.renewables
    bands = {name: getattr(farms, name)[:, 9:11] for name in ("forecast", "lower", "upper")}
    case = replace(
        case,
        demand=case.demand[:, 9:11],
        commitment=case.commitment[:, 9:11],
        renewables=replace(farms, **bands),
    )
    options, step = Options(gap=1e-7), 0.5
    base = solve(case, options)
    prices = base.schedule.prices[:, 1]
    assert np.ptp(prices) > 1
    for bus in (prices.argmin(), prices.argmax()):
        costs = []
        for change in (-step, step):
            demand = case.demand.copy()
            demand[bus, 1] += change
            costs.append(solve(replace(case, demand=demand), options).total_cost)
        assert (costs[1] - costs[0]) / (2 * step) == pytest.approx(prices[bus], abs=0.05)


def test_the_schedule_does_not_depend_on_the_threads(day, solved_day):
    plan, again = solved_day.schedule.plan, solve(day, Options(threads=4)).schedule.plan
    for field in fields(plan):
        assert np.array_equal(getattr(plan, field.name), getattr(again, field.name))


def test_the_bounds_only_improve(solved_day):
    assert solved_day.status is Status.OPTIMAL
    for before, after in itertools.pairwise(solved_day.iterations):
        assert after.lower_bound >= before.lower_bound
        assert (after.upper_bound or np.inf) <= (before.upper_bound or np.inf)


def test_replaying_the_worst_day_costs_what_the_schedule_says(day, solved_day):
    schedule = solved_day.schedule
    replayed = try_out(
        day, schedule.plan, schedule.worst_day.renewables[None], capped=True, clock=Clock()
    )
    costs = schedule.costs
    assert replayed.cost.sum() == pytest.approx(costs.regulation + costs.realtime_curtailment)


def test_a_stop_keeps_the_first_schedule_and_says_so():
    case, shown = read_case(sample_path("ieee39_paper")), []
    result = solve(case, on_schedule=shown.append, stop=lambda: bool(shown))
    assert (result.status, result.total_cost) == (Status.FEASIBLE, shown[0].total_cost)
    assert result.audit.passed
    assert result.message.startswith("Stopped before the gap was met")


def test_running_out_of_time_gives_no_schedule(day):
    result = solve(day, Options(time_limit=1e-6))
    assert (result.status, result.schedule) == (Status.NO_SCHEDULE, None)
    assert result.message.startswith("The time ran out")


def test_a_schedule_that_fails_the_audit_is_never_shown(monkeypatch):
    build = record.build_schedule

    def with_less_reserve(case, plan, *rest):
        schedule = build(case, plan, *rest)
        return replace(schedule, plan=replace(plan, reserve_up=plan.reserve_up / 2))

    monkeypatch.setattr(record, "build_schedule", with_less_reserve)
    shown = []
    result = solve(one_farm(), on_schedule=shown.append)
    assert (result.status, shown) == (Status.NO_SCHEDULE, [])
    assert "failed the audit" in result.message


@pytest.mark.parametrize(
    ("options", "word"),
    [
        (Options(gap=np.nan), "gap"),
        (Options(time_limit=0), "time"),
        (Options(method="x"), "method"),
    ],
)
def test_a_bad_option_is_named(options, word):
    result = solve(one_farm(), options)
    assert result.status is Status.INVALID
    assert word in result.message


def islands(count):
    units = make_units([100] * count, [10] * count, bus=range(count))
    farms = make_farms([[20]] * count, [[10]] * count, [[30]] * count, bus=range(count))
    return make_case(units, [[60]] * count, farms, spatial_budget=2.0)


def test_each_island_holds_its_own_reserve():
    result = solve(islands(5))
    assert result.status is Status.OPTIMAL
    assert result.schedule.plan.reserve_up[:, 0] == pytest.approx([10] * 5)


def test_too_many_islands_are_refused():
    assert "9 islands, and the limit is 8" in solve(islands(9)).message


@pytest.mark.parametrize("reactances", [[1e4, 1e-9], [1e8, 2**-29]])
def test_reactances_too_far_apart_are_refused_and_not_called_infeasible(reactances):
    lines = make_lines([0, 1], [1, 2], reactance=reactances, limit=60.01)
    result = solve(make_case(make_units([100], [10]), [[0], [0], [60]], lines=lines))
    assert result.status is Status.INVALID
    assert "L2's reactance is too small beside line L1's" in result.message
