from dataclasses import replace
from math import inf

import numpy as np
import pytest

from rgd_desktop import read_case
from solver.checks import check_case
from solver.data.case import Change, Interfaces, Links, Pin, Requirements, Storage
from tests.builders import make_case, make_units


@pytest.fixture(scope="module")
def day():
    return read_case("ieee118_day")


def errors(case):
    return [finding for finding in check_case(case) if finding.is_error]


def test_a_later_change_wins_and_both_ends_count(day):
    name, usual = day.units.names[2], day.units.maximum[2]
    changes = (Change("units", name, "maximum", 1, 3, 7), Change("units", name, "maximum", 3, 4, 9))
    maximum = replace(day, changes=changes).by_period("units", "maximum")
    assert maximum[2, :6].tolist() == [usual, 7, 7, 9, 9, usual]
    assert (maximum[3] == day.units.maximum[3]).all()


def test_what_is_out_of_service_is_off(day):
    changes = (
        Change("units", day.units.names[0], "in_service", 0, 1, 0),
        Change("renewables", day.renewables.names[1], "in_service", 2, 2, 0),
    )
    case = replace(day, commitment=np.ones_like(day.commitment), changes=changes)
    assert np.argwhere(~case.commitment).tolist() == [[0, 0], [0, 1]]
    assert np.argwhere(case.renewables.upper != day.renewables.upper).tolist() == [[1, 2]]


def test_a_blank_emergency_limit_follows_a_changed_limit(day):
    case = replace(day, changes=(Change("lines", day.lines.names[0], "limit", 5, 5, 12),))
    assert case.by_period("lines", "emergency_limit")[0, 4:6].tolist() == [day.lines.limit[0], 12]


def test_a_program_that_drops_a_farm_need_not_know_the_optional_columns(day):
    released = "names bus planned_curtailment_cost realtime_curtailment_cost capacity"
    kept = {n: getattr(day.renewables, n)[1:] for n in f"{released} forecast lower upper".split()}
    assert not errors(replace(day, renewables=replace(day.renewables, **kept)))


@pytest.mark.parametrize(
    ("attribute", "name", "last", "value", "words"),
    [
        ("maximum", "nobody", 3, 5, "There is no unit nobody"),
        ("bus", None, 3, 5, "cannot be set for some periods only"),
        ("maximum", None, 24, 5, "Periods 3 to 25"),
        ("maximum", None, 3, -5, "in period 3, above its Max of -5"),
        ("ramp_up", None, 3, -5, "is -5 in period 3, which is negative"),
        ("cost", None, 3, inf, "is inf in period 3"),
    ],
)
def test_a_wrong_change_is_named_once(day, attribute, name, last, value, words):
    change = Change("units", name or day.units.names[0], attribute, 2, last, value)
    (found,) = errors(replace(day, changes=(change,)))
    assert (found.part, found.element) == ("changes", 0)
    assert words in found.cause


ONE, AT = np.ones(1), np.zeros(1, int)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"storage": Storage(names=("S",), bus=AT, initial_energy=ONE)}, "above its Energy"),
        ({"storage": Storage(names=("S",), bus=AT, charge_efficiency=0 * ONE)}, "efficiency"),
        ({"links": Links(names=("K",), from_bus=AT, to_bus=AT + 1, minimum=ONE)}, "above its Max"),
        ({"interfaces": Interfaces(names=("I",), minimum=2 * ONE, maximum=ONE)}, "above its Max"),
        ({"requirements": Requirements(names=("R",), zone=("Z",), minimum=ONE)}, "zone Z"),
        ({"pins": (Pin("caps", "nobody", 0, 0, 1),)}, "no renewable nobody"),
        ({"time_zone": "Europe/Nowhere"}, "time zone"),
    ],
)
def test_a_wrong_device_is_an_error(day, parts, words):
    (found,) = errors(replace(day, **parts))
    assert words in found.cause


def test_a_blank_call_cost_is_no_load_plus_a_share_of_the_start_and_never_negative():
    units = make_units([9, 9], [9, 9], no_load_cost=[40, -400], start_cost=120, min_up=2)
    case = make_case(units, [[5]], period_hours=0.5)
    assert case.by_period("units", "call_cost").tolist() == [[40 / 2 + 120 / 4], [0]]
