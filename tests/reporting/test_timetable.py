from datetime import datetime

from rgd_desktop.reporting.chart import DayAxis
from rgd_desktop.reporting.timetable import Timetable


def test_a_day_that_starts_at_six_is_named_and_charted_from_six():
    day = DayAxis(24, 1.0, datetime(2026, 3, 3, 6))
    assert day.label == "Tuesday 2026-03-03 from 06:00"
    assert [text for _, text in day.ticks(4)] == ["06:00", "12:00", "18:00", "00:00", "06:00"]
    assert day.name(0) == "Period 1 · 06:00–07:00"
    assert [day.span(17), day.span(18)] == ["23:00–24:00", "Wed 00:00–01:00"]
    assert day.stamp(18) == "2026-03-04 00:00"
    assert day.file_name("caps") == day.file_name("caps 2026-03-03") == "caps 2026-03-03"


def test_a_start_with_no_date_gives_only_clock_times():
    day = Timetable(4, 0.25, datetime(1900, 1, 1, 6), "Europe/Berlin")
    assert (day.day, day.title, day.file_name("caps")) == (None, "", "caps")
    assert (day.stamp(1), day.span(0, 3)) == ("06:15", "06:00–07:00")


def test_the_hour_that_spring_skips_is_never_shown():
    day = Timetable(23, 1.0, datetime(2026, 3, 29), "Europe/Berlin")
    spans = ["00:00–01:00", "01:00 CET–03:00 CEST", "03:00–04:00", "23:00–24:00"]
    assert [day.span(period) for period in (0, 1, 2, 22)] == spans


def test_the_hour_that_autumn_repeats_is_told_apart():
    day = Timetable(100, 0.25, datetime(2026, 11, 1), "America/New_York")
    assert [day.span(4), day.span(8)] == ["01:00 EDT–01:15 EDT", "01:00 EST–01:15 EST"]
    assert [day.stamp(4), day.stamp(8)] == ["2026-11-01 01:00-04:00", "2026-11-01 01:00-05:00"]
    assert len({day.span(period) for period in range(100)}) == 100
    assert day.span(99) == "23:45–24:00"
