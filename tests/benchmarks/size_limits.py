"""Solve a made-up case at each size limit. Needs the `benchmark` extra.

python -m tests.benchmarks.size_limits [CASE ...]
"""

import sys
from dataclasses import fields, replace

import numpy as np

from rgd_desktop.files.case import read_case
from rgd_desktop.locations import sample_path
from solver.data import size_limits as most
from solver.data.case import (
    BANDS,
    Buses,
    Change,
    InterfaceLines,
    Interfaces,
    Lines,
    Links,
    Pin,
    Requirements,
    Storage,
)
from tests.benchmarks.measuring import in_fresh_process, print_header, print_row, timed_solve

GAP, TIME_LIMIT = 1e-3, 300
CONGESTED_COPIES = 4
"""Of the largest grid. A few dozen lines then bind in each period, as on PGLib's large grids."""


def names(prefix, count):
    return tuple(f"{prefix}{k}" for k in range(count))


def picked(elements, rows, **changed):
    """These rows of a table, each under a new name."""
    columns = {f.name: getattr(elements, f.name) for f in fields(elements)}
    arrays = {name: values[rows] for name, values in columns.items() if hasattr(values, "shape")}
    labels = {name: () for name, values in columns.items() if isinstance(values, tuple)}
    return replace(elements, **arrays | labels | changed | {"names": names("E", len(rows))})


def in_periods(case, count):
    """The same day in more periods. Ramps are raised, as each reserve counts twice against one."""
    at, scale = np.arange(count) * case.periods // count, count / case.periods
    farms, units, faster = case.renewables, case.units, 2 * scale
    return replace(
        case,
        units=replace(units, ramp_up=faster * units.ramp_up, ramp_down=faster * units.ramp_down),
        renewables=replace(farms, **{name: getattr(farms, name)[:, at] for name in BANDS}),
        demand=case.demand[:, at],
        commitment=case.commitment[:, at],
        period_hours=case.period_hours / scale,
        temporal_budget=scale * case.temporal_budget,
    )


def with_farms(case, count, spatial_budget):
    """The same wind in all, spread over this many farms at the strongest buses."""
    farms, lines = case.renewables, case.lines
    rows, share = np.arange(count) % len(farms), len(farms) / count
    ratings = np.tile(np.minimum(lines.limit, 1000), 2)
    strength = np.bincount(np.r_[lines.from_bus, lines.to_bus], ratings, len(case.buses))
    scaled = {name: share * getattr(farms, name)[rows] for name in (*BANDS, "capacity")}
    for name in ("planned_curtailment_cost", "realtime_curtailment_cost"):
        scaled[name] = getattr(farms, name)[rows] / share
    farms = picked(farms, rows, bus=np.resize(np.argsort(-strength), count), **scaled)
    return replace(case, renewables=farms, spatial_budget=spatial_budget)


def copies(case, count, farms_in):
    """Islands that are alike, apart from their prices. Past `farms_in`, the wind is certain."""

    def repeated(elements, times, *bus_columns):
        rows = np.tile(np.arange(len(elements)), times)
        shift = np.repeat(np.arange(times) * len(case.buses), len(elements))
        moved = {name: getattr(elements, name)[rows] + shift for name in bus_columns}
        return picked(elements, rows, **moved)

    units = repeated(case.units, count, "bus")
    less_wind = case.demand.copy()
    np.subtract.at(less_wind, case.renewables.bus, case.renewables.forecast)
    prices = np.random.default_rng(0).uniform(0.95, 1.05, len(units))
    return replace(
        case,
        buses=Buses(names=names("B", count * len(case.buses))),
        lines=repeated(case.lines, count, "from_bus", "to_bus"),
        units=replace(units, cost=units.cost * prices),
        renewables=repeated(case.renewables, farms_in, "bus"),
        demand=np.vstack([case.demand] * farms_in + [less_wind] * (count - farms_in)),
        commitment=np.tile(case.commitment, (count, 1)),
    )


def largest_grid(day):
    """Copies of the day in a chain, with an hourly offer and two pins for every unit and period."""
    count, size = most.MOST_BUSES // len(day.buses), len(day.buses)
    case = in_periods(copies(day, count, 1), most.MOST_UNIT_PERIODS // most.MOST_UNITS)
    lines, spare = case.lines, most.MOST_BUSES - len(case.buses)
    chain = np.arange(count - 1) * size
    ends = np.c_[[chain, chain + size], [np.arange(spare), len(case.buses) + np.arange(spare)]]
    ends = np.resize(ends.T, (most.MOST_LINES - len(lines), 2)).T
    added, congested = np.ones(ends.shape[1]), lines.from_bus < CONGESTED_COPIES * size
    lines = Lines(
        names=names("L", most.MOST_LINES),
        from_bus=np.r_[lines.from_bus, ends[0]],
        to_bus=np.r_[lines.to_bus, ends[1]],
        reactance=np.r_[lines.reactance, 0.1 * added],
        limit=np.r_[lines.limit * np.where(congested, 1, 10), np.inf * added],
        tap=np.r_[lines.tap, added],
        shift=np.r_[lines.shift, 0 * added],
    )
    rows = np.arange(most.MOST_UNITS) % len(case.units)
    units = picked(case.units, rows)
    units = replace(units, minimum=units.minimum * (np.arange(len(rows)) < len(case.units)))
    slots = [(k, name, t) for k, name in enumerate(units.names) for t in range(case.periods)]
    offers = (Change("units", n, "cost", t, t, units.cost[k] + t / 50) for k, n, t in slots)
    # The first copy has the farms, so it keeps its reserves.
    pins = (
        Pin("reserve_down" if down and k >= len(day.units) else "contingency_reserve", n, t, t, 0)
        for k, n, t in slots
        for down in (False, True)
    )
    return replace(
        case,
        buses=Buses(names=names("B", most.MOST_BUSES)),
        lines=lines,
        units=units,
        demand=np.pad(case.demand, ((0, spare), (0, 0))),
        commitment=case.commitment[rows],
        changes=tuple(offers)[: most.MOST_CHANGES],
        pins=tuple(pins)[: most.MOST_PINS],
    )


def most_devices(day):
    random = np.random.default_rng(0)

    def buses(count):
        return random.integers(len(day.buses), size=count)

    ones = np.ones(most.MOST_STORAGE)
    storage = Storage(
        names=names("S", len(ones)),
        bus=buses(len(ones)),
        **dict.fromkeys(("charge_limit", "discharge_limit", "initial_energy"), 2 * ones),
        **dict.fromkeys(("charge_efficiency", "discharge_efficiency"), 95 * ones),
        **dict.fromkeys(("reserve_up_cost", "reserve_down_cost"), 2 * ones),
        **dict.fromkeys(("regulation_up_cost", "regulation_down_cost"), 2 * ones),
        energy=random.uniform(4, 8, len(ones)),
    )
    ones = np.ones(most.MOST_LINKS)
    links = Links(
        names=names("K", len(ones)),
        from_bus=buses(len(ones)),
        to_bus=buses(len(ones)),
        minimum=-2 * ones,
        maximum=2 * ones,
        cost=ones,
    )
    count, size = most.MOST_INTERFACES, most.MOST_INTERFACE_LINES
    members = InterfaceLines(
        interface=np.arange(size) // (size // count),
        line=np.arange(size) % len(day.lines),
        weight=random.uniform(-0.1, 0.1, size),
    )
    limit = np.full(count, 250.0)
    interfaces = Interfaces(names=names("I", count), minimum=-limit, maximum=limit, members=members)
    count = most.MOST_REQUIREMENTS
    needs = Requirements(names=names("R", count), minimum=np.linspace(1, 50, count))
    return replace(day, storage=storage, links=links, interfaces=interfaces, requirements=needs)


CASES = {
    "grid": largest_grid,
    "periods": lambda day: in_periods(day, most.MOST_PERIODS),
    "renewables": lambda day: with_farms(day, most.MOST_RENEWABLES, most.MOST_RENEWABLES / 10),
    "islands": lambda day: copies(day, most.MOST_UNCERTAIN_ISLANDS, most.MOST_UNCERTAIN_ISLANDS),
    "devices": most_devices,
}


def measure(name):
    return timed_solve(CASES[name](read_case(sample_path("ieee118_day"))), GAP, TIME_LIMIT)


def main():
    print_header(
        "Case", "Status", "Gap", "First schedule (s)", "Time (s)", "CPU (s)", "Memory (MB)"
    )
    for name in sys.argv[1:] or CASES:
        run = in_fresh_process(measure, name)
        found = run["schedules"] and run["gap"] is not None
        figures = (f"{run['gap']:.3%}", f"{run['schedules'][0][0]:.0f}") if found else ("", "")
        totals = (f"{run[key]:.0f}" for key in ("seconds", "cpu", "memory"))
        print_row(name, run["status"], *figures, *totals)


if __name__ == "__main__":
    main()
