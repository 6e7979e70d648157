"""Active constraints and the projection, on the examples that can be worked on paper."""

import numpy as np
import pytest

from solver.baselines.printed import is_redundant, move_to_vertex, remember
from solver.baselines.set_constraints import Bands
from solver.control import Clock


def column(*values):
    return np.array(values, float)[:, None]


def bands(farms, budget):
    """Each farm is forecast at 4, with a band of ±2."""
    return Bands(np.full((farms, 1), 4.0), *np.full((2, farms, 1), 2.0), budget, 1.0)


@pytest.mark.parametrize(
    ("caps", "expected"), [((6, 6), (5, 6)), ((6, 5.5), (5.5, 5.5)), ((5.5, 4.5), (5.5, 4.5))]
)
def test_the_papers_point_a_follows_the_cap_and_not_the_band(caps, expected):
    two = bands(2, 1.5)
    scenario = remember(two, column(5, 6), column(6, 6), Clock())
    assert scenario.at(two, column(*caps)) == pytest.approx(column(*expected))


def test_the_printed_projection_can_leave_the_set():
    three = bands(3, 1.0)
    found_at, later = column(4.5, 4.5, 6), column(6, 6, 6)
    scenario = remember(three, column(4.5, 4.5, 5), found_at, Clock())

    assert scenario.at(three, found_at) == pytest.approx(column(4.5, 4.5, 5))
    assert three.contains(scenario.at(three, found_at), found_at)
    assert scenario.at(three, later) == pytest.approx(column(6, 6, 2))
    assert not three.contains(scenario.at(three, later), later)
    assert scenario.can_leave(three, column(2, 2, 2), later)
    assert not scenario.can_leave(three, found_at, found_at)


def test_a_cap_at_the_bottom_of_the_band_is_kept_and_the_band_dropped():
    one = bands(1, 1.0)
    scenario = remember(one, column(2), column(2), Clock())
    assert scenario.at(one, column(3)) == pytest.approx(column(3))


def test_a_cap_at_the_forecast_is_kept():
    one = bands(1, 1.0)
    scenario = remember(one, column(4), column(4), Clock())
    assert scenario.at(one, column(5)) == pytest.approx(column(5))


def test_a_cap_below_the_forecast_spends_no_budget():
    assert bands(2, 1.0).contains(column(2.5, 6), caps=column(2.5, 6))
    assert not bands(2, 1.0).contains(column(2.5, 6), caps=column(6, 6))


def test_a_point_inside_a_facet_is_moved_to_one_of_its_ends():
    two = bands(2, 1.5)
    scenario = remember(two, column(5.5, 5.5), column(6, 6), Clock())
    assert sorted(scenario.at(two, column(6, 6)).ravel()) == pytest.approx([5, 6])


def test_a_point_inside_a_square_is_moved_to_a_corner():
    rows, limits = np.vstack([np.eye(2), -np.eye(2)]), np.array([1.0, 1, 0, 0])
    active = move_to_vertex(rows, limits, np.array([0.3, 0.6]))
    assert np.linalg.matrix_rank(rows[active]) == len(active) == 2


@pytest.mark.parametrize(("limit", "redundant"), [(3.0, True), (2.0, True), (1.9, False)])
def test_a_constraint_is_redundant_if_the_others_imply_it(limit, redundant):
    assert is_redundant(np.ones(2), limit, np.eye(2), np.ones(2), Clock()) is redundant
