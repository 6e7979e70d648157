"""Seeded tiny, congested cases of every kind. About one in six has no robust schedule."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from solver.data.case import (
    Change,
    CostSteps,
    InterfaceLines,
    Interfaces,
    Links,
    Pin,
    Requirements,
    Storage,
)
from tests.builders import make_case, make_farms, make_lines, make_units


def random_case(seed, *, most_farm_periods=12, farms=None, periods=None):
    """Unless both are given, farms × periods is at most `most_farm_periods`."""
    rng = np.random.default_rng(seed)
    farms = farms or int(rng.integers(1, min(4, most_farm_periods) + 1))
    periods = periods or int(rng.integers(1, min(3, most_farm_periods // farms) + 1))
    island = np.repeat([0, 1], [rng.integers(2, 6), rng.integers(1, 3) * (rng.random() < 0.2)])
    renewables = _farms(rng, farms, periods, len(island))
    demand = rng.uniform(20, 80, (len(island), 1)) * rng.uniform(0.85, 1.15, (len(island), periods))
    below_forecast = bool(rng.random() < 0.25)
    np.add.at(demand, renewables.bus, renewables.forecast * (0.2 if below_forecast else 0.7))
    units, commitment = _units(rng, island, demand)
    case = make_case(
        units,
        demand.round(1),
        renewables,
        _lines(rng, island),
        commitment=commitment,
        spatial_budget=_budget(rng, farms),
        temporal_budget=_budget(rng, periods),
        period_hours=float(rng.choice([1, 1, 1, 0.25, 0.5, 2])),
        curtailment_step=float(rng.choice([10, 10, 4, 25])),
        curtail_below_forecast=below_forecast,
        name=f"Random case {seed}",
    )
    return _with_tight_limits(rng, case)


def random_real_day(seed, *, always=(), **size):
    """A random case with some of the things in `ELEMENTS`, and with those that `always` names."""
    rng, case = np.random.default_rng([seed, 2]), random_case(seed, **size)
    for name, add in ELEMENTS.items():
        if rng.random() < 0.35 or name in always:
            case = add(rng, case)
    return case


def with_quick_start(seed, case):
    """Add turbines that are off, and make the other units' up reserve scarce and dear."""
    rng, count = np.random.default_rng([seed, 3]), 2 + seed % 2
    size = rng.uniform(8, 25, count).round()
    turbines = make_units(
        size,
        np.full(count, 80),
        bus=rng.choice(case.renewables.bus, count),
        minimum=(size * rng.uniform(0.2, 0.9, count)).round(),
        reserve_up_cost=rng.uniform(0.05, 0.5, count).round(2),
        regulation_up_cost=rng.uniform(2, 12, count).round(2),
        call_cost=rng.uniform(0, 60, count).round(),
        min_down=rng.choice([0, 0, 2], count),
        initial_output=0,
        initial_hours=1,
    )
    turbines = replace(turbines, names=tuple("PQR"[:count]), quick_start=np.ones(count, bool))
    units = replace(case.units, reserve_up_cost=4 * case.units.reserve_up_cost)
    both = {name: (own, getattr(turbines, name)) for name, own in vars(units).items()}
    del both["cost_steps"]
    columns = {k: a + b if isinstance(a, tuple) else np.r_[a, b] for k, (a, b) in both.items()}
    commitment = np.r_[case.commitment, np.zeros((count, case.periods), bool)]
    return replace(case, units=replace(units, **columns), commitment=commitment)


def _with_storage(rng, case):
    power = rng.uniform(8, 35, 2).round()
    energy = round(power[0] * case.period_hours * rng.uniform(0.5, 2), 1)
    ranges = {
        "initial_energy": (0.3 * energy, energy),
        "min_energy": (0, 0.2 * energy),
        "charge_efficiency": (70, 100),
        "discharge_efficiency": (70, 100),
        "cost": (0, 4),
        "reserve_up_limit": (5, 40),
        **dict.fromkeys(("reserve_up_cost", "reserve_down_cost"), (0.1, 3)),
        **dict.fromkeys(("regulation_up_cost", "regulation_down_cost"), (0.1, 5)),
    }
    storage = Storage(
        names=("S1",),
        bus=rng.choice(case.renewables.bus, 1),
        charge_limit=power[:1],
        discharge_limit=power[1:],
        energy=np.array([energy]),
        final_energy=_sometimes(rng, 0.6, rng.uniform(0.2, 0.5, 1) * energy, np.nan),
        **{name: rng.uniform(*ends, 1).round(2) for name, ends in ranges.items()},
    )
    return replace(case, storage=storage)


def _with_link(rng, case):
    start, end = rng.choice(len(case.buses), (2, 1), replace=False)
    least, most, cost = rng.uniform([-30, 5, 0], [2, 30, 4]).round(1)[:, None]
    ends = {"from_bus": start, "to_bus": end}
    return replace(case, links=Links(names=("D1",), minimum=least, maximum=most, cost=cost, **ends))


def _with_interface(rng, case):
    lines = rng.choice(len(case.lines), min(2, len(case.lines)), replace=False)
    weights = rng.choice([1, 1, -1, 0.5], len(lines))
    usual = weights @ _shared_flows(case)[lines]
    least, most = (
        _sometimes(rng, 0.8, (end + way * rng.uniform(3, 20, 1)).round(), way * np.inf)
        for end, way in ((usual.min(), -1), (usual.max(), 1))
    )
    members = InterfaceLines(interface=0 * lines, line=lines, weight=weights)
    interfaces = Interfaces(names=("I1",), minimum=least, maximum=most, members=members)
    return replace(case, interfaces=interfaces)


def _with_n1(rng, case):
    count, after = len(case.lines), []
    for lost in range(count):
        weak = case.lines.reactance * np.where(np.arange(count) == lost, 1e6, 1)
        after.append(_shared_flows(replace(case, lines=replace(case.lines, reactance=weak))))
    emergency = np.abs(after).max(axis=(0, 2)) * rng.uniform(0.9, 1.2, count) + 8
    lines = replace(
        case.lines,
        emergency_limit=_sometimes(rng, 0.9, emergency.round(), np.nan),
        contingency=rng.random(count) < 0.85,
    )
    return replace(case, lines=lines, n1_security=True)


def _with_requirements(rng, case):
    zones = ("North", *map(str, rng.choice(["North", "South"], len(case.units) - 1)))
    least = rng.uniform([3, 1], [20, 8]).round()
    needs = Requirements(names=("All", "North"), zone=("", "North"), minimum=least)
    return replace(case, units=replace(case.units, zone=zones), requirements=needs)


def _with_start_limits(rng, case):
    units = case.units
    start, stop = (units.maximum * rng.uniform(0.3, 0.8, (2, len(units)))).round()
    initial = _sometimes(rng, 0.6, units.initial_output, 0)
    limits = {"startup_limit": start, "shutdown_limit": stop}
    return replace(case, units=replace(units, initial_output=initial, **limits))


def _with_prices(rng, case):
    farms, count = case.renewables, len(case.renewables)
    squares = ("planned_curtailment_cost", "realtime_curtailment_cost")
    farms = replace(
        farms,
        curtailment_price=rng.uniform(1, 40, count).round(1),
        realtime_curtailment_price=rng.uniform(5, 60, count).round(1),
        **{name: _sometimes(rng, 0.3, getattr(farms, name), 0) for name in squares},
    )
    return replace(case, renewables=farms)


def _with_changes(rng, case):
    changeable = {
        "lines": "in_service in_service limit emergency_limit contingency",
        "units": "in_service maximum cost ramp_up reserve_up_cost regulation_up_cost",
        "renewables": "in_service planned_curtailment_cost realtime_curtailment_cost",
        "storage": "in_service discharge_limit charge_efficiency cost",
        "links": "in_service maximum",
        "interfaces": "in_service maximum",
        "requirements": "minimum",
    }
    changes = []
    for part, attributes in changeable.items():
        elements, attribute = getattr(case, part), str(rng.choice(attributes.split()))
        if len(elements) and rng.random() < 0.7:
            # The first units of each island must stay, or few days would be feasible.
            k = len(elements) - 1 if part == "units" else rng.integers(len(elements))
            usual = getattr(elements, attribute)[k]
            value = 0.0 if usual.dtype == bool else float(usual * rng.uniform(0.7, 1))
            span = sorted(rng.integers(case.periods, size=2).tolist())
            changes.append(Change(part, elements.names[k], attribute, *span, value))
    return replace(case, changes=tuple(changes))


def _with_pins(rng, case):
    t, farms = int(rng.integers(case.periods)), case.renewables
    cap = round(rng.uniform(farms.lower[0, t], farms.upper[0, t]), 2)
    output = round(case.units.maximum[0] * rng.uniform(0.3, 0.6))
    pins = Pin("caps", farms.names[0], t, t, cap), Pin("output", case.units.names[0], t, t, output)
    return replace(case, pins=pins[: rng.integers(1, 3)])


ELEMENTS = {
    "storage": _with_storage,
    "link": _with_link,
    "interface": _with_interface,
    "n1": _with_n1,
    "requirements": _with_requirements,
    "start limits": _with_start_limits,
    "prices": _with_prices,
    "changes": _with_changes,
    "pins": _with_pins,
}


def _sometimes(rng, chance, values, otherwise):
    return np.where(rng.random(np.shape(values)) < chance, values, otherwise)


def _budget(rng, whole):
    kinds = [whole, rng.integers(1, whole + 1), round(rng.uniform(0.2, whole), 2), 0]
    return float(rng.choice(kinds, p=[0.25, 0.27, 0.45, 0.03]))


def _farms(rng, count, periods, buses):
    shape = (count, periods)
    forecast = _sometimes(rng, 0.95, rng.uniform(15, 70, shape).round(), 0)
    fall = _sometimes(rng, 0.92, rng.choice([0.2, 0.35, 0.5, 1], shape, p=[0.4, 0.3, 0.2, 0.1]), 0)
    rise = fall if rng.random() < 0.3 else _sometimes(rng, 0.92, rng.uniform(0.1, 0.9, shape), 0)
    planned = _sometimes(rng, 0.95, 10 ** rng.uniform(-2.3, -0.3, count), 0)
    return make_farms(
        forecast,
        (forecast * (1 - fall)).round(1),
        (forecast * (1 + rise)).round(1),
        bus=rng.integers(0, buses, count),
        planned_curtailment_cost=planned.round(4),
        realtime_curtailment_cost=_sometimes(rng, 0.95, rng.uniform(0.2, 4, count).round(2), 0),
    )


def _units(rng, island, demand):
    homes = [rng.choice(np.flatnonzero(island == k), 2) for k in np.unique(island)]
    bus = np.concatenate([*homes, rng.integers(0, len(island), rng.integers(0, 3))])
    count = len(bus)
    peak = np.array([demand[island == island[at]].sum(axis=0).max() for at in bus])
    maximum = (peak * rng.uniform(0.5, 0.9, count)).round()

    def share(low, high):
        return (maximum * rng.uniform(low, high, count)).round()

    def price(low, high):
        return rng.uniform(low, high, count).round(2)

    stepped = np.flatnonzero(rng.random(count) < 0.15).repeat(2)
    starts = maximum[stepped] * rng.uniform(0.1, 0.8, len(stepped))
    steps = CostSteps(unit=stepped, start=starts.round(1), rise=price(2, 15)[stepped])
    units = make_units(
        maximum,
        price(10, 45),
        bus=bus,
        minimum=_sometimes(rng, 0.4, share(-0.03, 0.12), 0),
        quadratic_cost=_sometimes(rng, 0.2, price(0.01, 0.1), 0),
        ramp_up=_sometimes(rng, 0.6, share(0.3, 0.9), np.inf),
        ramp_down=_sometimes(rng, 0.6, share(0.3, 0.9), np.inf),
        reserve_up_limit=_sometimes(rng, 0.6, share(0.15, 0.5), np.inf),
        reserve_down_limit=_sometimes(rng, 0.7, share(0, 0.15), np.inf),
        reserve_up_cost=price(0.5, 6),
        reserve_down_cost=price(0.5, 12),
        regulation_up_cost=_sometimes(rng, 0.95, price(1, 12), 0),
        regulation_down_cost=_sometimes(rng, 0.95, price(1, 12), 0),
        initial_output=_sometimes(rng, 0.25, _sometimes(rng, 0.8, share(0.2, 0.6), 0), np.nan),
        no_load_cost=_sometimes(rng, 0.3, price(10, 100), 0),
        start_cost=_sometimes(rng, 0.3, price(50, 500), 0),
    )
    commitment = rng.random((count, demand.shape[1])) < 0.7
    commitment[: 2 * len(homes)] = True
    return replace(units, cost_steps=steps), commitment


def _lines(rng, island):
    ends = []
    for k in np.unique(island):
        buses = np.flatnonzero(island == k)
        ends += [(rng.choice(buses[:n]), buses[n]) for n in range(1, len(buses))]
        ends += [rng.choice(buses, 2, replace=False) for _ in range(len(buses) // 2)]
    count = len(ends)
    return make_lines(
        *np.transpose(ends),
        reactance=rng.uniform(0.05, 0.3, count).round(3),
        tap=_sometimes(rng, 0.2, rng.uniform(0.9, 1.1, count).round(2), 1),
        shift=_sometimes(rng, 0.12, rng.uniform(-3, 3, count).round(1), 0),
    )


def _shared_flows(case):
    """What the lines carry when each island's units share its load."""
    lines, units, farms = case.lines, case.units, case.renewables
    at_bus = np.eye(len(case.buses))
    across = at_bus[lines.from_bus] - at_bus[lines.to_bus]
    island = connected_components(across.T @ across)[1]
    injection = at_bus[:, farms.bus] @ farms.forecast - case.demand
    capacity = at_bus[:, units.bus] @ (units.maximum[:, None] * case.commitment)
    together = island[:, None] == island
    injection -= capacity / (together @ capacity) * (together @ injection)
    carried = across / (lines.reactance * lines.tap)[:, None]
    return carried @ np.linalg.pinv(across.T @ carried) @ injection


def _with_tight_limits(rng, case):
    """Limit the lines to little more than they usually carry."""
    lines, flows = case.lines, np.abs(_shared_flows(case)).max(axis=1)
    limit = (flows * rng.uniform(0.9, 1.3, len(lines)) + rng.uniform(4, 25, len(lines))).round()
    return replace(case, lines=replace(lines, limit=_sometimes(rng, 0.8, limit, np.inf)))
