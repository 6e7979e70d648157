"""The limits that a schedule has reached: the reasons why it is not cheaper."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from solver.arrays import Floats
from solver.data.case import Case
from solver.data.schedule import Schedule
from solver.model.devices.units import ramp_limits

REACHED = 1e-3
"""MW: a limit that is this near counts as binding."""


class BindingKind(StrEnum):
    LINE = "line"
    WORST_DAY_LINE = "worst_day_line"
    """A line that is full on the worst day, though not as scheduled."""
    RAMP_UP = "ramp_up"
    RAMP_DOWN = "ramp_down"
    RESERVE_UP = "reserve_up"
    RESERVE_DOWN = "reserve_down"

    @property
    def is_line(self) -> bool:
        return self in (BindingKind.LINE, BindingKind.WORST_DAY_LINE)


@dataclass(frozen=True)
class Binding:
    period: int
    """Counted from 0. A ramp belongs to the period that it leads into."""
    kind: BindingKind
    element: int
    """The position of the line or the unit in the case."""
    value: float
    """MW: the signed flow, the ramp with reserves deployed, or the reserve."""
    limit: float


def binding_limits(case: Case, schedule: Schedule) -> list[Binding]:
    """Every line, ramp and reserve limit that is reached, in order of period."""
    plan, units, ramps = schedule.plan, case.units, ramp_limits(case)
    high, low = plan.output + plan.reserve_up, plan.output - plan.reserve_down
    high_before, low_before = (
        np.column_stack([np.nan_to_num(units.initial_output), level[:, :-1]])
        for level in (high, low)
    )
    line_limit = case.lines.limit[:, None]
    slack_as_scheduled = np.abs(schedule.flows) < line_limit - REACHED
    worst_day_limit = np.where(slack_as_scheduled, line_limit, np.inf)
    # A reserve limit of 0 is no constraint that an operator would call binding.
    up_limit, down_limit = (
        np.where(limit > 0, limit, np.inf)[:, None]
        for limit in (units.reserve_up_limit, units.reserve_down_limit)
    )
    found = [
        *_reached(BindingKind.LINE, schedule.flows, line_limit),
        *_reached(BindingKind.WORST_DAY_LINE, schedule.worst_day.flows, worst_day_limit),
        *_reached(BindingKind.RAMP_UP, high - low_before, ramps[0]),
        *_reached(BindingKind.RAMP_DOWN, high_before - low, ramps[1]),
        *_reached(BindingKind.RESERVE_UP, plan.reserve_up, up_limit),
        *_reached(BindingKind.RESERVE_DOWN, plan.reserve_down, down_limit),
    ]
    return sorted(found, key=lambda binding: binding.period)


def _reached(kind: BindingKind, values: Floats, limits: Floats) -> Iterator[Binding]:
    limits = np.broadcast_to(limits, values.shape)
    loads = np.abs(values) if kind.is_line else values
    for element, period in np.argwhere(loads >= limits - REACHED).tolist():
        value, limit = float(values[element, period]), float(limits[element, period])
        yield Binding(period, kind, element, value, limit)
