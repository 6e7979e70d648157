"""Whether two series are for the same times of the day."""

import datetime as dt

from rgd_desktop.files.periods import Clock, Labelling, read_clock, time_text
from rgd_desktop.files.schema import PERIOD
from rgd_desktop.files.tables import CaseTables, Cell, Table


def labels_in_time(tables: CaseTables, series: Table) -> tuple[Cell, ...]:
    """The series' labels, with numbered periods as times where the case has a Start."""
    labels = series.without_empty_rows().column(PERIOD.title)
    start, hours = read_clock([tables.setting("Start")]), tables.setting("Period length (h)")
    if read_clock(labels).is_timed or not start.is_timed:
        return labels
    step = 60 * (hours if isinstance(hours, float) and 0 < hours <= 24 else 1)
    return tuple(start.moved(k * step)[0] for k in range(len(labels)))


def same_times(ours: Clock, theirs: Clock) -> bool:
    """Whether, whatever their dates, nothing shows that they are for other times of the day."""
    if len(ours.ticks) != len(theirs.ticks):
        return False
    if ours.is_timed and theirs.is_timed:
        zones = [clock.ticks[0] and clock.ticks[0].offset for clock in (ours, theirs)]
        # The zones of two days differ by an hour when the clocks change between them.
        is_one_zone = None in zones or zones[0] == zones[1] or ours.date != theirs.date
        return (ours.start, ours.step) == (theirs.start, theirs.step) and is_one_zone
    if ours.labelling is theirs.labelling is Labelling.COUNT:
        return abs(ours.values[0] - theirs.values[0]) <= 1
    return True


def pairing_doubt(name: str, numbered: Clock, other: str, timed: Clock) -> tuple[str, str] | None:
    """Periods 1 to 24 are the hours from midnight, which a series from 06:00 does not match."""
    if numbered.is_timed or not timed.is_timed or not timed.step:
        return None
    # A time may mark its period's start or its end.
    if timed.start - numbered.start in (0, timed.step):
        return None
    begins = time_text(timed.start)
    cause = f"{name} has no clock times, and its first row is paired with {begins} of {other}."
    return cause, f"If it does not begin at {begins}, give it its own times."


def choose_a_day(dates: tuple[dt.date, dt.date]) -> str:
    return f"Choose a day from {dates[0]} to {dates[1]}, in the import dialog or with --day."
