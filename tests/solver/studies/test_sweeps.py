from dataclasses import replace

import numpy as np
import pytest

from solver.checks import check_case
from solver.data.case import Change, Storage
from solver.studies.parameters import PARAMETERS
from tests.builders import make_case, make_farms, make_units
from tests.random_cases import random_case, random_real_day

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
    for case in (
        CASE,
        random_case(1),
        *map(random_real_day, range(4)),
        make_case(make_units([9], [1]), [[5]]),
    ):
        for value in parameter.usual_values(case):
            assert not [
                found for found in check_case(parameter.apply(case, value)) if found.is_error
            ]


def test_changes_stores_and_prices_in_dollars_a_mwh_are_swept_too():
    one = np.ones(1)
    case = replace(
        CASE,
        units=replace(CASE.units, quick_start=np.array([False, True])),
        renewables=replace(CASE.renewables, curtailment_price=np.array([4.0, 0])),
        storage=Storage(names=("S",), bus=np.array([0]), charge_limit=one, discharge_limit=3 * one),
        changes=(
            Change("units", "G2", "ramp_up", 0, 0, 8),
            Change("units", "G1", "reserve_up_limit", 0, 0, np.inf),
            Change("renewables", "W1", "capacity", 0, 0, 71),
        ),
    )

    def halved(name, part, column):
        return PARAMETERS[name].apply(case, 0.5).by_period(part, column)[:, 0].tolist()

    assert halved("ramp", "units", "ramp_up") == [15, 4]
    assert halved("reserve", "units", "reserve_up_limit") == [40, 40]
    assert halved("reserve", "storage", "reserve_down_limit") == [2]
    assert halved("prices", "renewables", "curtailment_price") == [2, 0]
    assert PARAMETERS["band-scale"].apply(case, 2).renewables.upper[0, 0] == 71
