"""Quick-start units, whose worst outcome is not a corner."""

from dataclasses import replace

import numpy as np
import pytest

from solver.audit import Auditor, call_order
from solver.audit.cells import Cells
from solver.audit.uncertainty_set import Region
from solver.data.schedule import Call, Plan, WorstDay
from tests import oracle
from tests.builders import make_case, make_farms, make_units
from tests.random_cases import random_case, with_quick_start

# The wind may fall by 20 MW. G1 holds 10 MW up and 10 down. G2 is off; if called, it gives at
# least 15 MW, for $30 and $2/MWh.
UNITS = make_units([100, 20], [10, 50], minimum=[0, 15], regulation_up_cost=[1, 2], call_cost=30)
CASE = make_case(
    replace(UNITS, quick_start=np.array([False, True]), regulation_down_cost=np.array([4.0, 4])),
    [[100]],
    make_farms([[50]], [[30]], [[50]]),
    commitment=np.array([[True], [False]]),
)
PLAN = Plan(
    commitment=CASE.commitment,
    output=np.array([[50.0], [0]]),
    reserve_up=np.array([[10.0], [20]]),
    reserve_down=np.array([[10.0], [0]]),
    caps=np.array([[50.0]]),
    scheduled_renewables=np.array([[50.0]]),
)
DAY_AHEAD = 500 + 40
# The deepest lull costs 30 + 2 × 15 + 5. Just past 10 MW, G1 must make room: 30 + 2 × 15 + 4 × 5.
WORST = 80
ORDER = ((Call(10.0, (1,)),),)


def faults(case=CASE, plan=PLAN, total_cost=DAY_AHEAD + WORST, **claims):
    return " ".join(Auditor(case).check(plan, total_cost=total_cost, **claims).faults)


@pytest.mark.parametrize(("order", "most_corners"), [(ORDER, 200), (ORDER, 0), ((), 200)])
def test_the_worst_outcome_is_just_past_a_call(order, most_corners, monkeypatch):
    monkeypatch.setattr(call_order, "MOST_CORNERS_CUT", most_corners)
    assert faults(call_orders=order) == ""
    assert "understated" in faults(call_orders=order, total_cost=DAY_AHEAD + WORST - 0.05)


def test_a_gap_between_the_spinning_reserve_and_a_minimum_is_curtailed_or_fails():
    rigid = replace(PLAN, reserve_down=np.zeros((2, 1)))
    # With no down reserve, 5 MW of wind make room, at $10 each.
    assert faults(plan=rigid, total_cost=530 + 110) == ""
    assert "understated" in faults(plan=rigid, total_cost=530 + 109.9)
    too_little = replace(PLAN, reserve_up=np.array([[10.0], [14]]))
    assert "no re-dispatch" in faults(plan=too_little)
    assert "does not stand by with enough reserve" in faults(plan=too_little, call_orders=ORDER)


def test_the_list_itself_is_audited():
    assert "called as listed" in faults(call_orders=((Call(11.0, (1,)),),))
    assert "costs $624.00" in faults(call_orders=((Call(9.0, (1,)),),))
    assert "not in the order" in faults(call_orders=((Call(10.0, (1,)), Call(5.0, ())),))


def test_only_a_rested_quick_start_unit_stands_by():
    def stopped(hours):
        state = {"initial_output": np.array([50.0, 0]), "initial_hours": np.full(2, hours)}
        return replace(CASE, units=replace(CASE.units, min_down=np.full(2, 2.0), **state))

    assert faults(stopped(2.0)) == ""
    assert "G2 with its up reserve is 20.000 MW above its maximum" in faults(stopped(1.0))
    running = replace(PLAN, output=np.array([[49.0], [1]]), reserve_up=np.array([[10.0], [19]]))
    assert "G2 is off, but is scheduled for 1.000 MW" in faults(plan=running)


@pytest.mark.parametrize(
    ("moves", "calls", "words"),
    [
        ([5, 15], [0, 1], ""),
        ([5, 15], [0, 0], "G2 gives 15.000 MW on the worst day without being called"),
        ([10, 10], [0, 1], "5.000 MW below its minimum"),
        ([5, 15], [1, 1], "G1 is called on the worst day, but is not standing by"),
    ],
)
def test_calls_on_the_worst_day_are_whole(moves, calls, words):
    day = WorstDay(
        renewables=np.array([[30.0]]),
        curtailment=np.zeros((1, 1)),
        regulation=np.array([moves], float).T,
        calls=np.array([calls], bool).T,
        flows=np.zeros((0, 1)),
    )
    found = faults(worst_day=day, costs={"calls": 30, "regulation": 35})
    assert words in found if words else found == ""


def rough_plan(seed, farms):
    """A plan that covers the vertices, with turbines standing by."""
    while True:
        case = with_quick_start(seed, random_case(seed, farms=farms, periods=1))
        if (best := oracle.optimum(case, gap=0.02)) and best.plan.reserve_up[-2:].max() > 1:
            return case, best.plan
        seed += 1000


@pytest.mark.parametrize("seed", range(6))
def test_the_search_for_calls_agrees_with_brute_force(seed):
    case, plan = rough_plan(seed, farms=1 + seed % 2)
    total = oracle.day_ahead_cost(case, plan) + oracle.costliest_on_the_edges(case, plan)
    assert not Auditor(case).check(plan, total_cost=total - 0.05).passed or total == np.inf
    report = Auditor(case).check(plan, total_cost=total + 0.05)
    assert report.passed == (total < np.inf), report.faults


@pytest.mark.parametrize("seed", range(4))
def test_slabs_are_proven_alike_by_corners_and_by_cones(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    forecast = rng.uniform(8, 12, (5, 1))
    lower, upper = (forecast * rng.uniform(*ends, (5, 1)) for ends in ((0.4, 0.7), (1, 1.3)))
    farms = make_farms(forecast, lower, upper, realtime_curtailment_cost=rng.uniform(0.2, 1, 5))
    budgets = {"spatial_budget": rng.uniform(2.5, 4.5), "demand": forecast.sum(keepdims=True) + 50}
    case = replace(CASE, renewables=farms, **budgets)
    caps = np.minimum(upper, forecast * rng.uniform(0.85, 1.4, (5, 1)))
    plan = replace(
        PLAN, caps=caps, scheduled_renewables=forecast, reserve_down=PLAN.reserve_down / 5
    )
    order = ((Call(8.0, (1,)),),)
    listed = Auditor(case).check(plan, total_cost=np.inf, call_orders=order)
    assert listed.passed
    monkeypatch.setattr(call_order, "MOST_CORNERS_CUT", 0)
    assert faults(case, plan, listed.cost_at_most, call_orders=order) == ""
    assert "understated" in faults(case, plan, listed.cost_at_most - 0.05, call_orders=order)


@pytest.mark.parametrize("seed", range(20))
def test_cut_cells_keep_the_extreme_outcome_in_every_direction(seed):
    rng = np.random.default_rng(seed)
    kink = np.where(rng.random(3) < 0.5, rng.uniform(-0.9, 0, 3), 0.0)
    region = Region(-np.ones(3), np.where(kink < 0, 0, rng.random(3)), rng.choice([1, 1.4, 2, 3]))
    cells, points = Cells.of(region, region.corners(99), kink), rng.uniform(-1, 1, (20_000, 3))
    points = np.minimum(points, region.most)
    points = points[np.abs(points).sum(axis=1) <= region.budget]

    def bent(weights, deviations):
        return np.c_[np.minimum(deviations, kink), np.abs(deviations), deviations] @ weights

    for weights in rng.normal(size=(3, 9)):
        level = np.quantile(bent(weights, points), 0.6)
        cells = cells.where_negative(bent(weights, cells.corners) - level)
        points = points[bent(weights, points) <= level]
    ways = rng.normal(size=(9, 200))
    assert (bent(ways, points).max(axis=0) <= bent(ways, cells.corners).max(axis=0) + 1e-9).all()
