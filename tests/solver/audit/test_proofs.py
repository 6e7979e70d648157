"""Both of the audit's proofs against brute force, and against each other."""

from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np
import pytest

from solver.audit import Auditor, period, robustness
from solver.control import Clock
from solver.data.schedule import Plan
from tests import oracle
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.random_cases import ELEMENTS, random_case, random_real_day


def rough_plan(seed, make=random_case, **size):
    """A plan within the day-ahead rules, with caps anywhere and sometimes too little reserve."""
    rng = np.random.default_rng(seed)
    while True:
        case = make(int(rng.integers(10**9)), **size)
        if best := oracle.optimum(case, use_caps=bool(case.pins), gap=0.05):
            break
    plan, farms = best.plan, case.renewables
    lowest = plan.scheduled_renewables if case.curtail_below_forecast else farms.lower
    caps = np.minimum(rng.uniform(lowest, 1.2 * farms.upper), farms.upper)
    caps = np.where(np.isnan(case.pinned("caps")), caps, plan.caps)
    return case, replace(plan, caps=caps, reserve_up=plan.reserve_up * rng.choice([1, 1, 1, 0.98]))


@pytest.mark.parametrize(("seed", "element"), list(enumerate([None] * 14 + [*ELEMENTS] * 2)))
def test_the_audit_finds_the_brute_force_worst_day(seed, element, monkeypatch):
    make = partial(random_real_day, always=[element]) if element else random_case
    case, plan = rough_plan(seed, make, most_farm_periods=4 + 2 * (seed % 3 == 0))
    cost, day, _ = oracle.worst_day(case, plan)
    total = oracle.day_ahead_cost(case, plan) + cost
    for most_corners in (10**6, 0):
        monkeypatch.setattr(robustness, "MOST_CORNERS", dict.fromkeys((True, False), most_corners))
        if cost == np.inf:
            assert "no re-dispatch" in Auditor(case).check(plan, total_cost=total).faults[0]
            continue
        report = Auditor(case).check(plan, total_cost=total, worst_case=day, lower_bound=total)
        assert report.passed, report.faults
        assert report.cost_at_most == pytest.approx(total, abs=0.02)
        (fault,) = Auditor(case).check(plan, total_cost=total - 0.03).faults
        assert "understated" in fault


@pytest.mark.parametrize("seed", range(5))
def test_dividing_cones_agrees_with_listing_corners_for_many_farms(seed, monkeypatch):
    case, plan = rough_plan(seed, farms=4, periods=1)
    # Each farm becomes two unequal ones, each with a share of its band and cap.
    shares = np.random.default_rng(seed).uniform(0.3, 0.7, 4)
    scale = np.r_[shares, 1 - shares][:, None]
    doubled = {name: np.r_[value, value] for name, value in vars(case.renewables).items()}
    doubled |= {name: doubled[name] * scale for name in ("forecast", "lower", "upper")}
    farms = replace(case.renewables, **doubled | {"names": tuple("ABCDEFGH")})
    case = replace(case, renewables=farms, spatial_budget=1.5 * case.spatial_budget)
    plan = replace(
        plan,
        caps=np.tile(plan.caps, (2, 1)) * scale,
        scheduled_renewables=np.tile(plan.scheduled_renewables, (2, 1)) * scale,
    )
    reports = []
    for most_corners in (10**6, 0):
        monkeypatch.setattr(robustness, "MOST_CORNERS", dict.fromkeys((True, False), most_corners))
        claim = reports[0].cost_at_most if reports else None
        reports.append(Auditor(case).check(plan, total_cost=claim or np.inf))
    listed, divided = reports
    assert divided.complete
    assert divided.passed == listed.passed
    assert divided.cost_at_least == pytest.approx(listed.cost_at_least, abs=0.02)


def wind_and_sun(seed, small):
    """Two large farms and some small ones on a triangle. A gust is met by curtailing them all."""
    rng, periods = np.random.default_rng(seed), 1 + seed % 2
    forecast = np.r_[np.full((2, periods), 60.0), rng.uniform(2, 12, (small, periods))]
    lower, upper = (forecast * rng.uniform(*ends, forecast.shape) for ends in ((0.7, 1), (1, 1.2)))
    upper[:2] += 3 * small
    costs = rng.uniform(0.1, 0.4, 2 + small)
    farms = make_farms(
        forecast, lower, upper, bus=rng.integers(0, 3, 2 + small), realtime_curtailment_cost=costs
    )
    demand = np.zeros((3, periods))
    np.add.at(demand, np.r_[farms.bus, 0, 1, 2], np.r_[forecast, np.full((3, periods), 20)])
    units = make_units([200] * 3, [10] * 3, bus=[0, 1, 2], regulation_up_cost=rng.uniform(0, 3, 3))
    lines = make_lines([0, 1, 2], [1, 2, 0], limit=[rng.uniform(1, 15), np.inf, np.inf])
    budgets = {"spatial_budget": rng.choice([2, 2.5, 3]), "temporal_budget": 1.0}
    case, output = make_case(units, demand, farms, lines, **budgets), np.full((3, periods), 20.0)
    reserves = {"reserve_up": 4 * output, "reserve_down": output * rng.uniform(0, 0.2, (3, 1))}
    caps = (forecast * rng.uniform(0.9, 1.2, forecast.shape)).clip(lower, upper)
    caps[:2] = upper[:2]
    plan = Plan(
        commitment=case.commitment,
        output=output,
        caps=caps,
        scheduled_renewables=forecast,
        **reserves,
    )
    return case, plan


@pytest.mark.parametrize("seed", range(6))
def test_farms_that_absorb_their_own_falls_hide_no_outcome(seed, monkeypatch):
    case, plan = wind_and_sun(seed, small=6)
    monkeypatch.setattr(robustness, "MOST_CORNERS", dict.fromkeys((True, False), 10**6))
    listed = Auditor(case).check(plan, total_cost=np.inf)
    monkeypatch.setattr(robustness, "MOST_CORNERS", dict.fromkeys((True, False), 0))
    # Without climbing, it is the cones that must expose the worst outcome.
    monkeypatch.setattr(period.Searched, "_climb", lambda *_: None)
    assert Auditor(case).check(plan, total_cost=listed.cost_at_most).passed
    (fault,) = Auditor(case).check(plan, total_cost=listed.cost_at_least - 0.03).faults
    assert "understated" in fault


def test_thirty_small_farms_capped_at_their_forecast_do_not_multiply_the_cones():
    case, plan = wind_and_sun(0, small=30)
    plan = replace(plan, caps=np.r_[plan.caps[:2], case.renewables.forecast[2:]])
    case, looks = replace(case, spatial_budget=6.0), count()
    clock = Clock(stop=lambda: next(looks) > 1000)
    assert Auditor(case).check(plan, total_cost=np.inf, clock=clock).passed


def test_a_search_that_is_given_up_ends_as_the_list_does(monkeypatch):
    case, plan = wind_and_sun(3, small=4)
    listed = Auditor(case).check(plan, total_cost=np.inf)
    monkeypatch.setattr(period, "_FEW_CONES", 1)
    monkeypatch.setattr(period, "_CORNERS_A_CONE", 10**6)
    monkeypatch.setattr(period.Period, "candidates", lambda *both: period.Searched(*both))
    searched = Auditor(case).check(plan, total_cost=listed.cost_at_most)
    assert searched.passed
    assert searched.cost_at_most == pytest.approx(listed.cost_at_most, abs=0.01)
    assert not Auditor(case).check(plan, total_cost=listed.cost_at_least - 0.03).passed
