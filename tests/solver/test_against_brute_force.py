"""The engine against answers that it had no part in."""

from dataclasses import replace
from pathlib import Path

import pytest

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from solver.audit import Auditor
from solver.data.result import Options, Status
from solver.solve import solve
from tests import oracle
from tests.random_cases import ELEMENTS, random_case, random_real_day, with_quick_start

CASES = Path(__file__).parents[1] / "cases"
TIGHT = Options(gap=1e-6, time_limit=120)
# From a separate solver, to three decimals. None is infeasible.
SMALL_OPTIMA = {
    "small_01": 10176.614,
    "small_02": 8787.776,
    "small_03": 16366.053,
    "small_04": 25080.965,
    "small_05": 9253.624,
    "small_06": 25473.331,
    "small_07": 18285.467,
    "small_08": 24780.564,
    "small_09": None,
    "small_10": 8193.323,
    "small_11": 10425.647,
}


def assert_optimum(case, result, at_least, at_most):
    assert result.status is Status.OPTIMAL, result.message
    assert result.total_cost >= at_least - 2e-3
    assert result.lower_bound <= at_most + 2e-3
    assert result.total_cost == pytest.approx(at_most, rel=2e-6, abs=2e-3)
    assert Auditor(case).check_schedule(result.schedule, result.lower_bound).faults == ()


def assert_brute_force_optimum(case, use_caps=True):
    best = oracle.optimum(case, use_caps=use_caps, gap=5e-7)
    result = solve(case, replace(TIGHT, use_caps=use_caps))
    if best is None:
        assert result.status is Status.INFEASIBLE
    else:
        assert_optimum(case, result, best.at_least, best.at_most)


@pytest.mark.parametrize("seed", range(20))
def test_random_tiny_case_has_the_brute_force_optimum(seed):
    case = random_case(seed, most_farm_periods=3 + (seed % 3 == 0))
    assert_brute_force_optimum(case, use_caps=seed % 5 != 4)


@pytest.mark.parametrize(("seed", "element"), list(enumerate([*ELEMENTS] * 2)))
def test_random_real_day_has_the_brute_force_optimum(seed, element):
    # Each element meets a temporal budget that binds, and then a spatial one.
    farms, periods = (1, 2) if seed < len(ELEMENTS) else (2, 1)
    case = random_real_day(seed + 40, always=[element], farms=farms, periods=periods)
    assert_brute_force_optimum(replace(case, spatial_budget=1.4, temporal_budget=1.0))


@pytest.mark.parametrize("seed", range(6))
def test_quick_start_units_agree_with_brute_force(seed):
    case = with_quick_start(seed, random_case(seed, farms=1 + seed % 2, periods=1))
    relaxed, result = oracle.optimum(case, gap=1e-4), solve(case, Options(gap=5e-3, time_limit=60))
    if relaxed is None:
        assert result.status is Status.INFEASIBLE
        return

    def true_cost(plan):
        return oracle.day_ahead_cost(case, plan) + oracle.costliest_on_the_edges(case, plan)

    assert result.status is Status.OPTIMAL, result.message
    assert result.total_cost >= max(relaxed.at_least, true_cost(result.schedule.plan)) - 0.01
    assert result.lower_bound <= true_cost(relaxed.plan) + 0.01


@pytest.mark.parametrize(("name", "optimum"), SMALL_OPTIMA.items())
def test_small_case_has_its_known_optimum(name, optimum):
    case = read_case(CASES / f"{name}.xlsx")
    result = solve(case, TIGHT)
    if optimum is None:
        assert result.status is Status.INFEASIBLE
    else:
        assert_optimum(case, result, optimum, optimum)


@pytest.mark.parametrize(
    ("reserve_scale", "with_caps", "without_caps"),
    [(1, 9685.671, 9895.471), (0.5, 9709.165, 9918.965), (0.3, 9804.976, 10014.776)],
)
def test_the_papers_39_bus_example(reserve_scale, with_caps, without_caps):
    case = read_case(sample_path("ieee39_paper"))
    units = replace(
        case.units,
        reserve_up_limit=case.units.reserve_up_limit * reserve_scale,
        reserve_down_limit=case.units.reserve_down_limit * reserve_scale,
    )
    case = replace(case, units=units)
    result = solve(case, TIGHT)
    assert_optimum(case, result, with_caps, with_caps)
    assert result.schedule.plan.caps[:, 0] == pytest.approx([195, 200, 175], abs=0.05)
    assert_optimum(case, solve(case, replace(TIGHT, use_caps=False)), without_caps, without_caps)


def test_quick_start_units_get_a_schedule_where_a_cap_hides_the_start_of_a_fall():
    day = random_real_day(15, always=["pins"], most_farm_periods=6)
    case = replace(with_quick_start(15, day), curtail_below_forecast=True)
    result = solve(case, Options(gap=5e-3, time_limit=60))
    assert result.status is Status.OPTIMAL, result.message
    assert (result.schedule.plan.caps < case.renewables.forecast - 1e-3).any()


@pytest.mark.parametrize("seed", [119, 148, 157])
def test_quick_start_units_never_make_a_day_dearer(seed):
    day = random_real_day(seed, farms=1 + seed % 3, periods=1 + seed % 2)
    case = replace(with_quick_start(seed, day), curtail_below_forecast=bool(seed % 2))
    slow = replace(case, units=replace(case.units, quick_start=case.units.quick_start & False))
    quick, without = (solve(each, Options(gap=1e-3)).total_cost for each in (case, slow))
    assert quick <= without * (1 + 1e-3)
