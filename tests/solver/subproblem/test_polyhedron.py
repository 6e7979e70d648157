import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from solver.subproblem.polyhedron import Polyhedron


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_vertices_reach_as_far_as_a_linear_program_does(seed):
    random = np.random.default_rng(seed)
    shape, added, cuts = Polyhedron(-np.ones(2), np.ones(2)), 0, []
    for _ in range(10):
        if added < 4 and random.random() < 0.5:
            shape.add_coordinate(1.0)
            added += 1
        # Whole numbers make many facets meet in one point, which is the hard case.
        normal = np.r_[random.integers(-2, 3, 2), random.integers(0, 3, added)].astype(float)
        if (shape.vertices @ normal).max() > 1.001:
            shape.cut(normal, 1.0)
            cuts.append(np.pad(normal, (0, 4 - added)))
    rows = np.array(cuts)[:, : 2 + added]
    for _ in range(5):
        way = np.r_[random.normal(size=2), random.random(added)]
        best = linprog(-way, rows, np.ones(len(rows)), bounds=[(-1, 1)] * 2 + [(None, 1)] * added)
        assert (shape.vertices @ way).max() == pytest.approx(-best.fun, abs=1e-4)
