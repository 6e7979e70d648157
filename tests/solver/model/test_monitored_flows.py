from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from solver.data.case import Change
from solver.model.dominance import essential
from solver.model.model import Model
from solver.model.network import Network
from solver.model.outages import splitting
from tests.builders import make_case, make_lines, make_units


def meshed_grid(seed, buses=14):
    """A ring with chords, a parallel line, a shifter and a spur. Returns it with an injection."""
    rng, ring = np.random.default_rng(seed), np.arange(buses - 1)
    chords = np.array([rng.choice(ring, 2, replace=False) for _ in range(5)]).T
    ends = np.hstack([[ring, np.roll(ring, 1)], chords, [[0, 3], [buses - 2, buses - 1]]])
    count = ends.shape[1]
    lines = make_lines(
        *ends,
        reactance=rng.uniform(0.02, 0.4, count),
        limit=rng.choice([20, 40, 150, np.inf], count),
        shift=2.0 * (np.arange(count) == 4),
    )
    lines = replace(
        lines,
        emergency_limit=lines.limit * rng.choice([np.nan, 1.3], count),
        contingency=rng.random(count) < 0.9,
    )
    injection = rng.normal(0, 45, buses)
    case = make_case(make_units([100], [10]), np.zeros((buses, 1)), lines=lines, n1_security=True)
    return case, (injection - injection.mean())[:, None]


def without(case, line):
    return replace(case, changes=(Change("lines", case.lines.names[line], "in_service", 0, 0, 0),))


@pytest.mark.parametrize("seed", range(8))
def test_every_overload_after_a_trip_is_found_as_a_new_power_flow_would_find_it(seed):
    case, injection = meshed_grid(seed)
    limit, expected = case.by_period("lines", "emergency_limit")[:, 0], {}
    for lost in np.flatnonzero(case.lines.contingency):
        network = Network(without(case, lost))
        if network.topologies[0].islands == 1:
            flows = network.flows(injection, [0])[:, 0]
            expected |= {(k, lost): flows[k] for k in np.flatnonzero(abs(flows) > limit + 1e-6)}
    model, known = Model(case), np.zeros(0, np.intp)
    monitored, flows = model.monitored[0], model.network.flows(injection, [0])[:, 0]
    while len(new := monitored.violated(flows, known)[0]):
        known = np.append(known, new)
    by_factors = monitored.ptdf(known) @ injection[:, 0] + monitored.fixed(known)
    found = {monitored.label(k)[1:]: mw for k, mw in zip(known, by_factors, strict=True)}
    assert expected
    assert {pair: mw for pair, mw in found.items() if pair[1] >= 0} == pytest.approx(expected)


def test_only_the_spur_splits_the_grid_until_a_line_is_out():
    lines = make_lines([0, 0, 1, 2], [1, 2, 2, 3])
    case = make_case(make_units([100], [10]), np.zeros((4, 1)), lines=lines)
    assert splitting(Network(case).topologies[0]).tolist() == [False, False, False, True]
    assert splitting(Network(without(case, 0)).topologies[0]).tolist() == [False, True, True, True]


@pytest.mark.parametrize("seed", range(4))
def test_the_limits_that_are_kept_imply_those_that_are_dropped(seed):
    rng, island = np.random.default_rng(seed), np.array([0, 0, 0, 1, 1])
    factors = np.repeat(rng.normal(0, 0.5, (5, 3)), 4, axis=1) + rng.normal(0, 0.01, (5, 12))
    low, high = -rng.uniform(1, 6, 12), rng.uniform(1, 6, 12)
    least, most = -rng.uniform(0, 20, 5), rng.uniform(0, 20, 5)
    kept = essential(factors, low, high, least, most, island)
    assert 0 < len(kept) < 12
    rows, room = np.hstack([factors, -factors]).T, np.r_[high, -low]
    within = {"A_ub": rows[np.r_[kept, kept + 12]], "b_ub": room[np.r_[kept, kept + 12]]}
    within |= {"A_eq": [island == 0, island == 1], "b_eq": [0, 0], "bounds": np.c_[least, most]}
    for row, limit in zip(rows, room, strict=True):
        assert -linprog(-row, **within).fun <= limit + 1e-7
