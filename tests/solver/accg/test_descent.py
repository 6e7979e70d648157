import numpy as np
import pytest

from solver.accg.descent import descend
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.control import Clock
from solver.model.model import Model
from tests.builders import make_case, make_farms, make_units


@pytest.mark.parametrize("start", [11.0, 12.0, 13.0])
def test_a_descent_passes_the_kink_at_which_the_budget_takes_over_from_the_cap(start):
    farms = make_farms([[10]], [[6]], [[14]], planned_curtailment_cost=0.5)
    case = make_case(make_units([50], [10]), [[30]], farms, spatial_budget=0.5)
    master = Master(Problem(Model(case), Clock(), 1), range(1))
    subproblem = PeriodSubproblem(master)
    subproblem.add_obvious_scenarios()
    found = descend(subproblem, np.array([[start]]), tolerance=1e-6)
    # Up to 12, one more MW of cap saves over $2 and needs about $1 of reserve. No outcome is above
    # 12, so from there on it needs none.
    assert master.caps(found).item() == pytest.approx(14, abs=0.01)
