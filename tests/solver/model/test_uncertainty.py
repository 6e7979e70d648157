from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.model.uncertainty import PeriodSet, temporal_budget_can_bind
from tests.builders import make_case, make_farms, make_units


def random_set(random):
    forecast = random.uniform(10, 100, (5, 1))
    fall, rise = random.uniform(0, 1, (2, 5, 1)) * (random.random((2, 5, 1)) < 0.85) * forecast
    farms = make_farms(forecast, forecast - fall, forecast + rise)
    budgets = {
        "spatial_budget": random.choice([0, 0.4, 1, 2, 2.5, 5]),
        "temporal_budget": random.choice([0.7, 1]),
    }
    case = make_case(make_units([500], [10]), [[300]], farms, **budgets)
    return PeriodSet(case, 0, random.uniform(farms.lower, farms.upper)[:, 0])


@given(st.integers(0, 10**6))
def test_no_outcome_gains_more_than_the_worst_use(seed):
    random = np.random.default_rng(seed)
    outcomes, gradient = random_set(random), random.normal(size=5)
    prices = random.choice([0, 10]) * random.random(5)
    sampled = random.uniform(-outcomes.most, outcomes.most, (50, 5))
    sampled *= np.minimum(outcomes.budget / (np.abs(sampled).sum(axis=1, keepdims=True) + 1e-9), 1)
    uses = np.vstack([outcomes.extreme_uses(-outcomes.most_down, outcomes.most_up), sampled])
    gains = (outcomes.outputs(uses) - outcomes.rest) @ gradient - np.abs(uses) @ prices

    worst = outcomes.worst_use(gradient, prices)
    assert np.abs(worst).sum() <= outcomes.budget + 1e-9
    assert outcomes.gain(worst, gradient, prices) == pytest.approx(gains.max(), abs=1e-7)
    assert outcomes.most_gain(gradient[None])[0] >= gains.max() - 1e-7


def test_a_band_of_no_width_spends_no_temporal_budget():
    farms = make_farms([[0, 50, 60, 0]], [[0, 40, 50, 0]], [[0, 60, 70, 0]])
    case = make_case(make_units([500], [10]), [[300] * 4], farms, temporal_budget=2.0)
    assert not temporal_budget_can_bind(case)
    assert temporal_budget_can_bind(replace(case, temporal_budget=1.9))
