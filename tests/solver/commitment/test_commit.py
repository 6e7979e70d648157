from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver.commitment import CommitOptions, commit
from solver.data.case import Change, Pin, Requirements
from solver.data.result import Options, Status
from solver.program import Program
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.random_cases import ELEMENTS, random_case, random_real_day, with_quick_start
from tests.solver.commitment.enumeration import cheapest, cost_of, keeps_minimum_times, priced_alike

EXACT = CommitOptions(gap=1e-7)


def tiny_case(seed):
    """Six to eight on-or-off decisions, with costs that make each one matter."""
    rng, element = np.random.default_rng(seed), list(ELEMENTS)[seed % len(ELEMENTS)]
    periods, count = ((2, 3), (3, 2), (4, 2))[rng.integers(3)]
    size = {"always": [element], "farms": 2 if periods == 2 else 1, "periods": periods}
    cases = (random_real_day(1000 * seed + k, **size) for k in range(1000))
    case = next(case for case in cases if len(case.units) == count)
    units = replace(
        case.units,
        minimum=(case.units.maximum * rng.uniform(0, 0.25, count)).round(),
        maximum=2 * case.units.maximum,
        no_load_cost=rng.uniform(0, 400, count),
        start_cost=rng.uniform(0, 300, count),
        min_up=case.period_hours * rng.uniform(0, 3, count),
        min_down=case.period_hours * rng.uniform(0, 3, count),
        initial_hours=case.period_hours * rng.choice([1, 2, np.inf], count),
        must_run=rng.random(count) < 0.1,
    )
    return priced_alike(replace(case, units=units))


@pytest.mark.parametrize("seed", range(9))
def test_the_commitment_is_the_cheapest_of_all(seed):
    case = tiny_case(seed)
    best, result = cheapest(case), commit(case, EXACT)
    if best is None:
        assert result.status is Status.INFEASIBLE
        assert result.commitment is None
    else:
        assert result.status is Status.OPTIMAL
        assert keeps_minimum_times(case, result.commitment)
        assert cost_of(case, result.commitment) == pytest.approx(best, rel=1e-6)
        assert result.cost == pytest.approx(best, rel=1e-6)
        assert result.lower_bound <= best * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_robust_dispatch_is_then_feasible(seed):
    case = random_real_day(seed, most_farm_periods=6)
    result = commit(case)
    if result.commitment is None:
        assert solve(case).status is Status.INFEASIBLE
    else:
        assert solve(replace(case, commitment=result.commitment), Options(gap=0.5)).audit.passed


def peaker_case(demand, period_hours=1.0, **peaker):
    values = {name: [0, value] for name, value in peaker.items()}
    units = make_units([100, 50], [10, 50], no_load_cost=[0, 100], **values)
    return make_case(units, [demand], period_hours=period_hours)


def test_starts_and_no_load_are_counted():
    result = commit(peaker_case([90, 120, 90, 120], start_cost=60), EXACT)
    assert result.commitment[1].tolist() == [False, True, False, True]
    assert (result.starts, result.cost) == (2, pytest.approx(3800 + 2000 + 200 + 120))


def test_a_dear_start_keeps_the_unit_running():
    result = commit(peaker_case([120, 90, 120], start_cost=101), EXACT)
    assert result.commitment[1].all()


@pytest.mark.parametrize(("period_hours", "periods_on"), [(1.0, 1), (0.5, 2), (0.25, 3)])
def test_the_minimum_up_time_is_in_hours(period_hours, periods_on):
    case = peaker_case([90, 90, 90, 120, 90, 90, 90], period_hours, min_up=0.75)
    assert commit(case, EXACT).commitment[1].sum() == periods_on


def test_the_minimum_down_time_bridges_a_short_lull():
    assert commit(peaker_case([120, 90, 90, 120], min_down=3), EXACT).commitment[1].all()


@pytest.mark.parametrize(("initial", "needs_peaker"), [(40, True), (0, False), (np.nan, False)])
def test_the_initial_output_holds_the_first_ramp(initial, needs_peaker):
    units = make_units([100, 50], [10, 50], no_load_cost=9, ramp_up=20, initial_output=[initial, 0])
    assert commit(make_case(units, [[90]]), EXACT).commitment[1, 0] == needs_peaker


def test_quadratic_costs_are_exact():
    units = make_units([100, 100], [10, 10], quadratic_cost=0.1, no_load_cost=[0, 400])
    result = commit(make_case(units, [[100, 80]]), EXACT)
    assert result.commitment[1].tolist() == [True, False]
    assert result.cost == pytest.approx(1000 + 500 + 400 + 800 + 640, rel=1e-6)


def test_reserve_behind_a_full_line_does_not_count():
    units = make_units([500, 50], [10, 50], bus=[0, 1], no_load_cost=[0, 100])
    farms = make_farms([[60]], [[20]], [[60]], bus=1)
    case = make_case(units, [[0], [150]], farms, make_lines([0], [1], limit=100))
    assert commit(case).commitment[:, 0].tolist() == [True, True]
    roomy = replace(case, lines=make_lines([0], [1], limit=130))
    assert commit(roomy).commitment[:, 0].tolist() == [True, False]


def test_a_unit_gives_way_to_wind_that_is_dear_to_curtail():
    units = make_units([100, 100], [1, 30], minimum=[60, 0], reserve_up_cost=0)

    def committed(price):
        farms = make_farms([[90]], [[90]], [[90]], planned_curtailment_cost=price)
        return commit(make_case(units, [[100]], farms, curtail_below_forecast=True), EXACT)

    # The chord of the parabola from 45 to 67.5 MW, at 50 MW.
    assert committed(0.05).cost == pytest.approx(60 + 0.05 * (45**2 + 5 * 112.5), rel=1e-6)
    assert committed(0.5).commitment[:, 0].tolist() == [False, True]


def test_a_surplus_needs_curtailment_below_the_forecast():
    case = make_case(make_units([50], [10]), [[40]], make_farms([[70]], [[30]], [[80]]))
    assert commit(case).status is Status.INFEASIBLE
    assert commit(replace(case, curtail_below_forecast=True)).commitment.all()


def test_stop_keeps_the_best_proven_commitment():
    case, steps = peaker_case([90, 120, 90, 120], start_cost=60), []
    result = commit(case, EXACT, progress=steps.append, stop=lambda: steps[-1].gap is not None)
    assert result.status is Status.FEASIBLE
    assert result.message.startswith("Stopped. The best commitment so far is proven")
    assert cost_of(case, result.commitment) == pytest.approx(result.cost, rel=1e-6)


@pytest.mark.parametrize(
    ("limit", "stop", "words"), [(9, lambda: True, "Stopped"), (0, None, "The time limit")]
)
def test_an_early_end_is_not_called_infeasible(limit, stop, words):
    result = commit(tiny_case(0), CommitOptions(time_limit=limit), stop=stop)
    assert (result.status, result.commitment) == (Status.NO_SCHEDULE, None)
    assert result.message.startswith(words)


def test_the_result_does_not_depend_on_the_case_s_own_commitment():
    case = peaker_case([90, 120, 90, 120], start_cost=100)
    first, second = commit(case), commit(replace(case, commitment=~case.commitment))
    assert np.array_equal(first.commitment, second.commitment)


def slow_base_case(**values):
    slow = {"ramp_up": [10, np.inf], "ramp_down": [10, np.inf], "initial_output": [10, np.nan]}
    units = make_units([100, 100], [10, 50], minimum=[10, 0], start_cost=[500, 0], **slow, **values)
    return make_case(units, [[100] * 4])


def test_a_restart_that_dodges_a_ramp_is_named():
    (warning,) = commit(slow_base_case()).warnings
    assert "G1 starts at 100.0 MW in period 2" in warning
    assert "Start-up limit" in warning


def test_each_branching_gets_a_whole_start(monkeypatch):
    starts = []
    monkeypatch.setattr(Program, "suggest", lambda lp, x: starts.append(len(x) == lp.columns))
    commit(peaker_case([90, 120, 90, 120], start_cost=60), EXACT)
    assert starts
    assert all(starts)


def test_the_search_ends_on_a_count_and_says_so():
    case = peaker_case([90, 120, 90, 120], start_cost=60)
    result = commit(case, replace(EXACT, rounds=1))
    assert result.status is Status.FEASIBLE
    assert result.message.startswith("The search ended after 1 round.")


def test_a_start_up_limit_ends_the_dodge():
    result = commit(slow_base_case(startup_limit=[10, np.inf]), EXACT)
    assert result.commitment[0].all()
    assert not result.warnings


@pytest.mark.parametrize("seed", range(12))
def test_one_unit_s_rules_against_every_pattern(seed):
    """Prices that change by period make any pattern the best one, if the rules allow it."""
    rng, periods = np.random.default_rng(seed), 6
    units = make_units(
        [100, 10],
        [0, 0],
        min_up=[0, rng.integers(5)],
        min_down=[0, rng.integers(5)],
        initial_output=[np.nan, rng.choice([np.nan, 0, 5])],
        initial_hours=[np.inf, rng.choice([0, 1, 2, np.inf])],
    )
    prices = rng.uniform(-10, 10, periods)
    changes = [Change("units", "G2", "no_load_cost", t, t, price) for t, price in enumerate(prices)]
    for attribute, value in (("in_service", 0), ("must_run", 1)):
        period = int(rng.integers(periods))
        changes += [Change("units", "G2", attribute, period, period, value)] * (rng.random() < 0.6)
    case = make_case(units, [[50] * periods], changes=tuple(changes))
    patterns = (np.array([[True] * periods, row]) for row in product([False, True], repeat=periods))
    best = min(prices @ on[1] for on in patterns if keeps_minimum_times(case, on))
    result = commit(case, EXACT)
    assert keeps_minimum_times(case, result.commitment)
    assert result.cost == pytest.approx(best, abs=1e-6)


def test_an_outage_keeps_a_cheap_unit_off():
    outage = (Change("units", "G1", "in_service", 1, 1, 0),)
    case = make_case(make_units([100, 100], [10, 50], minimum=10), [[100, 100]], changes=outage)
    assert commit(case, EXACT).cost == pytest.approx(6000)


def test_reserve_is_paid_for_the_band_and_for_a_requirement():
    units = make_units([100, 50], [10, 50], no_load_cost=[0, 100], reserve_up_cost=[3, 2])
    needs = Requirements(names=("R",), minimum=np.array([15.0]))
    case = make_case(units, [[120]], make_farms([[30]], [[20]], [[30]]))
    assert commit(case, EXACT).cost == pytest.approx(900 + 3 * 10)
    assert commit(replace(case, requirements=needs), EXACT).cost == pytest.approx(1000 + 2 * 25)


def test_the_past_of_a_re_plan_keeps_its_units():
    case = peaker_case([90, 90])
    past = [Pin(series, "G2", 0, 0, 0) for series in ("output", "reserve_up", "reserve_down")]
    assert commit(replace(case, pins=tuple(past))).commitment[1].tolist() == [True, False]


def turbine_case(fall, **turbine):
    """A base unit with no room to spare, and a turbine of 50 MW that is dear to keep running."""
    values = {"no_load_cost": 900, "call_cost": 0, "initial_output": 0} | turbine
    base = {"initial_output": np.nan, "initial_hours": np.inf}
    columns = {name: [base.get(name, 0), value] for name, value in values.items()}
    units = replace(make_units([100, 50], [10, 50], **columns), quick_start=np.array([False, True]))
    farms = make_farms([[60] * 3], [[60 - fall] * 3], [[60] * 3], realtime_curtailment_cost=0)
    return make_case(units, [[160] * 3], farms)


def test_an_idle_turbine_covers_the_band():
    result = commit(turbine_case(40), EXACT)
    assert not result.commitment[1].any()
    # Its calls cost 40 $/MWh more, and are expected to give about an eighth of the largest fall.
    assert result.cost == pytest.approx(3 * (1000 + 40 + 40 * 40 / 8), rel=2e-3)


def test_a_turbine_within_its_min_down_cannot_be_called():
    assert commit(turbine_case(40, min_down=2, initial_hours=1)).status is Status.INFEASIBLE
    assert commit(turbine_case(40, min_down=2, initial_hours=2)).status is Status.OPTIMAL


def test_calls_are_whole():
    """At its Min the turbine gives 30 MW. With no wind to curtail, the base unit must yield."""
    case = turbine_case(40, minimum=30)
    farms = make_farms([[10] * 3], [[0] * 3], [[10] * 3])
    case = replace(case, renewables=farms, demand=case.demand - 50)
    assert not commit(case).commitment[1].any()
    stiff = replace(case.units, reserve_down_limit=np.array([15, np.inf]))
    assert commit(replace(case, units=stiff)).commitment[1].all()


@pytest.mark.parametrize("seed", range(6))
def test_the_dispatch_is_then_feasible_with_quick_start_units(seed):
    case = with_quick_start(seed, random_case(seed, most_farm_periods=4))
    case = replace(case, units=replace(case.units, no_load_cost=np.full(len(case.units), 500.0)))
    if (on := commit(case).commitment) is None:
        assert solve(case).schedule is None
    else:
        assert solve(replace(case, commitment=on), Options(gap=0.5)).audit.passed


def test_a_stop_before_any_branching_still_gives_a_commitment():
    case, steps = peaker_case([120, 90, 90, 120], min_down=3), []
    result = commit(case, EXACT, progress=steps.append, stop=lambda: len(steps) > 1)
    assert result.message.startswith("Stopped. The best commitment so far is proven")
    assert result.commitment.all()
