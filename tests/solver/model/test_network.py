import numpy as np
import pytest

from solver.model.network import Network, SingularNetworkError
from tests.builders import make_case, make_lines, make_units


def triangle(demand=90.0, **line_values):
    lines = make_lines([0, 0, 1], [1, 2, 2], **line_values)
    return make_case(make_units([200], [10]), [[0], [0], [demand]], lines=lines)


def flows_of(case, *output):
    return Network(case).flows(np.bincount(case.units.bus, output, len(case.buses))[:, None], [0])[
        :, 0
    ]


def test_two_thirds_take_the_direct_side_of_a_triangle():
    assert flows_of(triangle(), 90.0) == pytest.approx([30, 60, 30])


def test_a_tap_scales_the_reactance():
    assert flows_of(triangle(tap=[1, 2, 1]), 90.0) == pytest.approx([45, 45, 45])


def test_a_phase_shifter_drives_a_loop_flow():
    loop = 100 * np.radians(3) / 0.3
    assert flows_of(triangle(0.0, shift=[0, 3, 0]), 0.0) == pytest.approx([loop, -loop, loop])


def test_each_island_has_its_own_demand_and_flows():
    units = make_units([100, 100], [10, 10], bus=[0, 3])
    case = make_case(units, [[0], [20], [50], [0]], lines=make_lines([0, 2], [1, 3]))
    assert Network(case).island_demand[0].tolist() == [20, 50]
    assert flows_of(case, 20.0, 50.0) == pytest.approx([20, -50])


def test_factors_by_line_and_by_bus_agree():
    network, every = Network(triangle(reactance=[0.1, 0.25, -0.05])).topologies[0], np.arange(3)
    assert network.ptdf(every) == pytest.approx(network.injection_factors(every).T)


def test_reactances_that_cancel_are_refused():
    lines = make_lines([0, 0], [1, 1], reactance=[0.1, -0.1])
    with pytest.raises(SingularNetworkError):
        Network(make_case(make_units([100], [10]), [[0], [10]], lines=lines))
