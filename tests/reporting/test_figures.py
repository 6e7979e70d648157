from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from rgd_desktop.reporting import figures
from tests.builders import make_case, make_farms, make_units
from tests.views.examples import unlike_numbers


def test_expected_curtailment_is_the_mean_over_evenly_spread_outcomes():
    random = np.random.default_rng(3)
    # Whole numbers from a short range give many bands with an empty side, and caps on an edge.
    lower, forecast, upper = np.sort(random.integers(0, 6, (3, 4, 50)), axis=0) * 10.0
    farms = make_farms(forecast, lower, upper)
    case = make_case(make_units([1], [1]), np.ones((1, 50)), farms, curtail_below_forecast=True)
    caps = np.minimum(random.integers(0, 12, upper.shape) * 5.0, upper)
    schedule = unlike_numbers(case).schedule
    schedule = replace(schedule, plan=replace(schedule.plan, caps=caps))
    shares = np.arange(0.5, 1000)[:, None, None] / 1000
    outcomes = np.vstack([forecast + shares * (edge - forecast) for edge in (lower, upper)])
    cut = np.maximum(outcomes - caps, 0)
    assert_allclose(figures.expected_curtailment(case, schedule), cut.mean(axis=0), atol=1e-4)
    assert_allclose(figures.expected_share(case, schedule), cut.sum() / outcomes.sum(), atol=1e-6)
