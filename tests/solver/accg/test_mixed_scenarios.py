from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.accg import strategy
from solver.accg.scenario_rounding import round_odds, round_to_days
from solver.control import Clock
from solver.data.result import Options, Status
from solver.solve import solve
from tests.random_cases import random_case


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_every_day_that_is_made_keeps_the_budget(seed):
    random = np.random.default_rng(seed)
    uses = [np.vstack([np.zeros(3, int), random.integers(0, 11, (4, 3))]) for _ in range(6)]
    odds, budget = list(random.dirichlet(np.ones(5), 6)), int(random.integers(0, 40))
    days = round_to_days(odds, uses, [s.sum(axis=1) * 1.0 for s in uses], budget, Clock())
    assert sum(use[points] for use, points in zip(uses, days, strict=True)).max() <= budget


def test_odds_that_can_be_rounded_exactly_are_kept():
    uses, values = [np.array([[0], [10]])] * 2, [np.array([0.0, 1.0])] * 2
    rounded = round_odds(
        [np.array([0.25, 0.75]), np.array([0.75, 0.25])], uses, values, 10, Clock()
    )
    assert np.array(rounded) == pytest.approx(np.array([[0.25, 0.75], [0.75, 0.25]]))


@pytest.mark.parametrize("use_caps", [True, False])
def test_the_mixture_never_passes_the_exact_optimum_and_comes_near_it(monkeypatch, use_caps):
    options, shares = Options(gap=1e-5, use_caps=use_caps), []
    for seed in range(7):
        case = replace(random_case(seed, farms=2, periods=2), temporal_budget=1.0)
        exact = solve(case, options)
        if exact.status is Status.INFEASIBLE:
            continue
        with monkeypatch.context() as patch:
            patch.setattr(strategy, "is_small_day", lambda case: False)
            bounded = solve(case, options)
        assert "numerical" not in bounded.message
        assert bounded.lower_bound <= exact.total_cost + 0.01
        assert bounded.total_cost >= exact.lower_bound - 0.01
        shares.append(bounded.lower_bound / exact.total_cost)
    assert len(shares) >= 4
    assert np.median(shares) > 0.99


def test_a_period_that_reacts_raises_the_bound_and_keeps_it_true(monkeypatch):
    case = replace(random_case(17, farms=2, periods=3), temporal_budget=2.5)
    options = Options(gap=1e-5)
    exact = solve(case, options)
    monkeypatch.setattr(strategy, "is_small_day", lambda case: False)
    reacting = solve(case, options)
    monkeypatch.setattr(strategy.Mixture, "let_periods_react", lambda self: None)
    assert solve(case, options).lower_bound + 1 < reacting.lower_bound <= exact.total_cost
