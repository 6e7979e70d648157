from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.control import Clock
from solver.data.result import Options
from solver.solve import solve
from solver.studies.backtest.real_time import run_day
from solver.studies.random_days import Deviation, Sampling, Scale, inside_set, random_days
from solver.studies.trial import Trial, try_out
from tests.builders import make_case, make_farms, make_units
from tests.random_cases import random_real_day


def days_on_the_edge_of_the_set(case, rng, count=200):
    farms = case.renewables
    use = rng.choice([-1, -1, -0.6, 0, 0.4, 1], (count, *farms.forecast.shape))
    for axis, budget in ((1, case.spatial_budget), (2, case.temporal_budget)):
        use *= np.minimum(1, budget / np.maximum(np.abs(use).sum(axis, keepdims=True), 1e-9))
    width = np.where(use > 0, farms.upper - farms.forecast, farms.forecast - farms.lower)
    return farms.forecast + use * width


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.booleans())
def test_an_outcome_inside_the_set_is_never_infeasible_or_dearer_than_promised(seed, use_caps):
    case = random_real_day(seed, most_farm_periods=6)
    schedule = solve(case, Options(gap=0.02, use_caps=use_caps, threads=1)).schedule
    assume(schedule is not None)
    days = days_on_the_edge_of_the_set(case, np.random.default_rng(seed))
    trial = try_out(case, schedule.plan, days, capped=use_caps, clock=Clock())

    assert inside_set(case, days).all()
    assert not trial.infeasible.any()
    costs = schedule.costs
    promised = costs.regulation + costs.realtime_curtailment + costs.margin
    assert trial.feasible_day_costs[-1] <= promised + 0.01


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_the_backtest_sheds_no_load_on_a_day_inside_the_set(seed):
    case = random_real_day(seed, most_farm_periods=6)
    schedule = solve(case, Options(gap=0.02, threads=1)).schedule
    assume(schedule is not None)
    for day in days_on_the_edge_of_the_set(case, np.random.default_rng(seed), 3):
        plan = schedule.plan
        real = run_day(case, plan, np.minimum(day, plan.caps), schedule.prices, Clock())
        assert (real.unserved + real.excess).max() < 1e-4


def test_a_replay_worked_on_paper():
    # The unit runs at 50 MW, and needs 10 MW of reserve each way.
    farm = make_farms([[50]], [[40]], [[60]], planned_curtailment_cost=100)
    case = make_case(make_units([200], [10]), [[100]], farm)
    plan = solve(case, Options(use_caps=False)).schedule.plan
    days = np.array([39, 45, 58, 75.0]).reshape(-1, 1, 1)

    free = try_out(case, plan, days, capped=False, clock=Clock())
    assert free.cost.ravel() == pytest.approx([np.inf, 5, 8, 10 + 100 + 5 * 30])
    assert free.largest_curtailment == pytest.approx(15)
    assert try_out(case, plan, days, capped=True, clock=Clock()).cost[-1] == pytest.approx(10)
    assert inside_set(case, days).tolist() == [False, True, True, False]


def test_costs_leave_out_the_infeasible_days():
    cost = np.column_stack([np.arange(1.0, 42), np.zeros(41)])
    cost[40, 1] = np.inf
    trial = Trial(cost, np.where(np.isinf(cost), 99.0, 1.0))
    assert trial.expected_cost == 20.5
    assert trial.expected_cost_by_periods == 21
    assert trial.tail_cost == 39.5
    assert trial.tail_threshold == pytest.approx(38.05)
    assert trial.largest_curtailment == 1
    assert np.isnan(Trial(cost[40:], cost[40:]).tail_cost)


def steady_case(**values):
    series = np.full((2, 3), 100.0)
    farms = make_farms(series, series - 20, series + 20, **values)
    return make_case(make_units([900], [10]), [[500] * 3], farms)


@pytest.mark.parametrize(
    "deviation", [Deviation(10), Deviation(10, Scale.FORECAST), Deviation(50, Scale.BAND)]
)
def test_random_days_have_the_deviation_and_correlations_asked_for(deviation):
    sampling = Sampling(days=20_000, farm_correlation=0.6, period_correlation=0.8)
    days = random_days(steady_case(), deviation, sampling)
    assert days.mean(axis=0) == pytest.approx(100, abs=0.3)
    assert days.std(axis=0) == pytest.approx(10, abs=0.2)
    assert np.corrcoef(days[:, :, 2].T)[0, 1] == pytest.approx(0.6, abs=0.02)
    assert np.corrcoef(days[:, 1].T)[0] == pytest.approx([1, 0.8, 0.64], abs=0.02)


def test_random_days_follow_the_seed_and_keep_within_capacity():
    def days(**sampling):
        return random_days(steady_case(capacity=130), Deviation(80), Sampling(**sampling))

    assert (days(days=9)[:5] == days(days=5)).all()
    assert (days(seed=1) != days(seed=2)).any()
    assert (days().min(), days().max()) == (0, 130)


def test_a_farm_with_no_band_keeps_to_its_forecast():
    case = steady_case()
    farms = case.renewables
    certain = np.array([[True], [False]])
    lower, upper = (np.where(certain, farms.forecast, edge) for edge in (farms.lower, farms.upper))
    case = replace(case, renewables=replace(farms, lower=lower, upper=upper))
    spread = random_days(case, Deviation(10), Sampling()).std(axis=(0, 2))
    assert spread == pytest.approx([0, 10], abs=0.5)
