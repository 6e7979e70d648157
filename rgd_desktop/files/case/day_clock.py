"""When a case's day begins, and which of its periods lie between two times."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil, floor, isclose
from zoneinfo import ZoneInfo

from rgd_desktop.files.case.series import Series, common_clock
from rgd_desktop.files.case.settings import Settings
from rgd_desktop.files.cells import Cell, CellError, label, refuse_fault
from rgd_desktop.files.periods import DAY, Labelling, Tick, moment, read_clock
from rgd_desktop.files.problems import Severity
from rgd_desktop.files.schema import SERIES
from rgd_desktop.files.tables import CaseTables
from solver.data.clock import UNDATED, DayClock

Moment = float | dt.time | dt.date | dt.datetime | None
"""A period's number, a clock time, a whole date, a date with its time, or a blank."""

_HAS_TIME = re.compile(r"\d[:：h]\d\d|\d ?[ap]m", re.IGNORECASE)
_ONE_DAY = dt.timedelta(days=1)
_YEARS = range(1901, 3000)
# A period length typed as 0.083 h misses an edge by this share of a period for each period passed.
_DRIFT = 5e-3


class EndError(CellError):
    """`key` tells which end of a span is wrong."""

    def __init__(self, key: str, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.key = key


@dataclass(frozen=True)
class Day:
    clock: DayClock
    hours: float
    """Of one period."""
    periods: int

    def span(self, first: Moment, last: Moment) -> tuple[int, int]:
        """The first and last period that it touches, counted from 0, not cut to the day."""
        begin = self._time_of("first", first, self.clock.time_after(0))
        if first is None or isinstance(first, float):
            low = 0 if first is None else self._numbered("first", first)
        else:
            low = floor(self._position(begin))
            if isinstance(first, dt.time) and low >= self.periods:
                raise EndError("first", f"is {first:%H:%M}, outside the day", self._extent())
        if last is None:
            return low, max(low, self.periods - 1)
        if isinstance(last, float):
            high = self._numbered("last", last)
        else:
            end = self._time_of("last", last, begin)
            high = ceil(self._position(end)) - 1
            if first is None:
                return min(low, high), high
            lasts = self._position(end) - self._position(begin)
            if lasts <= 0:
                high = low - (lasts < 0 or not isinstance(last, dt.time | dt.datetime))
        if high < low:
            raise EndError("last", "comes before From period", "Give the earlier end first.")
        return low, high

    def edge_cell(self, edge: int, like: Moment, *, ending: bool) -> Cell:
        """The end of a span at this edge between periods, written in the same way as `like`."""
        time = self.clock.time_after(round(edge * self.usable_hours * 60) / 60)
        if isinstance(like, dt.date) or not 0 <= edge <= self.periods:
            # Only its offset tells the second of two equal hours from the first.
            zone = ZoneInfo(self.clock.time_zone) if time.fold else None
            return moment_text(time.replace(tzinfo=zone))
        is_unique = not time.fold and self.periods * self.usable_hours <= 24
        if isinstance(like, dt.time) and is_unique:
            return "24:00" if ending and time.time() == dt.time() else f"{time:%H:%M}"
        return float(edge + (not ending))

    def _time_of(self, key: str, given: Moment, earliest: dt.datetime) -> dt.datetime:
        """A clock time is its next coming, so that 22:00 to 02:00 runs past midnight."""
        if given is None or isinstance(given, float):
            passed = 0 if given is None else self._numbered(key, given)
            return self.clock.time_after(passed * self.usable_hours)
        if isinstance(given, dt.time):
            time = dt.datetime.combine(earliest.date(), given)
            is_whole_day = key == "last" and time == earliest == self.clock.time_after(0)
            return time + _ONE_DAY if time < earliest or is_whole_day else time
        if self.clock.day is None:
            remedy = "Set Start in Settings, or give a period's number or a clock time."
            raise EndError(key, "is a date, but the case has none", remedy)
        if isinstance(given, dt.datetime):
            # With no time zone, an offset cannot be placed, and the clock time stands.
            is_placed = given.tzinfo and self.clock.time_zone
            return self.clock.on_the_wall(given) if is_placed else given.replace(tzinfo=None)
        return dt.datetime.combine(given + _ONE_DAY * (key == "last"), dt.time())

    @property
    def usable_hours(self) -> float:
        """A wrong period length is reported in Settings, and must not stop the other checks."""
        return self.hours if 1e-6 < self.hours < 1e4 else 1.0

    def _position(self, time: dt.datetime) -> float:
        position = self.clock.hours_until(time) / self.usable_hours
        is_whole_minutes = isclose(self.usable_hours * 60, round(self.usable_hours * 60))
        drift = 1e-9 if is_whole_minutes else _DRIFT
        return round(position) if isclose(position, round(position), rel_tol=drift) else position

    def _numbered(self, key: str, number: float) -> int:
        if not (number.is_integer() and 1 <= number <= self.periods):
            raise EndError(key, f"is {number:g}, which is not a period of the day", self._extent())
        return int(number) - 1

    def _extent(self) -> str:
        begin, end = (self.clock.time_after(k * self.usable_hours) for k in (0, self.periods))
        return f"The day has periods 1 to {self.periods}, from {begin:%H:%M} to {end:%H:%M}."


def read_moment(cell: Cell) -> Moment:
    refuse_fault(cell)
    if not (text := label(cell)):
        return None
    clock = read_clock([text])
    tick = clock.ticks[0]
    if tick is None and isinstance(cell, float):
        return cell
    if tick is not None and tick.labelling is Labelling.COUNT:
        return float(tick.value)
    if tick is not None and tick.labelling is Labelling.TIME and tick.value <= DAY:
        return _time(tick).time()
    if tick is None or tick.labelling is Labelling.TIME or _time(tick).year not in _YEARS:
        remedy = "Write it like 9, 08:00, 2026-03-01 or 2026-03-01 08:00."
        raise CellError(f'is "{text[:40]}", which is no period, time or date', remedy)
    if clock.doubtful_dates:
        remedy = "Write it with the year first, like 2026-03-01."
        raise CellError(f'is "{text}", in which day and month could be either way round', remedy)
    return _time(tick) if _HAS_TIME.search(text) or tick.value % DAY else _time(tick).date()


def moment_text(time: dt.datetime) -> str:
    return f"{time:%H:%M}" if time.date() == UNDATED else time.isoformat(" ", "minutes")


def read_day(settings: Settings, series: Iterable[Series]) -> Day:
    """The settings date the day. Where they are blank, the periods' labels do."""
    given = [each for each in series if each.rows]
    labels, periods = common_clock(given), len(given[0].rows) if given else 1
    hours = settings.period_hours(labels.hours, periods)
    ticks = [tick for tick in labels.ticks if tick]
    zone = _time_zone(settings, ticks)
    start = (typed := _given_start(settings)) and _on_the_wall(typed, zone)
    if ticks and (ticks[0].labelling is Labelling.TIME or _time(ticks[0]).year in _YEARS):
        first, last = (_on_the_wall(_time(tick), zone) for tick in (ticks[0], ticks[-1]))
        start = _labelled_start(settings, start, first, last, dt.timedelta(hours=labels.hours or 0))
    day = Day(DayClock(start, zone), hours, periods)
    is_whole = zone and isclose(hours * periods, 24)
    if start and is_whole and (length := day.clock.hours_until(start + _ONE_DAY)) != 24:
        cause = f"The clocks change on this day, so it has {length:g} hours, but the case has 24."
        remedy = "Add or remove periods, unless the plan is meant to end at another time."
        settings.warn(cause, remedy, settings.place("time_zone"))
    return day


def day_of(tables: CaseTables) -> Day:
    """The day as far as it can be told, whatever errors the case has."""
    return read_day(Settings(tables["Settings"], []), (Series(tables[name], []) for name in SERIES))


def with_day_written(tables: CaseTables) -> CaseTables:
    """Put in Settings what only the periods' labels tell, before they are replaced by numbers."""
    day = day_of(tables)
    if day.clock.start is None:
        return tables
    told = {"Period length (h)": day.hours, "Time zone": day.clock.time_zone or None}
    for title, value in told.items():
        tables = tables.with_setting(title, tables.setting(title) or value)
    return tables.with_setting("Start", moment_text(day.clock.start))


def _time(tick: Tick) -> dt.datetime:
    if tick.labelling is Labelling.TIME:
        return dt.datetime.combine(UNDATED, dt.time()) + dt.timedelta(minutes=tick.value % DAY)
    offset = dt.timedelta(minutes=max(-DAY + 1, min(tick.offset or 0, DAY - 1)))
    return moment(tick.value).replace(tzinfo=None if tick.offset is None else dt.timezone(offset))


def _on_the_wall(time: dt.datetime, zone: str) -> dt.datetime:
    return (time.astimezone(ZoneInfo(zone)) if time.tzinfo and zone else time).replace(tzinfo=None)


def _given_start(settings: Settings) -> dt.datetime | None:
    try:
        given = read_moment(settings.text("start"))
        if isinstance(given, float):
            raise CellError(f"is the number {given:g}", "Write it like 2026-03-01 00:00.")
    except CellError as error:
        settings.error(*error.about("Start"), settings.place("start"))
        return None
    if isinstance(given, dt.time):
        return dt.datetime.combine(UNDATED, given)
    if given is None or isinstance(given, dt.datetime):
        return given
    return dt.datetime.combine(given, dt.time())


def _labelled_start(
    settings: Settings,
    given: dt.datetime | None,
    first: dt.datetime,
    last: dt.datetime,
    step: dt.timedelta,
) -> dt.datetime:
    """Labels such as 01:00 to 24:00 give the end of each period, and any others its start."""
    if given is None:
        if step and (first - step).time() == last.time() == dt.time():
            cause = f"The labels are read as the periods' ends, so the day starts at {last:%H:%M}."
            remedy = "If that is wrong, set Start."
            settings.tell(Severity.NOTE, cause, remedy, settings.place("start"))
            return first - step
        return first
    for start in (first, first - step):
        if UNDATED in (first.date(), given.date()) and start.time() == given.time():
            return max(start, given)
        if start == given:
            return given
    cause = f"Start is {moment_text(given)}, but the first period is {moment_text(first)}."
    settings.error(cause, "Correct it, or leave it blank.", settings.place("start"))
    return given


def _time_zone(settings: Settings, ticks: list[Tick]) -> str:
    offsets = {tick.offset for tick in ticks}
    if name := settings.text("time_zone"):
        try:
            return ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            remedy = "Give its IANA name, such as Europe/Berlin or Asia/Shanghai."
            settings.error(f"The time zone {name} is unknown.", remedy, settings.place("time_zone"))
    elif len(offsets - {None}) > 1:
        cause = "The labels show a clock change, but no Time zone is set."
        remedy = "Set it, or the times after the change are shown an hour out."
        settings.warn(cause, remedy, settings.place("time_zone"))
    elif len(offsets) == 1 and (offset := offsets.pop()) in range(-12 * 60, 15 * 60, 60):
        # These IANA names count westward: Etc/GMT-1 is an hour ahead of UTC.
        return f"Etc/GMT{-offset / 60:+g}" if offset else "UTC"
    return ""
