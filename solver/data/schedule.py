"""What a solve decides, and what follows from it. Series are in MW, indexed [element, period]."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, FrozenArrays

_LEFT_OUT: Any = None
"""A series that a caller leaves out is zero for each unit, and has no rows for another device."""


def _fill_in(record: FrozenArrays, of_units: Floats, **zeros: type) -> None:
    for name in (field.name for field in fields(record)):
        if getattr(record, name) is None:
            shape = np.shape(of_units) if name in zeros else (0, *np.shape(of_units)[1:])
            object.__setattr__(record, name, np.zeros(shape, zeros.get(name, float)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(FrozenArrays):
    """The day-ahead decisions."""

    commitment: Bools
    output: Floats
    """p."""
    reserve_up: Floats
    """r⁺."""
    reserve_down: Floats
    """r⁻."""
    caps: Floats
    """ξ."""
    scheduled_renewables: Floats
    """The output that the day-ahead balance counts on."""
    contingency_reserve: Floats = _LEFT_OUT
    """Held for the reserve requirements, on top of `reserve_up`."""
    storage_output: Floats = _LEFT_OUT
    """q: positive when discharging."""
    storage_reserve_up: Floats = _LEFT_OUT
    storage_reserve_down: Floats = _LEFT_OUT
    link_flows: Floats = _LEFT_OUT

    def __post_init__(self) -> None:
        _fill_in(self, self.output, contingency_reserve=float)
        super().__post_init__()


@dataclass(frozen=True, eq=False, kw_only=True)
class WorstDay(FrozenArrays):
    """The costliest day found in the uncertainty set, and its re-dispatch."""

    renewables: Floats
    """w: each farm's capped output, before real-time curtailment."""
    curtailment: Floats
    """ξ̂: each farm's real-time curtailment."""
    regulation: Floats
    """p⁺ − p⁻ for each unit."""
    flows: Floats
    storage_regulation: Floats = _LEFT_OUT
    calls: Bools = _LEFT_OUT
    """[unit, period]: the quick-start units that are called."""

    def __post_init__(self) -> None:
        _fill_in(self, self.regulation, calls=bool)
        super().__post_init__()


@dataclass(frozen=True, kw_only=True)
class Costs:
    """Dollars for the day. All but `no_load` and `start` add up to the total."""

    generation: float
    reserve: float
    planned_curtailment: float
    regulation: float
    """On the worst day found."""
    realtime_curtailment: float
    """On the worst day found."""
    margin: float
    """What the proof allows beyond the worst day found: 0 when that day is proven the worst."""
    no_load: float
    start: float
    storage: float = 0.0
    """Of scheduled discharge. A store's reserve and regulation count with the units'."""
    links: float = 0.0
    calls: float = 0.0
    """Of calling quick-start units on the worst day found."""

    @property
    def total(self) -> float:
        """The paper's objective: no day in the uncertainty set costs more."""
        day_ahead = self.generation + self.reserve + self.planned_curtailment
        real_time = self.regulation + self.realtime_curtailment + self.calls
        return day_ahead + self.storage + self.links + real_time + self.margin


@dataclass(frozen=True)
class Call:
    """Past this shortfall, and up to the next one listed, exactly these units are called."""

    shortfall: float
    """MW by which the farms together give less than is scheduled. It may be negative."""
    units: tuple[int, ...]
    """Positions of quick-start units."""


@dataclass(frozen=True)
class ShadowPrice:
    """What one more MW of a limit would save in one period. For stored energy, one more MWh."""

    equation: str
    """Its name in docs/model.md, such as "line_limit"."""
    element: int
    period: int
    dollars: float
    lost: int = -1
    """For an emergency limit, the position of the line that is lost."""
    side: int = 1
    """For a flow: 1 at its upper limit, and −1 at its lower."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule(FrozenArrays):
    """A robust plan with its costs, flows and worst day."""

    plan: Plan
    worst_day: WorstDay
    costs: Costs
    flows: Floats
    """As scheduled, positive from a line's From bus to its To bus."""
    prices: Floats | None = None
    """$/MWh, [bus, period]: the cost of one more MWh of demand. None if the method has none."""
    shadow_prices: tuple[ShadowPrice, ...] | None = None
    """Those that are not zero. None if the method has none."""
    call_orders: tuple[tuple[Call, ...], ...] = ()
    """For each period, by rising shortfall. Empty if the schedule does not say when to call."""
