"""Both baselines from end to end, against the paper and against brute force."""

import cvxpy as cp
import numpy as np
import pytest

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from solver.baselines import generation
from solver.baselines.highs import optimise
from solver.control import Clock, Interrupted
from solver.data.result import Options, Status
from solver.solve import solve
from tests.builders import make_case, make_farms, make_units
from tests.oracle import optimum
from tests.random_cases import random_case

both = pytest.mark.parametrize("method", ["printed", "nested"])


@both
def test_the_papers_example_costs_what_the_paper_says(method):
    result = solve(read_case(sample_path("ieee39_paper")), Options(method=method))
    assert result.status is Status.OPTIMAL
    assert result.total_cost == pytest.approx(9685.671, abs=0.005)
    assert result.schedule.plan.caps.ravel() == pytest.approx([195, 200, 175], abs=0.01)


@both
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_tiny_cases_agree_with_brute_force(method, seed):
    case, use_caps = random_case(seed, most_farm_periods=2), seed != 3
    truth = optimum(case, use_caps=use_caps)
    result = solve(case, Options(method=method, gap=1e-3, use_caps=use_caps))
    if truth is None:
        assert result.status is Status.INFEASIBLE
    else:
        assert result.status is Status.OPTIMAL
        assert result.lower_bound <= truth.at_most + 1e-3
        assert result.total_cost >= truth.at_least - 1e-3


def test_a_master_whose_scenario_left_the_set_proves_nothing():
    case = random_case(17, most_farm_periods=4)
    truth, result = optimum(case), solve(case, Options(method="printed", gap=1e-5))
    # Algorithm 1 ends here with its two bounds equal, and both above the optimum.
    assert result.total_cost > truth.at_most + 0.4
    assert result.lower_bound <= truth.at_most + 1e-3
    assert result.status is Status.FEASIBLE
    assert generation.LEFT_THE_SET in result.message


def test_a_big_m_that_is_too_small_is_found_out_and_raised(monkeypatch):
    build, limits = generation.build_recourse, []

    def with_a_thousandth_of_the_limit(*arguments):
        limits.append(arguments[-1])
        return build(*arguments[:-1], arguments[-1] / 1000)

    monkeypatch.setattr(generation, "build_recourse", with_a_thousandth_of_the_limit)
    case = random_case(8, farms=2, periods=1)
    result = solve(case, Options(method="printed", gap=1e-5))
    assert limits[-1] > limits[0]
    assert result.total_cost == pytest.approx(optimum(case).at_most, rel=1e-5)


@both
@pytest.mark.parametrize(
    ("farms", "cost"),
    [
        (None, 10 * 40 + 10 * 40 + 20 * 20),
        (make_farms([[0, 0]], [[0, 0]], [[0, 0]]), 10 * 40 + 10 * 40 + 20 * 20),
        (make_farms([[0, 20]], [[0, 20]], [[0, 20]]), 10 * 40 + 10 * 40),
        (make_farms([[0, 30]], [[0, 25]], [[0, 30]]), 10 * 40 + 10 * 30 + 5 + 5),
    ],
)
def test_days_with_little_or_nothing_uncertain(method, farms, cost):
    case = make_case(make_units([40, 100], [10, 20]), [[40, 60]], farms)
    result = solve(case, Options(method=method))
    assert result.status is Status.OPTIMAL
    assert result.total_cost == pytest.approx(cost)


@both
def test_a_case_that_is_too_large_is_refused(method):
    case = make_case(make_units([900], [10]), [[800] * 24], make_farms(*np.ones((3, 30, 24))))
    result = solve(case, Options(method=method))
    assert result.schedule is None
    assert not result.iterations
    assert "too large for this method" in result.message


@both
def test_stop_ends_the_solve(method):
    seen, case = [], read_case(sample_path("ieee39_paper"))
    result = solve(case, Options(method=method), progress=seen.append, stop=lambda: bool(seen))
    assert result.status is Status.NO_SCHEDULE
    assert len(result.iterations) == 1


def test_squares_and_binaries_are_solved_together():
    x, far = cp.Variable(), cp.Variable(boolean=True)
    either_side = [x <= 1 + 10 * far, x >= 4.5 * far]
    found = optimise(cp.Problem(cp.Minimize(cp.square(x - 3) + x + 7), either_side), Clock())
    assert (x.value, found.value) == pytest.approx((1, 12))
    assert 12 - 1e-6 <= found.bound <= found.value


def test_running_out_of_time_is_not_read_as_a_solution():
    rng, chosen = np.random.default_rng(0), cp.Variable(50, boolean=True)
    weights = rng.integers(1, 100, (6, 50))
    market_split = cp.Problem(cp.Minimize(0), [weights @ chosen == weights.sum(axis=1) // 2])
    with pytest.raises(Interrupted):
        optimise(market_split, Clock(0.2))
