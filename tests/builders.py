"""Small cases built in code, for tests that need no workbook."""

import numpy as np

from solver.data.case import Buses, Case, Lines, Renewables, Units

UNIT_DEFAULTS = {
    "bus": 0,
    "minimum": 0.0,
    "quadratic_cost": 0.0,
    "ramp_up": np.inf,
    "ramp_down": np.inf,
    "reserve_up_limit": np.inf,
    "reserve_down_limit": np.inf,
    "reserve_up_cost": 1.0,
    "reserve_down_cost": 1.0,
    "regulation_up_cost": 1.0,
    "regulation_down_cost": 1.0,
    "initial_output": np.nan,
    "no_load_cost": 0.0,
    "start_cost": 0.0,
    "min_up": 0.0,
    "min_down": 0.0,
}
FARM_DEFAULTS = {
    "bus": 0,
    "planned_curtailment_cost": 0.1,
    "realtime_curtailment_cost": 1.0,
    "capacity": np.inf,
}


def _columns(prefix, count, values):
    columns = {
        name: np.full(count, value, np.intp if name.endswith("bus") else float)
        for name, value in values.items()
    }
    return columns | {"names": tuple(f"{prefix}{k + 1}" for k in range(count))}


def make_units(maximum, cost, **values):
    values = UNIT_DEFAULTS | values | {"maximum": maximum, "cost": cost}
    return Units(**_columns("G", len(maximum), values))


def make_farms(forecast, lower, upper, **values):
    series = {"forecast": forecast, "lower": lower, "upper": upper}
    series = {name: np.array(rows, float) for name, rows in series.items()}
    return Renewables(**_columns("W", len(forecast), FARM_DEFAULTS | values), **series)


def make_lines(from_bus=(), to_bus=(), **values):
    defaults = {"reactance": 0.1, "limit": np.inf, "tap": 1.0, "shift": 0.0}
    values = defaults | values | {"from_bus": from_bus, "to_bus": to_bus}
    return Lines(**_columns("L", len(from_bus), values))


def make_case(units, demand, farms=None, lines=None, **settings):
    """`demand` is [bus, period], and sets the number of both."""
    demand = np.array(demand, float)
    buses, periods = demand.shape
    farms = make_farms(*np.zeros((3, 0, periods))) if farms is None else farms
    defaults = {
        "commitment": np.ones((len(units), periods), bool),
        "spatial_budget": float(len(farms)),
        "temporal_budget": float(periods),
    }
    return Case(
        buses=Buses(names=tuple(str(k + 1) for k in range(buses))),
        lines=make_lines() if lines is None else lines,
        units=units,
        renewables=farms,
        demand=demand,
        **defaults | settings,
    )
