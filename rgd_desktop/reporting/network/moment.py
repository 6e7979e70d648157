"""The grid's state in one period, and the classes of line loading."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rgd_desktop.reporting import palette, words
from rgd_desktop.reporting.network.price_shading import PriceShading, price_shading
from rgd_desktop.reporting.why.reasons import Reasons
from solver.arrays import Bools, Floats, Ints
from solver.binding import REACHED
from solver.data.case import Case
from solver.data.schedule import Schedule
from solver.words import counted


@dataclass(frozen=True)
class Level:
    """Width tells the levels apart too, for those who cannot by colour."""

    name: str
    colour: str
    width: float
    dashed: bool = False


LEVELS = (
    Level("Under 50%, or no limit", "#93a0b1", 1.0),
    Level("50–80%", palette.BLUE, 1.7),
    Level("80–100%", palette.ORANGE, 2.6),
    Level("At its limit", palette.FULL_LINE, 4.0),
    Level("Over its limit", palette.OVERLOADED, 6.0),
)
FULL, OVER = 3, 4
"""Places in `LEVELS`. A line can be over its limit only after a loss that is not secured."""
OPEN_LINE = Level("Open", palette.GREYS[0], 1.6, dashed=True)
DC_LINK = Level("Link", palette.LINK, 3.0)
CUT = Level("Interface", palette.INTERFACE, 3.0)


@dataclass(frozen=True, eq=False)
class Moment:
    """One period of a case: unsolved, as scheduled, or on the worst day."""

    case: Case
    schedule: Schedule | None
    period: int
    worst: bool = False
    priced: bool = False
    """Whether to shade the buses by their prices."""
    lost_line: int | None = None
    """The flows are those just after this line trips, if the grid holds together then."""
    reasons: Reasons | None = None
    """Needed for those flows."""

    @cached_property
    def shading(self) -> PriceShading | None:
        if not self.priced or self.schedule is None or self.schedule.prices is None:
            return None
        return price_shading(self.schedule.prices[:, self.period])

    @cached_property
    def flows(self) -> Floats | None:
        return self._before if self._after is None else self._after

    @property
    def tripped(self) -> bool:
        return self._after is not None

    @property
    def _before(self) -> Floats | None:
        if self.schedule is None:
            return None
        return (self.schedule.worst_day if self.worst else self.schedule).flows[:, self.period]

    @cached_property
    def _after(self) -> Floats | None:
        line, before = self.lost_line, self._before
        if line is None or before is None or self.reasons is None:
            return None
        if self.reasons.splitting[line, self.period] or not self.value("lines", "in_service")[line]:
            return None
        return self.reasons.model.monitored[self.period].after_loss(line, before)

    @property
    def trip_sentence(self) -> str:
        if self.lost_line is None:
            return ""
        name = words.line_name(self.case, self.lost_line)
        if self.reasons is None:
            return f"Working out the flows after the loss of {name}…"
        if self.tripped:
            over = counted(int((self.levels == OVER).sum()), "line is", "lines are")
            verdict = f"{over} over the" if OVER in self.levels else "Every line is within its"
            return f"After the loss of {name}. {verdict} emergency limit."
        closed = self.value("lines", "in_service")[self.lost_line]
        cause = f"The loss of {name} would split the grid" if closed else f"{name} is already open"
        return f"{cause}, so these are the flows with no loss."

    def value(self, part: str, column: str) -> Floats:
        return self.case.by_period(part, column)[:, self.period]

    @cached_property
    def closed(self) -> Bools:
        closed = self.value("lines", "in_service").astype(bool)
        if self.tripped:
            closed[self.lost_line] = False
        return closed

    @property
    def limits(self) -> Floats:
        return self.value("lines", "emergency_limit" if self.tripped else "limit")

    @cached_property
    def loading(self) -> Floats:
        """Each line's flow as a share of its limit; 0 where it has none, or before a solve."""
        if (flows := self.flows) is None:
            return np.zeros(len(self.limits))
        shares = np.divide(abs(flows), self.limits, out=np.ones(len(flows)), where=self.limits > 0)
        return shares * self.closed

    @cached_property
    def levels(self) -> Ints:
        """Each line's place in `LEVELS`."""
        levels = np.digitize(self.loading, (0.5, 0.8))
        if self.flows is not None:
            excess = np.where(self.closed, np.abs(self.flows) - self.limits, -np.inf)
            levels[excess >= -REACHED] = FULL
            levels[excess > 10 * REACHED] = OVER
        return levels

    @property
    def running(self) -> Bools:
        if self.schedule is None:
            return self.case.commitment[:, self.period]
        called = self.schedule.worst_day.calls[:, self.period] & self.worst
        return self.schedule.plan.commitment[:, self.period] | called
