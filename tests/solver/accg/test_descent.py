import numpy as np
import pytest

from solver.accg.descent import descend
from solver.accg.master import Master
from solver.accg.problem import Problem
from solver.accg.scenario_generation import PeriodSubproblem
from solver.control import Clock
from solver.model.model import Model
from tests.builders import make_case, make_farms, make_units


@pytest.mark.parametrize("start", [7.0, 10.0, 14.0])
def test_a_descent_passes_the_forecast_to_reach_the_best_cap(start):
    farms = make_farms([[10]], [[6]], [[14]], planned_curtailment_cost=0.5)
    case = make_case(make_units([50], [10]), [[30]], farms)
    master = Master(Problem(Model(case), Clock(), 1), range(1))
    subproblem = PeriodSubproblem(master)
    subproblem.add_obvious_scenarios()
    found = descend(subproblem, np.array([[start]]), tolerance=1e-6)
    # The fall costs $4 to regulate. Within that, the rise is split between down reserve at $1 and
    # curtailment at $10, so one more MW of cap needs 10/9 MW more reserve. It saves 14 − cap.
    assert master.caps(found).item() == pytest.approx(14 - 10 / 9, abs=0.01)
