import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenarios import Entry, day_order, priority_order
from solver.control import Clock
from solver.model.model import Model
from solver.model.uncertainty import PeriodSet
from tests.builders import make_case, make_farms, make_units
from tests.random_cases import random_case


def uses_at(case, scenario, caps):
    """The signed use [period, farm] that the master gives a scenario at these caps."""
    master = Master(Problem(Model(case), Clock(), 1), range(case.periods))
    spent = master.uses(scenario)
    values, use = master.values_at(np.array(caps, float)), np.zeros(np.shape(caps)[::-1])
    for entry, amount in zip(scenario, spent, strict=True):
        use[entry.period, entry.farm] = amount.value(values) * (1 if entry.upward else -1)
    return use


def test_a_vertex_held_by_two_caps_and_the_budget_stays_in_the_set_as_the_caps_rise():
    farms = make_farms([[4]] * 3, [[2]] * 3, [[6]] * 3)
    case = make_case(make_units([50], [10]), [[20]], farms, spatial_budget=1.0)
    found_at = PeriodSet(case, 0, np.array([4.5, 4.5, 6]))
    scenario = priority_order(0, found_at, np.array([0.25, 0.25, 0.5]), np.ones(3), np.zeros(3))
    assert uses_at(case, scenario, [[4.5], [4.5], [6]]).tolist() == [[0.25, 0.25, 0.5]]
    assert uses_at(case, scenario, [[6], [6], [6]]).tolist() == [[1, 0, 0]]


def test_a_day_held_by_a_chain_of_budgets_is_given_back():
    farms = make_farms([[4, 4]] * 2, [[2, 2]] * 2, [[6, 6]] * 2)
    case = make_case(
        make_units([50], [10]), [[20, 20]], farms, spatial_budget=1.2, temporal_budget=1.5
    )
    caps, day = np.full((2, 2), 6.0), np.array([[1.0, -0.2], [0.5, 0.7]])
    sets = [PeriodSet(case, t, caps[:, t]) for t in range(2)]
    scenario = day_order(case, sets, day, np.sign(day) * [[1, 2], [3, 4]])
    assert uses_at(case, scenario, caps) == pytest.approx(day)


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_any_order_keeps_both_budgets_at_any_caps(seed):
    case, random = random_case(seed), np.random.default_rng(seed)
    farms = case.renewables
    places = random.permutation(list(np.ndindex(case.periods, len(farms)))).tolist()
    scenario = tuple(Entry(t, j, bool(random.random() < 0.7)) for t, j in places)
    spent = np.abs(uses_at(case, scenario, random.uniform(farms.lower, farms.upper)))
    assert spent.max() <= 1 + 1e-9
    assert spent.sum(axis=1).max() <= case.spatial_budget + 1e-9
    assert spent.sum(axis=0).max() <= case.temporal_budget + 1e-9
