import numpy as np
import pytest

from solver.data.checks import check_case
from solver.studies.sweeps import PARAMETERS
from tests.builders import make_case, make_farms, make_units
from tests.random_cases import random_case

CASE = make_case(
    make_units(
        [100, 80], [10, 20], minimum=20, ramp_up=[30, np.inf], reserve_up_limit=[10, np.inf]
    ),
    [[150]],
    make_farms([[50], [30]], [[45], [30]], [[70], [30]], capacity=72),
)


@pytest.mark.parametrize(
    ("name", "value", "changed", "expected"),
    [
        ("ramp", 2, lambda case: case.units.ramp_up, [60, np.inf]),
        ("ramp", 0, lambda case: case.units.ramp_up, [0, np.inf]),
        ("reserve", 0.5, lambda case: case.units.reserve_up_limit, [5, 30]),
        ("band", 10, lambda case: case.renewables.upper, [55, 30]),
        ("band", 150, lambda case: case.renewables.lower, [0, 30]),
        ("band-scale", 2, lambda case: case.renewables.lower, [40, 30]),
        ("band-scale", 2, lambda case: case.renewables.upper, [72, 30]),
        ("spatial-budget", 0.5, lambda case: case.spatial_budget, [0.5]),
        ("temporal-budget", 0.25, lambda case: case.temporal_budget, [0.25]),
        ("planned-price", 3, lambda case: case.renewables.planned_curtailment_cost, [0.3, 0.3]),
        ("planned-price", 3, lambda case: case.renewables.realtime_curtailment_cost, [1, 1]),
        ("realtime-price", 3, lambda case: case.renewables.realtime_curtailment_cost, [3, 3]),
        ("prices", 2, lambda case: case.renewables.planned_curtailment_cost, [0.2, 0.2]),
    ],
)
def test_each_parameter_changes_what_it_says(name, value, changed, expected):
    assert np.ravel(changed(PARAMETERS[name].apply(CASE, value))) == pytest.approx(expected)


@pytest.mark.parametrize("parameter", PARAMETERS.values(), ids=PARAMETERS)
def test_the_usual_values_give_valid_cases(parameter):
    for case in (CASE, random_case(1), make_case(make_units([9], [1]), [[5]])):
        for value in parameter.usual_values(case):
            assert not [
                found for found in check_case(parameter.apply(case, value)) if found.is_error
            ]
