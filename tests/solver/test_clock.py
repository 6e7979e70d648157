from datetime import datetime

import pytest

from solver.data.clock import DayClock


@pytest.mark.parametrize(
    ("day", "hours", "first_edges"),
    [((3, 28), 24, [0, 1, 2, 3]), ((3, 29), 23, [0, 1, 3, 4]), ((10, 25), 25, [0, 1, 2, 2])],
)
def test_the_clock_follows_the_time_zone(day, hours, first_edges):
    clock = DayClock(datetime(2026, *day), "Europe/Berlin")
    assert [clock.time_after(edge).hour for edge in range(4)] == first_edges
    assert clock.hours_until(datetime(2026, day[0], day[1] + 1)) == hours
    assert [clock.hours_until(clock.time_after(edge)) for edge in range(6)] == list(range(6))


def test_a_day_with_no_start_has_no_date_and_begins_at_midnight():
    clock = DayClock(None, "Europe/Berlin")
    assert clock.day is None
    assert f"{clock.time_after(1.25):%H:%M}" == "01:15"
