"""What one more MW of each limit would save, from the duals of a whole day's program."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.data.schedule import ShadowPrice
from solver.model.day_ahead import DayAhead
from solver.program import NOISE, Solution

PRICED_EQUATIONS = (
    *("ramp_up", "ramp_down", "reserve_up_limit", "reserve_down_limit"),
    *("startup_limit", "shutdown_limit", "reserve_requirement", "link_maximum", "link_minimum"),
    *("discharge_limit", "charge_limit", "storage_reserve_up_limit", "storage_reserve_down_limit"),
    *("min_energy", "max_energy", "final_energy"),
)
"""The devices' limits that are listed when they bind. Most units are always at Min or at Max."""


def shadow_prices(day: DayAhead, solution: Solution) -> tuple[ShadowPrice, ...]:
    found = [
        ShadowPrice(equation, element, period, float(dollars[element, period]))
        for equation, dollars in _device_prices(day, solution).items()
        for element, period in np.argwhere(dollars > NOISE).tolist()
    ]
    return (*found, *_flow_prices(day, solution))


def _device_prices(day: DayAhead, solution: Solution) -> dict[str, Floats]:
    """A limit's price is that of its row, and of every bound or row that repeats it."""
    model, rows = day.model, -day.row_prices(solution)
    prices = {name: rows[family.rows] for name, family in model.families.items()}
    on_bounds = np.array([stage.reserve_limit_prices(solution) for stage in day.second.values()]).T
    ends = np.cumsum([len(reserve.bus) for reserve in model.reserves])
    for reserve, dollars in zip(model.reserves, np.split(on_bounds, ends[:-1]), strict=True):
        if (name := f"{reserve.series}_limit") in prices:
            prices[name] += dollars * model.families[name].stated
    if len(model.case.storage):
        discharging = solution.values[day.columns("lowest_discharge_switch")] > 0.5
        prices["charge_limit"] += prices["lowest_discharge_if_positive"] * ~discharging
        prices["discharge_limit"] += prices["lowest_discharge_if_negative"] * discharging
    return {name: prices[name] for name in PRICED_EQUATIONS if name in prices}


def _flow_prices(day: DayAhead, solution: Solution) -> Iterator[ShadowPrice]:
    """A flow's limit holds as scheduled and in each scenario, and is worth the sum of them all."""
    for period, first in day.first.items():
        duals = solution.duals(np.vstack([first.limit_rows, day.second[period].limit_rows]))
        for side in (1, -1):
            dollars = np.maximum(-side * duals, 0).sum(axis=0)
            for place in np.flatnonzero(dollars > NOISE):
                equation, element, lost = first.monitored.label(first.watched.item(place))
                yield ShadowPrice(equation, element, period, float(dollars[place]), lost, side)
