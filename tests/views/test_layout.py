from dataclasses import replace

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist

from rgd_desktop.reporting.network.positions import bus_positions
from rgd_desktop.reporting.network.scene import Shot, build_scene
from solver.control import Clock, Interrupted
from tests.builders import make_case, make_lines, make_units


def grid_of(buses, pairs, coordinates=None):
    lines = make_lines(*zip(*pairs, strict=True)) if pairs else None
    case = make_case(make_units([1] * 7, [1] * 7), np.ones((buses, 1)), lines=lines)
    return replace(case, buses=replace(case.buses, coordinates=coordinates))


def lattice(side):
    graph = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(side, side))
    return grid_of(side * side, list(graph.edges))


@pytest.mark.parametrize("side", [6, 30])
def test_a_lattice_has_short_lines_and_no_crowding(side):
    case = lattice(side)
    positions = bus_positions(case, Clock())
    lengths = np.hypot(*(positions[case.lines.from_bus] - positions[case.lines.to_bus]).T)
    assert lengths.max() < 2.5 * np.median(lengths)
    assert pdist(positions).min() > 0.3 * np.median(lengths)
    assert np.array_equal(positions, bus_positions(case, Clock()))


def test_coordinates_are_followed_with_north_up_and_gaps_are_filled():
    given = np.array([[0, 0], [np.nan, np.nan], [40, 0], [40, 30.0]])
    positions = bus_positions(grid_of(4, [(0, 1), (1, 2), (2, 3)], given), Clock())
    moved = positions - positions[0]
    assert_allclose(moved[[2, 3]] * 40 / moved[2, 0], [[40, 0], [40, -30]], atol=1e-9)
    assert 0 < moved[1, 0] < moved[2, 0]


def test_islands_lie_apart():
    positions = bus_positions(grid_of(7, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5)]), Clock())
    assert cdist(positions[:3], positions[3:]).min() >= 1
    assert cdist(positions[3:6], positions[6:]).min() >= 1


def test_parallel_lines_and_units_at_one_bus_can_each_be_pointed_at():
    case = grid_of(2, [(0, 1), (1, 0), (0, 1)])
    shot = Shot.whole(build_scene(case, bus_positions(case, Clock())), 800, 500)
    middles = (shot.lines[:, :2] + shot.lines[:, 2:]) / 2
    assert [shot.element_at(middle).name for middle in middles] == ["L1", "L2", "L3"]
    assert tuple(shot.element_at(at).name for at in shot.symbols[1]) == case.units.names


def test_a_layout_can_be_stopped():
    with pytest.raises(Interrupted):
        bus_positions(lattice(6), Clock(stop=lambda: True))


@st.composite
def grids(draw):
    buses = draw(st.integers(1, 9))
    pairs = draw(st.lists(st.tuples(*[st.integers(0, buses - 1)] * 2), max_size=12))
    place = st.tuples(*[st.sampled_from([np.nan, 0.0, 1.0, 5.0])] * 2)
    places = st.lists(place, min_size=buses, max_size=buses).map(np.array)
    return grid_of(buses, pairs, draw(st.none() | places))


@settings(max_examples=80)
@given(grids())
def test_every_bus_of_any_grid_gets_a_place_of_its_own_in_sight(case):
    shot = Shot.whole(build_scene(case, bus_positions(case, Clock())), 800, 500)
    assert ((shot.buses > 0) & (shot.buses < (800, 500))).all()
    assert pdist(shot.buses).min(initial=1) > 0
