"""Binding limits on paper, and shadow prices against a small change of each limit."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver.binding import Binding, Reached, binding_limits
from solver.data.case import Change, Storage
from solver.data.result import Options
from solver.model.model import Model
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.random_cases import random_real_day

EXACT, STEP = Options(gap=1e-7, threads=1), 0.1
COLUMNS = {
    "line_limit": ("limit", 1),
    "link_maximum": ("maximum", 1),
    "link_minimum": ("minimum", -1),
    "reserve_requirement": ("minimum", -1),
    "min_energy": ("min_energy", -1),
    "max_energy": ("energy", 1),
    "final_energy": ("final_energy", -1),
}
"""The column that eases an equation, and in which direction, where its name does not say."""


def limits_of(case):
    return binding_limits(Model(case), solve(case, EXACT).schedule)


def test_a_line_and_a_ramp_with_their_prices():
    units = make_units([200, 200], [10, 30], bus=[0, 1], ramp_up=[np.inf, 25])
    case = make_case(units, [[0, 0], [70, 110]], lines=make_lines([0], [1], limit=60.0))
    # One more MW of line spares the dear unit a MWh late and a MWh early. One of ramp, only early.
    assert limits_of(case) == [
        Binding(1, "line_limit", "lines", 0, pytest.approx(60), 60, price=pytest.approx(40)),
        Binding(1, "ramp_up", "units", 1, pytest.approx(25), 25, price=pytest.approx(20)),
    ]


def test_a_limit_after_a_loss_names_the_lost_line():
    lines = make_lines([1, 1], [0, 0], limit=100.0)
    lines = replace(lines, emergency_limit=np.array([120.0, 150.0]))
    units = make_units([200, 200], [10, 30], bus=[0, 1])
    (found,) = limits_of(make_case(units, [[0], [180]], lines=lines, n1_security=True))
    assert (found.equation, found.element, found.lost, found.side) == ("emergency_limit", 0, 1, -1)
    assert (found.value, found.limit, found.price) == pytest.approx((-120, 120, 20))


def test_a_line_that_fills_only_in_an_outcome_other_than_the_worst_is_listed():
    # A rise fills the line. At the best cap it costs what a fall does, so either is the worst day.
    units = make_units([200], [10], bus=1, regulation_up_cost=1000.0, reserve_down_cost=0.0)
    farms = make_farms([[50]], [[49.5]], [[70]], realtime_curtailment_cost=100.0)
    case = make_case(units, [[0], [150]], farms, make_lines([0], [1], limit=60.0))
    schedule = solve(case, EXACT).schedule
    fall = replace(schedule.worst_day, flows=np.array([[49.5]]))
    (found,) = binding_limits(Model(case), replace(schedule, worst_day=fall))
    assert (found.equation, found.when) == ("line_limit", Reached.IN_ANOTHER_OUTCOME)
    assert found.price > 0


def test_a_store_that_charges_at_its_limit_is_priced_by_its_losses():
    store = Storage(
        names=("S",),
        bus=np.array([0]),
        charge_limit=np.array([10.0]),
        discharge_limit=np.array([50.0]),
        energy=np.array([100.0]),
        charge_efficiency=np.array([80.0]),
    )
    case = make_case(make_units([100, 100], [10, 50]), [[50, 150]], storage=store)
    prices = {each.equation: each.price for each in limits_of(case)}
    assert prices["charge_limit"] == pytest.approx(0.8 * 50 - 10)


def test_a_final_energy_binds_though_the_store_ends_the_day_out_of_service():
    sizes = {"charge_limit": 20.0, "energy": 50.0, "final_energy": 8.0}
    store = Storage(names=("S",), bus=np.array([0]), **{k: np.full(1, x) for k, x in sizes.items()})
    outage = Change("storage", "S", "in_service", 1, 1, 0)
    case = make_case(make_units([100], [10]), [[50, 50]], storage=store, changes=(outage,))
    (found,) = limits_of(case)
    assert (found.equation, found.period, found.price) == ("final_energy", 1, pytest.approx(10))


def eased(case, part, element, column, period, step):
    table = getattr(case, part)
    value = case.by_period(part, column)[element, period] + step
    if column == "final_energy":
        values = case.by_period(part, column)[:, period].copy()
        values[element] = value
        return replace(case, storage=replace(table, final_energy=values))
    changes = [Change(part, table.names[element], column, period, period, value)]
    if column == "limit":
        same = case.by_period(part, "emergency_limit")[element, period]
        changes.append(replace(changes[0], attribute="emergency_limit", value=same))
    return replace(case, changes=(*case.changes, *changes))


def check_prices(case):
    """Each price lies between what easing its limit saves and what tightening it costs."""
    base, prices = solve(case, EXACT), Counter()
    for b in binding_limits(Model(case), base.schedule) if base.schedule else ():
        column, way = COLUMNS.get(b.equation, (b.equation.removeprefix("storage_"), 1))
        if b.equation == "interface_limit":
            column, way = ("maximum", 1) if b.side > 0 else ("minimum", -1)
        hours = case.period_hours if column.startswith("ramp") else 1
        prices[b.part, b.element, column, b.period, way] += b.price * hours
    dearest = {key[2]: (key, price) for key, price in reversed(prices.most_common())}
    for (*place, way), price in dearest.values():
        looser, tighter = (solve(eased(case, *place, way * s), EXACT) for s in (STEP, -STEP))
        slack = 0.02 * price + 1e-6 * base.total_cost / STEP
        if looser.schedule is not None:
            assert (base.total_cost - looser.total_cost) / STEP <= price + slack, place
        if tighter.schedule is not None:
            assert (tighter.total_cost - base.total_cost) / STEP >= price - slack, place
    return {column for column, (_, price) in dearest.items() if price > 0}


@pytest.mark.parametrize("seed", [5, 17, 19, 30, 38])
def test_shadow_prices_agree_with_a_small_change(seed):
    assert check_prices(random_real_day(seed, most_farm_periods=4, always=["storage"] * (seed % 2)))
