"""When each period begins and ends, in the words that every chart, table and file name uses."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfo

from solver.data.case import Case
from solver.data.clock import DayClock

# Not `strftime`, whose names follow the locale once Qt has set it.
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class Timetable:
    """Period t, counted from 0, runs from edge t to edge t + 1."""

    periods: int
    period_hours: float = 1.0
    start: datetime | None = None
    time_zone: str = ""

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.periods, case.period_hours, case.start, case.time_zone)

    @property
    def by_clock(self) -> bool:
        """With no start, only periods that fill a day have clock times: from midnight."""
        fills_a_day = math.isclose(self.periods * self.period_hours, 24, abs_tol=0.01)
        return self.start is not None or (self.periods > 1 and fills_a_day)

    @property
    def day(self) -> date | None:
        """The delivery date, which is the one on which the first period begins."""
        return DayClock(self.start).day

    @property
    def title(self) -> str:
        """Such as "Tuesday 2026-03-03 from 06:00, Europe/Berlin". Empty with no date."""
        if self.day is None:
            return ""
        since = f" from {self.clock(0)}" if self.edges[0].time() != time() else ""
        zone = f", {self.time_zone}" if self.time_zone else ""
        return f"{_WEEKDAYS[self.day.weekday()]} {self.day}{since}{zone}"

    @cached_property
    def edges(self) -> tuple[datetime, ...]:
        """Each edge to the minute, in the time zone if there is one."""
        clock, minutes = DayClock(self.start, self.time_zone), 60 * self.period_hours
        zone = ZoneInfo(self.time_zone) if self.time_zone and self.day else None
        return tuple(
            clock.time_after(round(edge * minutes) / 60).replace(tzinfo=zone)
            for edge in range(self.periods + 1)
        )

    def clock(self, edge: int, *, ending: bool = False) -> str:
        """Such as "06:00". Midnight is "24:00" where it ends a period."""
        text = f"{self.edges[edge]:%H:%M}" if self.by_clock else ""
        return "24:00" if ending and text == "00:00" else text

    def stamp(self, edge: int) -> str:
        """For a file: "2026-03-03 06:00+01:00", less whatever the case does not know."""
        return self.edges[edge].isoformat(" ", "minutes") if self.day else self.clock(edge)

    def span(self, first: int, last: int | None = None) -> str:
        """Such as "06:00–07:00", for one period or a run of them. Empty with no clock.

        A later day is named, and so are summer and winter time where the clock changes.
        """
        if not self.by_clock:
            return ""
        end = (first if last is None else last) + 1
        begins, ends = self.edges[first], self.edges[end]
        texts = [self.clock(first), self.clock(end, ending=True)]
        if begins.utcoffset() != ends.utcoffset() or _comes_twice(begins):
            texts = [f"{texts[0]} {begins.tzname()}", f"{texts[1]} {ends.tzname()}"]
        later = self.day is not None and begins.date() != self.day
        return f"{_WEEKDAYS[begins.weekday()][:3]} " * later + "–".join(texts)

    def name(self, period: int) -> str:
        return " · ".join(filter(None, [f"Period {period + 1}", self.span(period)]))

    def file_name(self, stem: str) -> str:
        """The stem with the date, unless there is none or the stem has it already."""
        return stem if self.day is None or str(self.day) in stem else f"{stem} {self.day}"


def _comes_twice(moment: datetime) -> bool:
    return moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset()
