"""The dates and clock times of a case's periods, also on the days of a clock change."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

from solver.data.case import Case

UNDATED = date(1900, 1, 1)
"""The date of `Case.start` when only its clock time is known."""


@dataclass(frozen=True)
class DayClock:
    """Converts between the clock on the wall and the hours since the first period began."""

    start: datetime | None = None
    time_zone: str = ""

    @property
    def day(self) -> date | None:
        return None if self.start is None or self.start.date() == UNDATED else self.start.date()

    def time_after(self, hours: float) -> datetime:
        """In the hour that a clock change repeats, `fold` is 1 the second time."""
        moment = self._instant(self._origin) + timedelta(seconds=round(hours * 3600))
        return self.on_the_wall(moment)

    def hours_until(self, moment: datetime) -> float:
        return (self._instant(moment) - self._instant(self._origin)) / timedelta(hours=1)

    def on_the_wall(self, moment: datetime) -> datetime:
        return moment.astimezone(self._zone).replace(tzinfo=None)

    @property
    def _origin(self) -> datetime:
        return self.start or datetime.combine(UNDATED, time())

    @property
    def _zone(self) -> tzinfo:
        return ZoneInfo(self.time_zone) if self.time_zone and self.day else UTC

    def _instant(self, moment: datetime) -> datetime:
        return moment.replace(tzinfo=moment.tzinfo or self._zone).astimezone(UTC)


def delivery_date(case: Case) -> date | None:
    return DayClock(case.start).day


def period_edges(case: Case) -> list[datetime]:
    """When each period begins, and then when the last one ends. With no start, from midnight."""
    clock = DayClock(case.start, case.time_zone)
    return [clock.time_after(edge * case.period_hours) for edge in range(case.periods + 1)]
