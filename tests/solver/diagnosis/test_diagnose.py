import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rgd_desktop.files.case import read_case
from solver.checks import require_valid
from solver.commitment import commit
from solver.control import Clock
from solver.data.case import Change, InterfaceLines, Interfaces, Links, Pin, Requirements, Storage
from solver.data.result import Options, Status
from solver.diagnosis import Quantity, diagnose
from solver.diagnosis.easing import EasedModel
from solver.diagnosis.levers import all_levers, least_easings
from solver.diagnosis.records import Kind
from solver.solve import solve
from solver.words import period_ranges
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.oracle import optimum
from tests.random_cases import random_real_day


def assert_remedies_work(case, diagnosis):
    assert diagnosis.complete
    assert diagnosis.remedies
    for remedy in diagnosis.remedies:
        mended = remedy.apply(case)
        require_valid(mended)
        result = solve(mended, Options(gap=0.5))
        assert result.schedule is not None, remedy.title
        assert result.audit.passed


def explained(case, **options):
    """The one finding, and the remedies by what they change."""
    diagnosis = diagnose(case, **options)
    assert_remedies_work(case, diagnosis)
    (finding,) = diagnosis.findings
    remedies = {tuple(remedy.by_quantity()): remedy for remedy in diagnosis.remedies}
    return diagnosis, finding, remedies


def strained_case(seed):
    """A random case with one or two kinds of limit tightened."""
    case, rng = random_real_day(seed, most_farm_periods=6), np.random.default_rng(seed)
    for strain in rng.choice(6, rng.integers(1, 3), replace=False):
        units, lines, factor = case.units, case.lines, rng.uniform(0.05, 0.5)
        slow = np.minimum(units.ramp_up, units.maximum) * factor / 4
        changes = (
            {"demand": case.demand * factor},
            {"demand": case.demand * (1.5 + factor)},
            {"lines": replace(lines, limit=lines.limit * (0.3 + factor))},
            {"units": replace(units, ramp_up=slow, ramp_down=slow)},
            {"units": replace(units, reserve_up_limit=slow / 2)},
            {"commitment": rng.random(case.commitment.shape) < 0.5},
        )
        case = replace(case, **changes[strain])
    return case


@pytest.mark.parametrize("seed", range(16))
def test_every_remedy_makes_a_random_case_solvable(seed):
    case = strained_case(seed)
    diagnosis = diagnose(case)
    infeasible = solve(case, Options(gap=0.5)).status is Status.INFEASIBLE
    assert bool(diagnosis.findings) == infeasible
    if infeasible:
        assert_remedies_work(case, diagnosis)


def test_the_infeasible_reference_case():
    case = read_case(Path(__file__).parents[2] / "cases" / "small_09.xlsx")
    diagnosis = diagnose(case)
    assert diagnosis.findings
    assert_remedies_work(case, diagnosis)


def test_a_shortage_names_the_periods_the_mw_and_the_unit_that_is_off():
    on = np.array([[1, 1, 1], [0, 0, 0]], bool)
    case = make_case(make_units([100, 50], [10, 20]), [[90, 112, 130]], commitment=on)
    _, finding, remedies = explained(case)
    assert (finding.kind, finding.periods, finding.elements) == (Kind.SHORT, (1, 2), ("G1",))
    assert finding.megawatts == pytest.approx((12, 30))
    assert "up to 30.0 MW short of demand in periods 2–3" in finding.text
    assert "G2 is off" in finding.text
    assert remedies[Quantity.COMMITMENT,].title == "Turn on G2 (periods 2–3)."
    assert remedies[Quantity.DEMAND,].apply(case).demand.tolist() == [[90, 100, 100]]


def test_a_surplus_names_the_setting_and_offers_it_first():
    farms = make_farms([[20, 90]], [[15, 70]], [[25, 110]])
    diagnosis, finding, _ = explained(
        make_case(make_units([99], [9], minimum=30), [[99, 99]], farms)
    )
    assert (finding.kind, finding.periods, finding.elements) == (Kind.SURPLUS, (1,), ("G1",))
    assert finding.megawatts == pytest.approx((21,))
    assert "Curtail below forecast" in diagnosis.summary
    assert diagnosis.remedies[0].title == "Set “Curtail below forecast” to yes."


def test_wind_behind_a_weak_line_names_the_line_and_the_setting():
    farms = make_farms([[80]], [[70]], [[90]], bus=1)
    case = make_case(make_units([200], [10]), [[150], [0]], farms, make_lines([0], [1], limit=55))
    diagnosis, finding, remedies = explained(case)
    assert (finding.kind, finding.elements, finding.outcome) == (Kind.NOISE, ("L1",), ())
    assert finding.megawatts == pytest.approx((25,))
    assert "Curtail below forecast" in diagnosis.summary
    assert remedies[Quantity.LINE_LIMIT,].title == "Raise the limit of line L1 from 55 to 80 MW."


def test_a_setting_that_is_not_enough_is_offered_with_what_else_it_takes():
    farms = make_farms([[90, 0]], [[90, 0]], [[90, 0]])
    diagnosis = diagnose(case := make_case(make_units([100], [10]), [[50, 120]], farms))
    assert_remedies_work(case, diagnosis)
    assert [finding.kind for finding in diagnosis.findings] == [Kind.SHORT, Kind.SURPLUS]
    first = diagnosis.remedies[0]
    assert list(first.by_quantity()) == [Quantity.CURTAIL_BELOW_FORECAST, Quantity.DEMAND]


def test_missing_reserve_names_the_outcome_within_the_budget():
    farms = make_farms([[50], [50]], [[10], [30]], [[60], [60]])
    units = make_units([200], [10], reserve_up_limit=35)
    diagnosis, finding, remedies = explained(make_case(units, [[150]], farms, spatial_budget=1.5))
    assert (finding.kind, finding.outcome) == (Kind.RESERVE, (("W1", 10), ("W2", 40)))
    assert finding.megawatts == pytest.approx((15,))
    assert "Curtail below forecast" not in diagnosis.summary
    assert remedies[Quantity.RESERVE_UP_LIMIT,].changes[0].new == 50


def test_reserve_that_cannot_be_delivered_names_the_line_and_the_outcome():
    farms = make_farms([[60], [90]], [[20], [0]], [[60], [90]], bus=[1, 0])
    lines = make_lines([0], [1], limit=100)
    case = make_case(make_units([500], [10]), [[100], [150]], farms, lines, spatial_budget=1)
    _, finding, _ = explained(case)
    assert (finding.elements, finding.outcome) == (("L1",), (("W1", 20),))
    assert finding.megawatts == pytest.approx((30,))


def test_slow_units_are_named():
    units = make_units([100, 10], [10, 10], ramp_up=[20, np.inf], initial_output=[50, 5])
    _, finding, remedies = explained(make_case(units, [[95]]))
    assert (finding.elements, finding.megawatts) == (("G1",), pytest.approx((15,)))
    assert remedies[Quantity.RAMP_UP,].changes[0].new == 35


def test_an_initial_output_that_is_out_of_reach_is_named():
    units = make_units([100], [10], minimum=60, ramp_up=20, initial_output=10)
    _, finding, _ = explained(make_case(units, [[60]]))
    assert (finding.kind, finding.megawatts) == (Kind.INITIAL_OUTPUT, (30,))


def test_an_island_is_named():
    _, finding, _ = explained(make_case(make_units([99, 10], [9, 9], bus=[0, 1]), [[20], [14]]))
    assert "4.0 MW short of demand on the island of bus 2" in finding.text


def test_a_failed_commitment_is_explained_by_the_closest_one():
    off = np.zeros((2, 2), bool)
    case = make_case(make_units([100, 50], [10, 20]), [[120, 170]], commitment=off)
    diagnosis, finding, _ = explained(case, any_commitment=True)
    assert (finding.periods, finding.megawatts) == ((1,), pytest.approx((20,)))
    assert commit(diagnosis.remedies[0].apply(case)).status is Status.OPTIMAL


def test_a_solvable_case_has_no_findings():
    diagnosis = diagnose(make_case(make_units([100], [10]), [[50]]))
    assert diagnosis.text() == "Nothing stands in the way: a robust schedule exists."


def test_stop_keeps_the_findings_and_says_that_it_ended_early():
    case, stages = make_case(make_units([100], [10]), [[150]]), []
    diagnosis = diagnose(case, progress=stages.append, stop=lambda: len(stages) > 1)
    assert (len(diagnosis.findings), diagnosis.remedies, diagnosis.complete) == (1, (), False)
    assert "ended early" in diagnosis.summary
    assert "Nothing stands" not in diagnose(case, time_limit=0).summary


def test_plain_data_counts_periods_from_one():
    data = json.loads(json.dumps(diagnose(make_case(make_units([9], [9]), [[5, 15]])).as_dict()))
    assert data["findings"][0]["periods"] == [2]
    assert data["remedies"][0]["changes"] == [
        {"quantity": "demand", "element": "1", "period": 2, "old": 15, "new": 9}
    ]


def test_periods_are_given_as_ranges():
    assert period_ranges([6, 0, 1, 2, 9, 10]) == "periods 1–3, 7 and 10–11"


@pytest.mark.parametrize(("peak", "opening"), [(240, "Commit the units afresh"), (330, "Turn on")])
def test_with_most_units_off_committing_comes_before_shedding(peak, opening):
    on = np.array([[0, 0], [0, 0], [1, 1]], bool)
    case = make_case(make_units([100] * 3, [10, 20, 30]), [[150, peak]], commitment=on)
    diagnosis = diagnose(case)
    assert_remedies_work(case, diagnosis)
    first, last = diagnosis.remedies[0], diagnosis.remedies[-1]
    assert first.title.startswith(opening)
    assert first.apply(case).demand.tolist() == [[150, min(peak, 300)]]
    assert f"({50 + peak - 100}.0 MWh in all)" in last.title


def ring(limit, **settings):
    """Three buses in a ring, with a cheap unit at the first and 90 MW of load at the second."""
    lines = make_lines([0, 0, 2], [1, 2, 1], limit=limit)
    return make_case(make_units([200], [10]), [[0, 0], [60, 90], [0, 0]], lines=lines, **settings)


def test_an_outage_and_the_line_that_it_overloads_are_named():
    case = ring([100, 80, 100], n1_security=True)
    stages = []
    _, finding, remedies = explained(case, progress=stages.append)
    assert "Testing which of them can be secured: 0 of 1 done" in stages
    assert (finding.kind, finding.elements, finding.periods) == (Kind.OUTAGE, ("L1", "L2"), (1,))
    assert finding.megawatts == pytest.approx((10,))
    assert finding.text.startswith("After the loss of line L1 (bus 1 to bus 2), line L2")
    exempted = remedies[Quantity.CONTINGENCY,].apply(case)
    assert exempted.lines.contingency.tolist() == [False, True, True]
    assert remedies[Quantity.EMERGENCY_LIMIT,].changes[0].new == 90


@pytest.mark.parametrize("seed", range(8))
def test_the_outages_to_exempt_are_enough_and_each_is_needed(seed):
    case = random_real_day(seed, always=["n1"], most_farm_periods=3)
    lines = replace(case.lines, emergency_limit=0.7 * case.lines.emergency_limit)
    case = replace(case, lines=lines)
    diagnosis = diagnose(case)
    named = {finding.elements[0] for finding in diagnosis.findings if finding.kind is Kind.OUTAGE}

    def is_feasible(exempt):
        studied = lines.contingency & ~np.isin(lines.names, list(exempt))
        return optimum(replace(case, lines=replace(lines, contingency=studied)), gap=1) is not None

    if is_feasible(lines.names):
        assert is_feasible(named)
        assert not any(is_feasible(named - {line}) for line in named)
    else:
        assert any(finding.kind is not Kind.OUTAGE for finding in diagnosis.findings)


def test_a_line_that_is_out_for_work_is_named_and_can_be_kept():
    case = ring([100, 80, 100], changes=(Change("lines", "L1", "in_service", 1, 1, 0),))
    _, finding, remedies = explained(case)
    assert finding.elements == ("L2",)
    assert "In period 2, line L1 is out of service." in finding.text
    assert (
        remedies[Quantity.LINE_IN_SERVICE,].title == "Call off the outage of line L1 in period 2."
    )


def test_a_derate_is_raised_only_in_its_periods():
    case = ring(100, changes=(Change("lines", "L1", "limit", 1, 1, 50),))
    (remedy,) = explained(case)[2].values()
    assert remedy.title == "Raise the limit of line L1 from 50 to 60 MW in period 2."


def test_an_interface_is_named():
    both = InterfaceLines(interface=np.array([0, 0]), line=np.array([0, 1]), weight=-np.ones(2))
    north = Interfaces(names=("North",), minimum=np.array([-75.0]), members=both)
    _, finding, remedies = explained(ring(100, interfaces=north))
    assert finding.text.startswith("Interface North is 15.0 MW under its Min of -75.0 MW")
    assert remedies[Quantity.INTERFACE_MIN,].changes[0].new == -90


def test_a_requirement_is_named():
    needs = Requirements(names=("Spin",), minimum=np.array([30.0]))
    _, finding, remedies = explained(
        make_case(make_units([100], [9]), [[50, 82]], requirements=needs)
    )
    assert (finding.kind, finding.elements, finding.periods) == (Kind.REQUIREMENT, ("Spin",), (1,))
    title = "Lower the requirement Spin from 30 to 18 MW in period 2."
    assert remedies[Quantity.REQUIREMENT,].title == title


def test_a_requirement_that_is_only_costly_is_not_blamed_for_a_full_line():
    # Holding it keeps the cheap, slow unit low for the whole day.
    units = make_units([400, 400], [1, 100], ramp_up=[5, np.inf], reserve_up_limit=[np.inf, 0])
    case = make_case(
        units,
        [[0] * 30, [400] * 29 + [410]],
        lines=make_lines([0], [1], limit=400),
        requirements=Requirements(names=("Spin",)),
        changes=(Change("requirements", "Spin", "minimum", 0, 0, 200),),
    )
    _, finding, _ = explained(case)
    assert (finding.kind, finding.elements, finding.periods) == (Kind.NOISE, ("L1",), (29,))


def store_of(**sizes):
    columns = {name: np.full(1, float(size)) for name, size in sizes.items()}
    return Storage(names=("S",), bus=np.array([0]), **columns)


def test_a_store_is_not_blamed_because_periods_are_short():
    store = store_of(charge_limit=10, discharge_limit=10, energy=50, initial_energy=20)
    case = make_case(make_units([100], [9]), [[50] * 4], storage=store, period_hours=1 / 30)
    assert diagnose(case).findings == ()


def test_a_remedy_takes_no_more_from_a_store_than_it_holds():
    store = store_of(discharge_limit=50, energy=50, initial_energy=10)
    case = make_case(make_units([100], [9]), [[130]], storage=store)
    model = EasedModel(case, Clock())
    changes = next(least_easings(model, all_levers(case), spill=False))
    assert {c.quantity: c.new for c in changes} == {Quantity.FINAL_ENERGY: 0, Quantity.DEMAND: 110}


def test_a_store_that_cannot_fill_is_named():
    store = store_of(charge_limit=10, energy=50, final_energy=40, charge_efficiency=80)
    _, finding, remedies = explained(make_case(make_units([100], [9]), [[50, 95]], storage=store))
    assert (finding.kind, finding.elements) == (Kind.STORE, ("S",))
    assert finding.megawatts == pytest.approx((28,))
    assert remedies[Quantity.FINAL_ENERGY,].changes[0].new == 12


def test_a_link_that_is_too_small_for_its_island_is_named():
    ends = {"from_bus": np.array([0]), "to_bus": np.array([1])}
    link = Links(names=("D",), maximum=np.array([30.0]), **ends)
    _, finding, _ = explained(make_case(make_units([100], [9]), [[10], [42]], links=link))
    assert (finding.elements, finding.megawatts) == (("D",), pytest.approx((12,)))


def test_a_pin_is_named_and_moved_to_the_nearest_value():
    pins = (Pin("output", "G1", 0, 1, 30),)
    _, finding, remedies = explained(make_case(make_units([99, 50], [9, 9]), [[70, 95]], pins=pins))
    assert (finding.kind, finding.periods) == (Kind.PIN, (1,))
    title = "Raise the pin on the output of G1 from 30 to 45 MW in period 2."
    assert remedies[Quantity.PIN,].title == title


def test_must_run_is_named_when_it_leaves_no_commitment():
    units = replace(make_units([99, 50], [9, 9], minimum=[60, 0]), must_run=np.array([True, False]))
    diagnosis, finding, _ = explained(make_case(units, [[70, 40]]), any_commitment=True)
    assert "G1 must run." in finding.text
    assert diagnosis.remedies[0].title.endswith("set Must run to no for G1 in period 2.")
