from dataclasses import replace

import numpy as np
import pytest

from solver.control import Clock
from solver.data.result import Options
from solver.model.model import Model
from solver.solve import solve
from solver.subproblem import PeriodSearch, proof, uncovered_outcome
from solver.subproblem.stresses import Stresses
from tests.random_cases import random_case


@pytest.fixture(scope="module")
def solved():
    cases = [random_case(seed, farms=5, periods=1) for seed in range(14)]
    results = [solve(case, Options(gap=0.1)) for case in cases]
    return [(c, r.schedule.plan) for c, r in zip(cases, results, strict=True) if r.schedule]


def worst_by_listing(search, prices):
    uses = search.set.extreme_uses(-search.set.most_down, search.set.most_up)
    return (search.model.costs(search.set.outputs(uses))[0] - np.abs(uses) @ prices).max()


@pytest.mark.parametrize("most_vertices", [10**6, 3], ids=["enclosed", "taken apart"])
@pytest.mark.parametrize("price", [0, 40])
def test_the_proof_agrees_with_every_extreme_point(solved, monkeypatch, most_vertices, price):
    monkeypatch.setattr(proof, "_LISTABLE_POINTS", 0)
    monkeypatch.setattr(proof, "_MOST_VERTICES", most_vertices)
    monkeypatch.setattr(proof, "_EASY_VERTICES", most_vertices)
    random = np.random.default_rng(0)
    assert len(solved) >= 6
    for case, plan in solved:
        plan = replace(plan, caps=np.maximum(plan.caps, plan.scheduled_renewables))
        if case.curtail_below_forecast is False:
            lowered = random.uniform(case.renewables.forecast * 0.99, plan.caps)
            plan = replace(plan, caps=np.maximum(lowered, case.renewables.lower))
        search, prices = (
            PeriodSearch(Model(case), 0, plan, Clock()),
            price * random.random(5),
        )
        worst = search.worst_case(prices, slack=1e-3)
        assert worst.bound == pytest.approx(worst_by_listing(search, prices), abs=0.01)


def test_too_little_reserve_leaves_an_outcome_uncovered(solved):
    refused = 0
    for case, plan in solved:
        model = Model(case)
        assert uncovered_outcome(model, plan, 0, Clock()) is None
        short = replace(plan, reserve_up=0.95 * plan.reserve_up)
        search = PeriodSearch(model, 0, short, Clock())
        outputs = uncovered_outcome(model, short, 0, Clock())
        assert (outputs is not None) == np.isinf(worst_by_listing(search, np.zeros(5)))
        refused += outputs is not None and not search.model.respond(outputs).covered
    assert refused >= 3


def test_an_earlier_redispatch_never_understates_what_other_stresses_cost(solved):
    random, served, dearer = np.random.default_rng(0), 0, 0
    for case, plan in solved:
        search = PeriodSearch(Model(case), 0, plan, Clock())
        stresses, outcomes = Stresses(search.model, search.set, Clock()), search.set
        outputs = outcomes.outputs(outcomes.worst_use(np.ones(5), np.zeros(5)))
        surpluses, loads = stresses.surpluses @ outputs, stresses.loads @ outputs
        least = stresses.redispatch(surpluses, loads - 50)[0]
        for _ in range(20):
            moved = loads + random.uniform(-10, 3, len(loads))
            promised = stresses.cost_at_most(surpluses, moved)
            cost = stresses.redispatch(surpluses, moved)[0]
            assert promised >= cost - 0.01
            served, dearer = served + np.isfinite(promised), dearer + (cost > least + 0.01)
    assert min(served, dearer) >= 5
