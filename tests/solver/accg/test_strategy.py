from pathlib import Path

import numpy as np
import pytest

import rgd_desktop as rgd
from solver.accg import cautious_start
from solver.model.uncertainty import temporal_budget_can_bind


def test_the_default_settles_the_caps_and_a_given_gap_says_that_it_did_not():
    case = rgd.read_case("ieee118_day")
    default, loose, exact = (
        rgd.solve(case, rgd.Options(**asked)) for asked in ({}, {"gap": 1e-3}, {"gap": 0})
    )
    cut, best = (case.renewables.upper - r.schedule.plan.caps for r in (default, exact))
    assert abs(cut - best).sum() <= 0.02 * best.sum()
    assert (default.caps_settled, loose.caps_settled) == (True, False)
    assert default.options.gap == 1e-4


def test_a_hard_proof_gives_way_to_a_schedule_in_which_few_farms_are_uncertain(monkeypatch):
    monkeypatch.setattr(cautious_start, "_STEPS", 20)
    case, seen = rgd.read_case("ieee118_farms18"), []
    farms = case.renewables
    result = rgd.solve(case, on_schedule=seen.append, stop=lambda: bool(seen))
    assert result.status == "feasible"
    assert result.audit.passed
    assert ((result.schedule.plan.caps > farms.lower + 1e-6).sum(axis=0) <= 4).all()


@pytest.mark.parametrize(("name", "optimum"), [("small_03", 16366.053), ("small_07", 18285.467)])
def test_every_bound_on_the_way_holds_and_a_second_core_changes_nothing(name, optimum):
    case = rgd.read_case(Path(__file__).parents[2] / "cases" / f"{name}.xlsx")
    assert temporal_budget_can_bind(case)
    one, two = (rgd.solve(case, rgd.Options(gap=1e-6, threads=n)) for n in (1, 2))
    assert (one.total_cost, one.lower_bound) == (two.total_cost, two.lower_bound)
    np.testing.assert_array_equal(one.schedule.plan.caps, two.schedule.plan.caps)
    assert all(step.lower_bound <= optimum + 0.002 for step in one.iterations)
