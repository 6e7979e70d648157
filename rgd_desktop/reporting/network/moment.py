"""The grid's state in one period, and the classes of line loading."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rgd_desktop.reporting.network.price_shading import PriceShading, price_shading
from rgd_desktop.reporting.palette import BLUE, FULL_LINE, ORANGE
from solver.arrays import Bools, Floats, Ints
from solver.binding import REACHED
from solver.data.case import Case
from solver.data.schedule import Schedule


@dataclass(frozen=True)
class Level:
    """Width tells the levels apart too, for those who cannot by colour."""

    name: str
    colour: str
    width: float


LEVELS = (
    Level("Under 50%, or no limit", "#93a0b1", 1.0),
    Level("50–80%", BLUE, 1.7),
    Level("80–100%", ORANGE, 2.6),
    Level("At its limit", FULL_LINE, 4.0),
)


@dataclass(frozen=True, eq=False)
class Moment:
    """One period of a case: unsolved, as scheduled, or on the worst day."""

    case: Case
    schedule: Schedule | None
    period: int
    worst: bool = False
    priced: bool = False
    """Whether to shade the buses by their prices."""

    @cached_property
    def shading(self) -> PriceShading | None:
        if not self.priced or self.schedule is None or self.schedule.prices is None:
            return None
        return price_shading(self.schedule.prices[:, self.period])

    @property
    def flows(self) -> Floats | None:
        if self.schedule is None:
            return None
        return (self.schedule.worst_day if self.worst else self.schedule).flows[:, self.period]

    @cached_property
    def loading(self) -> Floats:
        """Each line's flow as a share of its limit; 0 where it has none, or before a solve."""
        flows, limit = self.flows, self.case.lines.limit
        if flows is None:
            return np.zeros(len(limit))
        return np.divide(np.abs(flows), limit, out=np.ones(len(limit)), where=limit > 0)

    @cached_property
    def levels(self) -> Ints:
        """Each line's place in `LEVELS`."""
        levels, flows = np.digitize(self.loading, (0.5, 0.8)), self.flows
        if flows is not None:
            levels[np.abs(flows) >= self.case.lines.limit - REACHED] = len(LEVELS) - 1
        return levels

    @property
    def running(self) -> Bools:
        on = self.case.commitment if self.schedule is None else self.schedule.plan.commitment
        return on[:, self.period]
