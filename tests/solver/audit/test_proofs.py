"""Both of the audit's proofs against brute force, and against each other."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from solver.audit import Auditor, robustness
from tests import oracle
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
