"""Seeded tiny, congested cases of every kind. About one in six has no robust schedule."""

from dataclasses import replace

import numpy as np

from solver.data.case import CostSteps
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
    return _with_tight_limits(rng, case, island)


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


def _with_tight_limits(rng, case, island):
    """Limit the lines to little more than they carry when the units share the load."""
    lines, units, farms = case.lines, case.units, case.renewables
    at_bus = np.eye(len(island))
    injection = at_bus[:, farms.bus] @ farms.forecast - case.demand
    capacity = at_bus[:, units.bus] @ (units.maximum[:, None] * case.commitment)
    together = island[:, None] == island
    injection -= capacity / (together @ capacity) * (together @ injection)
    across = at_bus[lines.from_bus] - at_bus[lines.to_bus]
    carried = across / (lines.reactance * lines.tap)[:, None]
    flows = np.abs(carried @ np.linalg.pinv(across.T @ carried) @ injection).max(axis=1)
    limit = (flows * rng.uniform(0.9, 1.3, len(lines)) + rng.uniform(4, 25, len(lines))).round()
    return replace(case, lines=replace(lines, limit=_sometimes(rng, 0.8, limit, np.inf)))
