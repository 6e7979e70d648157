"""The limits that a schedule has reached: the reasons why it is not cheaper."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import nan

import numpy as np

from solver.arrays import Floats
from solver.data.schedule import Schedule
from solver.model.devices.units import ramp_limits
from solver.model.model import Model
from solver.model.shadow_prices import PRICED_EQUATIONS

REACHED = 1e-3
"""MW: a limit that is this near counts as binding."""
FLOW_PARTS = {"line_limit": "lines", "emergency_limit": "lines", "interface_limit": "interfaces"}
_FLOORS = ("reserve_requirement", "link_minimum", "min_energy", "final_energy")
"""Equations that the model states with both sides negated."""


class Reached(Enum):
    AS_SCHEDULED = auto()
    ON_THE_WORST_DAY = auto()
    IN_ANOTHER_OUTCOME = auto()
    """Known only from its shadow price."""


@dataclass(frozen=True)
class Binding:
    period: int
    """Counted from 0. A ramp belongs to the period that it leads into."""
    equation: str
    part: str
    element: int
    """Its position in that part of the case."""
    value: float
    """MW, or MWh for stored energy: the signed flow, or a device's level with reserves deployed."""
    limit: float
    """A line's is the same in both directions, and has no sign."""
    lost: int = -1
    """For an emergency limit, the line that is lost."""
    side: int = 1
    """For a flow: 1 at its upper limit, and −1 at its lower."""
    when: Reached = Reached.AS_SCHEDULED
    price: float = nan
    """$ that one more MW of room would save. NaN if the schedule has no shadow prices."""

    @property
    def is_flow(self) -> bool:
        return self.equation in FLOW_PARTS


def binding_limits(model: Model, schedule: Schedule) -> list[Binding]:
    """Every limit that is reached, in order of period."""
    priced = {
        (each.period, each.equation, each.element, each.lost, each.side): each.dollars
        for each in schedule.shadow_prices or ()
    }
    flows: list[set[tuple[int, int]]] = [set() for _ in model.monitored]
    for period, equation, element, lost, side in priced:
        if equation in FLOW_PARTS:
            flows[period].add((model.monitored[period].number(equation, element, lost), side))
    found = [b for t, named in enumerate(flows) for b in _flows(model, schedule, t, named)]
    found += _devices(model, schedule)
    if schedule.shadow_prices is not None:
        found = [
            replace(b, price=priced.get((b.period, b.equation, b.element, b.lost, b.side), 0.0))
            for b in found
        ]
    return sorted(found, key=lambda binding: binding.period)


def shift_factors(model: Model, flow: Binding) -> Floats:
    """[bus]: the MW by which one MW at each bus moves this flow towards its limit."""
    monitored = model.monitored[flow.period]
    number = monitored.number(flow.equation, flow.element, flow.lost)
    return flow.side * monitored.ptdf(np.array([number]))[0]


def _flows(
    model: Model, schedule: Schedule, period: int, priced: set[tuple[int, int]]
) -> Iterator[Binding]:
    """`priced` holds the number and the side of each flow that has a shadow price."""
    monitored = model.monitored[period]
    found: dict[tuple[int, int], tuple[Reached, float]] = {}
    for when, lines in (
        (Reached.AS_SCHEDULED, schedule.flows[:, period]),
        (Reached.ON_THE_WORST_DAY, schedule.worst_day.flows[:, period]),
    ):
        near = monitored.in_reach(lines, np.full(len(lines), REACHED))
        near = np.union1d(near, [number for number, _ in priced]).astype(np.intp)
        values, (low, high) = monitored.weigh(near, lines), monitored.bounds(near)
        for side, excess in ((1, values - high), (-1, low - values)):
            for place in np.flatnonzero(excess >= -REACHED):
                key, value = (int(near[place]), side), float(values[place])
                _, line, lost = monitored.label(key[0])
                # A line that feeds a spur is as full after any loss, and no loss is the cause.
                if lost < 0 or key in priced or abs(value) > abs(lines[line]) + REACHED:
                    found.setdefault(key, (when, value))
    for key in sorted(found.keys() | priced, key=lambda key: (key not in found, key)):
        (number, side), (equation, element, lost) = key, monitored.label(key[0])
        limit = float(monitored.bounds(np.array([number]))[side > 0][0])
        when, value = found.get(key, (Reached.IN_ANOTHER_OUTCOME, limit))
        part = FLOW_PARTS[equation]
        limit = abs(limit) if part == "lines" else limit
        yield Binding(period, equation, part, element, value, limit, lost, side, when)


def _devices(model: Model, schedule: Schedule) -> Iterator[Binding]:
    case, values = model.case, model.values(schedule.plan)
    ramps = dict(zip(("ramp_up", "ramp_down"), ramp_limits(case), strict=True))
    for equation in (name for name in PRICED_EQUATIONS if name in model.families):
        family = model.families[equation]
        with np.errstate(invalid="ignore"):
            level, limit = family.left.value(values), family.right.value(values)
        applies = family.stated
        if equation in ramps:
            limit, applies = ramps[equation], np.isfinite(ramps[equation])
        elif "reserve" in equation:
            # No operator would call a reserve limit, or a requirement, of 0 binding.
            applies = np.isfinite(limit) & (limit != 0)
        live = case.by_period(family.part, "in_service")
        # A store keeps its energy through an outage, so those limits can still bind.
        applies = applies & (live.any(axis=1, keepdims=True) if "energy" in equation else live)
        sign = -1.0 if equation in _FLOORS else 1.0
        for at in map(tuple, np.argwhere(applies & (level >= limit - REACHED)).tolist()):
            value, most = (sign * float(each[at]) + 0.0 for each in (level, limit))
            yield Binding(at[1], equation, family.part, at[0], value, most)
