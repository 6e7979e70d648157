from dataclasses import replace

import numpy as np
import pytest

from solver.checks import check_case, require_valid
from solver.data import size_limits as limits
from solver.data.case import CostSteps, Requirements
from solver.errors import UserError
from tests.builders import make_case, make_farms, make_lines, make_units


def sound():
    farms = make_farms([[10, 10]], [[5, 5]], [[15, 15]])
    lines = make_lines([0, 1, 0], [1, 2, 2])
    return make_case(make_units([100, 50], [10, 20]), [[0, 0], [30, 40], [5, 5]], farms, lines)


def changed(part, **values):
    case = sound()
    values = {name: np.array(v) if isinstance(v, list) else v for name, v in values.items()}
    return replace(case, **{part: replace(getattr(case, part), **values)} if part else values)


def test_a_sound_case_has_no_findings():
    assert check_case(sound()) == []


@pytest.mark.parametrize(
    ("part", "attribute", "value", "element", "words"),
    [
        ("units", "minimum", [0, 51], 1, "above its Max of 50"),
        ("units", "cost", [np.nan, 1], 0, "is nan"),
        ("units", "maximum", [np.inf, 1], 0, "is inf"),
        ("units", "ramp_up", [np.nan, 1], 0, "is nan"),
        ("units", "quadratic_cost", [0, -1e-3], 1, "negative"),
        ("units", "regulation_down_cost", [-1, 0], 0, "negative"),
        ("units", "names", ("G", "G"), 1, "duplicate"),
        ("units", "bus", [0, 3], 1, "position"),
        ("lines", "reactance", [1, 0, 1], 1, "divides"),
        ("lines", "reactance", [0.1, 0.2, -0.3], 2, "cancel"),
        ("lines", "tap", [1, 1, 0], 2, "above 0"),
        ("lines", "limit", [-1, 1, 1], 0, "negative"),
        ("renewables", "lower", [[5, -1]], 0, "in period 2, which is negative"),
        ("renewables", "lower", [[11, 5]], 0, "above its Forecast of 10"),
        ("renewables", "upper", [[15, 9]], 0, "below its Forecast of 10"),
        ("", "period_hours", 0, None, "period length is 0"),
        ("", "temporal_budget", np.nan, None, "temporal budget is nan"),
        ("", "curtailment_step", 1e-6, None, "pieces"),
    ],
)
def test_each_rule_names_its_element(part, attribute, value, element, words):
    (found,) = check_case(changed(part, **{attribute: value}))
    assert (found.part, found.attribute, found.element) == (part, attribute, element)
    assert found.is_error
    assert words in str(found)


@pytest.mark.parametrize(
    "case",
    [
        changed("units", cost=[1.0]),
        changed("units", bus=[0.0, 1.0]),
        changed("units", cost=(1.0, 2.0)),
        changed("renewables", forecast=[10.0, 10.0]),
        changed("", commitment=[[1, 1], [1, 1]]),
        changed("", demand=[[1.0, 1.0]]),
    ],
)
def test_wrong_shapes_and_types(case):
    with pytest.raises(UserError, match="wrong shape or type"):
        require_valid(case)


def test_a_falling_cost_step():
    steps = CostSteps(unit=np.array([1]), start=np.array([10.0]), rise=np.array([-1.0]))
    with pytest.raises(UserError, match="G2 is cheaper"):
        require_valid(changed("units", cost_steps=steps))


def test_only_an_island_with_load_needs_supply():
    case = replace(sound(), lines=make_lines([0], [1]))
    assert [found.element for found in check_case(case)] == [2]
    assert check_case(replace(case, demand=case.demand * [[1], [1], [0]])) == []


@pytest.mark.parametrize(
    "case",
    [
        changed("lines", limit=[0.0, 1, 1], reactance=[0.1, -0.05, 0.1]),
        changed("units", initial_output=[0, 60.0]),
        changed("renewables", capacity=[12.0]),
    ],
)
def test_what_is_odd_but_solvable_is_a_warning(case):
    assert [found.is_error for found in check_case(case)] == [False]


def test_a_zone_that_differs_from_a_requirements_only_in_its_capitals_is_a_warning():
    case = replace(sound(), requirements=Requirements(names=("R",), zone=("North",)))
    for zone, places in (("NORTH", [("zone", 1, False)]), ("North", []), ("South", [])):
        found = check_case(replace(case, units=replace(case.units, zone=("North", zone))))
        assert [(each.attribute, each.element, each.is_error) for each in found] == places


def test_size_limits(monkeypatch):
    monkeypatch.setattr(limits, "MOST_PERIODS", 1)
    with pytest.raises(UserError, match="2 periods, and the limit is 1"):
        require_valid(sound())


def test_units_times_periods_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNIT_PERIODS", 3)
    with pytest.raises(UserError, match="Units times periods is 4, and the limit is 3"):
        require_valid(sound())
