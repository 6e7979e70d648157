"""Reading the labels of periods: counts, times of day and time stamps."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from rgd_desktop.files.cells import label

DAY = 1440
"""Minutes."""
_LATEST = dt.date.max.toordinal() * DAY
_EPOCH = dt.date(1899, 12, 30).toordinal()
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Spring and autumn, north and south of the equator.
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)
_COUNT = re.compile(
    r"(?:t|h|he|hr|hour|p|q|period|step|slot|interval|time|时段|第)?[ _=-]?"
    r"(\d{1,9}(?:[.,]\d+)?) ?(?:h|时|点|时段|小时|[abx*])?"
)
_TIME = r"(\d{1,2})[:：h](\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(am|pm)?|(\d{1,2}) ?(am|pm)"
_TAIL = r"(?: ?(z|utc|gmt|[+-]\d\d:?\d\d|\+\d\d))?(?: ?[ab*]| [a-z]{3,4})?"
_DATE = r"(\d{1,4}|[a-z]{3,9})[-/. 年](\d{1,2}|[a-z]{3,9})(?:[-/. 月]|, )(\d{1,4})日?"
_STAMP = re.compile(rf"{_DATE}(?:(?:t|,? )(?:{_TIME}){_TAIL})?")
_TIME_OF_DAY = re.compile(rf"(?:{_TIME})(?: ?[ab*])?")
_TIME_AFTER_DAY = re.compile(
    rf"(?:\d\d?[-/.月]\d\d?[.日]?|[^:]*[a-z][^:]*)[ t](?=\d\d?:)(?:{_TIME})"
)
"""Such as 01-13 06:00 or Mon 06:00, whose day is no whole date."""
PERIODS_A_DAY = (24, 48, 96, 288)
_ISO_DURATION = re.compile(r"PT(\d{1,4})H(\d\d)M[\d.]+S")
_EITHER_WAY_ROUND = re.compile(r"\d\d?[-/]\d\d?[-/]\d")
_ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d ([01]\d|2[0-3]):\d\d")
_RANGE = re.compile(r"(.*?\d:\d\d(?::\d\d)?)(?: [-–~] |–|~| to ).*|(\d?\d:\d\d)-\d?\d:\d\d")


class Labelling(Enum):
    COUNT = "count"
    TIME = "time of day"
    STAMP = "time stamp"


class Tick(NamedTuple):
    labelling: Labelling
    value: float
    """The count, or minutes on the wall clock since midnight or since the calendar began."""
    offset: float | None = None
    """Minutes ahead of UTC, where the label says."""


@dataclass(frozen=True)
class Clock:
    """A column of period labels. A tick is None where its label is not a period."""

    ticks: tuple[Tick | None, ...]
    doubtful_dates: bool = False
    """The dates make as much sense with day and month exchanged."""
    runs_on: bool = False
    """Some times run on past midnight under the old date, and their ticks have the next one."""

    @cached_property
    def labelling(self) -> Labelling | None:
        """None unless every label is a period of the same kind."""
        kinds = {tick.labelling if tick else None for tick in self.ticks}
        return kinds.pop() if len(kinds) == 1 else None

    @cached_property
    def values(self) -> list[float]:
        return [tick.value - (tick.offset or 0) for tick in self.ticks if tick]

    @cached_property
    def steps(self) -> list[float]:
        steps = [round(after - before, 6) for before, after in pairwise(self.values)]
        if self.labelling is Labelling.TIME:
            return [step + DAY if step <= -DAY / 2 else step for step in steps]
        if self.labelling is Labelling.COUNT and len(set(self.values)) == len(self.values) > 2:
            # A day that starts at hour 7 runs on from 24 to 1.
            cycle = max(self.values) - min(self.values) + 1
            if min(self.values) <= 1 and cycle in (len(self.values), *PERIODS_A_DAY):
                return [1.0 if step == 1 - cycle else step for step in steps]
        return steps

    @cached_property
    def step(self) -> float | None:
        """The usual step forward; the shortest of those that are equally usual."""
        usual = Counter(sorted(step for step in self.steps if step > 0)).most_common(1)
        return usual[0][0] if usual else None

    @cached_property
    def hours(self) -> float | None:
        return self.step / 60 if self.is_timed and self.step else None

    @property
    def is_timed(self) -> bool:
        return self.labelling in (Labelling.TIME, Labelling.STAMP)

    @property
    def start(self) -> float:
        """The first period's minutes after midnight, or 0 if the labels do not tell."""
        if self.labelling is Labelling.COUNT and len(self.ticks) in PERIODS_A_DAY:
            return (self.values[0] - min(self.values)) * DAY / len(self.ticks)
        return self.ticks[0].value % DAY if self.is_timed and self.ticks[0] else 0

    @property
    def date(self) -> dt.date | None:
        """Of the first period."""
        first = self.ticks[0] if self.labelling is Labelling.STAMP else None
        return moment(first.value).date() if first else None

    def moved(self, minutes: float) -> list[str]:
        """Labels of the same kind for these times, so much later."""
        text = stamp_text if self.date else time_text
        return [text(tick.value + minutes) for tick in self.ticks if tick]

    def breaks(self) -> list[int]:
        """The positions of the labels that do not follow from the one before."""
        usual = self.step
        return [k + 1 for k, step in enumerate(self.steps) if not usual or abs(step - usual) > 1e-3]

    def is_clock_change(self, position: int) -> bool:
        """Whether the break here is an hour skipped or repeated in the small hours."""
        tick, jump = self.ticks[position], self.steps[position - 1] - (self.step or 0)
        if tick is None or tick.offset is not None:
            return False
        if tick.labelling is Labelling.COUNT:
            return abs(jump) == 1 and tick.value <= 4 and len(self.ticks) + jump == 24
        if tick.labelling is Labelling.TIME:
            fits = len(self.ticks) * (self.step or 0) + jump == DAY
        else:
            fits = moment(tick.value).month in _CLOCK_CHANGE_MONTHS
        return fits and abs(jump) == 60 and tick.value % DAY <= 240

    def order(self) -> list[int]:
        """The positions in time order, if that mends the breaks; otherwise as they are."""
        given = list(range(len(self.ticks)))
        if self.labelling is None or not self.breaks():
            return given
        ordered = sorted(given, key=self.values.__getitem__)
        clock = Clock(tuple(self.ticks[k] for k in ordered))
        left = clock.breaks()
        is_mended = not left or (
            len(left) == 1 < len(self.breaks()) and clock.is_clock_change(*left)
        )
        return ordered if is_mended else given


def read_clock(labels: Sequence[object]) -> Clock:
    """Dates like 3/4/24 are read whichever way round makes the column run evenly."""
    texts = [period_text(raw).casefold() for raw in labels]
    clock = _clock(texts, day_first=True)
    if clock.labelling is Labelling.COUNT and _are_serial_dates(clock.values):
        return Clock(tuple(Tick(Labelling.STAMP, round((_EPOCH + v) * DAY)) for v in clock.values))
    if not any(map(_EITHER_WAY_ROUND.match, texts)):
        return clock
    other = _clock(texts, day_first=False)
    faults = [(c.ticks.count(None), len(c.breaks()), c.step or 0) for c in (clock, other)]
    if faults[0] == faults[1]:
        return replace(clock, doubtful_dates=clock != other)
    return clock if faults[0] < faults[1] else other


def period_text(raw: object) -> str:
    """A label as text. A spreadsheet keeps 24:00 as the first date in its calendar."""
    if isinstance(raw, str):
        if not (duration := _ISO_DURATION.fullmatch(raw)):
            return label(raw)
        raw = dt.timedelta(hours=int(duration[1]), minutes=int(duration[2]))
    if isinstance(raw, dt.date) and not isinstance(raw, dt.datetime):
        raw = dt.datetime.combine(raw, dt.time())
    if isinstance(raw, dt.datetime) and (raw.year <= 1900 or raw.date() == dt.date(1904, 1, 2)):
        raw = dt.timedelta(days=1, hours=raw.hour, minutes=raw.minute, seconds=raw.second)
    if isinstance(raw, dt.time):
        raw = dt.timedelta(hours=raw.hour, minutes=raw.minute, seconds=raw.second)
    if isinstance(raw, dt.timedelta):
        return "{:02}:{:02}".format(*divmod(round(raw.total_seconds() / 60), 60))
    if isinstance(raw, dt.datetime):
        return stamp_text(minutes_of(raw))
    return label(raw)


def minutes_of(when: dt.datetime) -> float:
    """To the nearest minute, as a spreadsheet's filled-down times drift by a fraction."""
    return round(when.toordinal() * DAY + when.hour * 60 + when.minute + when.second / 60)


def moment(minutes: float) -> dt.datetime:
    return dt.datetime.min + dt.timedelta(minutes=min(max(minutes, DAY), _LATEST) - DAY)


def stamp_text(minutes: float) -> str:
    return moment(minutes).isoformat(" ", "minutes")


def time_text(minutes: float) -> str:
    """The time of day, whichever day it is on."""
    return stamp_text(DAY + minutes % DAY)[-5:]


def _are_serial_dates(values: list[float]) -> bool:
    """Time stamps that have lost their format: days since 1900, with the time as a fraction."""
    return all(30_000 < value < 80_000 for value in values) and any(value % 1 for value in values)


def _clock(texts: list[str], day_first: bool) -> Clock:
    ticks = {text: _tick(text, day_first) for text in dict.fromkeys(texts)}
    late = _past_midnight({t: k for t, k in ticks.items() if k and k.labelling is Labelling.STAMP})
    ticks |= late
    return Clock(tuple(ticks[text] for text in texts), runs_on=bool(late))


def _past_midnight(stamps: dict[str, Tick]) -> dict[str, Tick]:
    """One date may have 01:00 to 23:00, and then 00:00. Sorting would put its last hour first."""
    late, before, step = {}, 0.0, 0.0
    for text, tick in stamps.items():
        if 0 < step < DAY / 2 and tick.value + DAY == before + step:
            tick = late[text] = tick._replace(value=before + step)
        before, step = tick.value, tick.value - before
    return late


# Each question about a sheet's layout reads the same labels again.
@lru_cache(maxsize=4096)
def _tick(text: str, day_first: bool) -> Tick | None:
    if len(text) > 80:
        return None
    try:
        if _ISO_STAMP.fullmatch(text):
            return Tick(Labelling.STAMP, minutes_of(dt.datetime.fromisoformat(text)))
        if count := _COUNT.fullmatch(text):
            return Tick(Labelling.COUNT, float(count[1].replace(",", ".")))
        if span := _RANGE.fullmatch(text):
            text = span[1] or span[2]
        if time := _TIME_OF_DAY.fullmatch(text):
            return Tick(Labelling.TIME, _minutes(*time.groups()))
        if stamp := _STAMP.fullmatch(text):
            day = _date(stamp[1], stamp[2], stamp[3], day_first).toordinal()
            minutes = day * DAY + _minutes(*stamp.groups()[3:9])
            return Tick(Labelling.STAMP, minutes, _offset(stamp[10]))
        if time := _TIME_AFTER_DAY.fullmatch(text):
            return Tick(Labelling.TIME, _minutes(*time.groups()))
    except ValueError:
        pass
    return None


def _minutes(*parts: str | None) -> float:
    hour, minute, second, half, bare_hour, bare_half = parts
    hours, half = int(hour or bare_hour or 0), half or bare_half
    if half:
        hours = hours % 12 + (12 if half == "pm" else 0)
    return round(hours * 60 + int(minute or 0) + int(second or 0) / 60)


def _date(first: str, second: str, third: str, day_first: bool) -> dt.date:
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first.isalpha() or not (day_first or second.isalpha()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
    return dt.date(int(year) + (2000 if len(year) <= 2 else 0), number, int(day))


def _offset(zone: str | None) -> float | None:
    if zone is None or zone.isalpha():
        return None if zone is None else 0
    digits = zone[1:].replace(":", "")
    return (int(digits[:2]) * 60 + int(digits[2:] or 0)) * (-1 if zone[0] == "-" else 1)
