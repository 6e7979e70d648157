"""Quick-start units, on days that can be worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest

from solver.control import Clock
from solver.data.result import Options, Status
from solver.model.model import Model
from solver.solve import solve
from solver.studies.trial import try_out
from solver.subproblem import uncovered_outcome
from tests.builders import make_case, make_farms, make_units


def windy_hour(minimum=10.0, forecast=50.0):
    """The wind may fall by 30 MW. G1 can make up 10 of them, and G2 is off and can give 25."""
    units = make_units(
        [100, 25],
        [10, 80],
        minimum=[0, minimum],
        reserve_up_limit=[10, 25],
        reserve_down_limit=0,
        regulation_up_cost=[1, 2],
        call_cost=[0, 100],
    )
    farms = make_farms([[forecast]], [[forecast - 30]], [[forecast]], realtime_curtailment_cost=0)
    units = replace(units, quick_start=np.array([False, True]))
    return make_case(units, [[50 + forecast]], farms, commitment=np.array([[True], [False]]))


@pytest.fixture(scope="module")
def result():
    return solve(windy_hour(), Options(gap=1e-4))


def test_a_call_is_paid_whole_in_both_bounds(result):
    assert result.status is Status.OPTIMAL
    assert result.total_cost == pytest.approx(500 + 30 + 10 + 2 * 20 + 100, abs=0.01)
    assert result.schedule.costs.calls == 100
    assert result.schedule.worst_day.calls.tolist() == [[False], [True]]


def test_the_unit_is_called_when_the_spinning_reserve_runs_out(result):
    ((call,),) = result.schedule.call_orders
    assert (call.shortfall, call.units) == (pytest.approx(10, abs=1e-3), (1,))


def test_a_replay_makes_whole_calls(result):
    days = np.array([45.0, 39.0, 20.0, 19.0]).reshape(4, 1, 1)
    costs = try_out(windy_hour(), result.schedule.plan, days, capped=True, clock=Clock()).cost[:, 0]
    assert costs == pytest.approx([5, 100 + 2 * 10 + 1, 150, np.inf], abs=0.01)


def test_reserve_below_the_units_minimum_covers_nothing(result):
    plan = result.schedule.plan
    assert uncovered_outcome(Model(windy_hour(20.0)), plan, 0, Clock()) is None
    assert uncovered_outcome(Model(windy_hour(21.0)), plan, 0, Clock()) is not None


def test_a_day_that_only_part_of_a_call_could_cover_is_infeasible():
    case = windy_hour(forecast=30.0)
    # G2 now gives at least 35 MW, which is more than all the wind that could make way for it.
    units = replace(case.units, maximum=np.array([100.0, 40.0]), minimum=np.array([0.0, 35.0]))
    case = replace(case, units=replace(units, reserve_up_limit=np.array([10.0, 40.0])))
    assert solve(case).status is Status.INFEASIBLE


def test_a_unit_within_its_min_down_cannot_be_called():
    case = windy_hour()
    resting = {"initial_output": np.array([np.nan, 0.0]), "min_down": np.array([0.0, 2.0])}
    for hours, status in ((1.0, Status.INFEASIBLE), (2.0, Status.OPTIMAL)):
        units = replace(case.units, **resting, initial_hours=np.array([np.inf, hours]))
        assert solve(replace(case, units=units)).status is status
