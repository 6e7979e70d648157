"""Each device, on a day that can be worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest

from solver.data.case import Change, Links, Pin, Storage
from solver.data.result import Options, Status
from solver.model.devices.renewables import expected_loss
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units

EXACT = Options(gap=1e-7)


def battery(**columns):
    usual = {"charge_limit": 20, "discharge_limit": 20, "energy": 100, "initial_energy": 0}
    columns = {name: np.array([value], float) for name, value in (usual | columns).items()}
    return Storage(names=("S",), bus=np.zeros(1, np.intp), **columns)


def test_a_store_buys_cheap_energy_and_gives_back_what_its_losses_leave():
    store = battery(charge_efficiency=90, discharge_efficiency=80)
    case = make_case(make_units([100, 100], [10, 50]), [[50, 150]], storage=store)
    result = solve(case, EXACT)
    assert result.schedule.plan.storage_output[0] == pytest.approx([-20, 14.4])
    assert result.total_cost == pytest.approx(170 * 10 + 35.6 * 50)


@pytest.mark.parametrize(("room", "status"), [(5.0, Status.OPTIMAL), (4.9, Status.INFEASIBLE)])
def test_a_full_store_cannot_burn_a_surplus_by_charging_and_discharging_at_once(room, status):
    store = battery(initial_energy=100 - room, charge_efficiency=50, discharge_efficiency=50)
    case = make_case(make_units([100], [10], minimum=60), [[50]], storage=store)
    assert solve(case, EXACT).status is status


def test_a_store_makes_room_by_discharging_first():
    """To take 10 MWh in the second hour it must give 2.5 in the first, at half efficiency."""
    store = battery(initial_energy=100, charge_efficiency=50, discharge_efficiency=50, cost=30)
    case = make_case(make_units([100], [10], minimum=60), [[62.5, 50]], storage=store)
    assert solve(case, EXACT).schedule.plan.storage_output[0] == pytest.approx([2.5, -10])


def test_a_link_feeds_an_island_while_its_line_is_out():
    ends = {"from_bus": np.array([1]), "to_bus": np.array([0])}
    numbers = {"minimum": np.array([-30.0]), "maximum": np.array([0.0]), "cost": np.array([2.0])}
    case = make_case(
        make_units([100, 100], [10, 50], bus=[0, 1]),
        [[0, 0], [40, 40]],
        lines=make_lines([0], [1]),
        links=Links(names=("K",), **ends, **numbers),
        changes=(Change("lines", "L1", "in_service", 1, 1, 0),),
    )
    schedule = solve(case, EXACT).schedule
    assert schedule.plan.link_flows[0] == pytest.approx([0, -30])
    assert schedule.costs.total == pytest.approx(400 + 30 * 12 + 10 * 50)
    assert schedule.prices == pytest.approx(np.array([[10, 10], [10, 50]]))


@pytest.mark.parametrize("temporal_budget", [2.0, 1.0])
def test_a_pinned_cap_is_kept_and_paid_for(temporal_budget):
    farms = make_farms([[20, 20]], [[10, 10]], [[30, 30]])
    case = make_case(make_units([100], [10]), [[50, 50]], farms, temporal_budget=temporal_budget)
    result = solve(replace(case, pins=(Pin("caps", "W1", 0, 1, 20.0),)), EXACT)
    assert result.status is Status.OPTIMAL
    assert result.schedule.plan.caps.tolist() == [[20, 20]]
    assert result.total_cost == pytest.approx(2 * (300 + 10 + 0.1 * 100) + 10 * temporal_budget)


def test_the_expected_loss_is_the_mean_over_both_sides_of_the_forecast():
    farms = make_farms([[30, 30, 30, 30]], [[10, 30, 10, 30]], [[70, 70, 30, 30]])
    case = make_case(make_units([100], [10]), [[50] * 4], farms, curtail_below_forecast=True)
    shares = (np.arange(2000)[:, None] + 0.5) / 2000
    outcomes = np.vstack([30 + shares * (end - 30) for end in (farms.lower, farms.upper)])
    for cap in (0, 5, 10, 22, 30, 45, 70):
        caps = np.minimum(cap, farms.upper)
        mean = np.maximum(outcomes - caps, 0).mean(axis=0)
        assert expected_loss(case, caps)[0] == pytest.approx(mean, abs=1e-4)
