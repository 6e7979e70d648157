"""Time series in any direction, with any labels, on one clock."""

import datetime as dt
from itertools import cycle

import pytest

from rgd_desktop.files.case import build_case, read_case, read_tables
from rgd_desktop.files.importers.history import read_history
from rgd_desktop.files.problems import CaseError
from tests.small_day import (
    add_column,
    assert_same,
    clean_case,
    day,
    errors,
    relabel,
    save_folder,
    told,
    transposed,
)

START = dt.datetime(2031, 3, 4)


def stamps(count, start=START, minutes=60):
    return [start + dt.timedelta(minutes=minutes * k) for k in range(count)]


def long_form(rows, element):
    header, *body = rows
    listed = [[row[0], name, row[k]] for k, name in enumerate(header[1:], 1) for row in body]
    return [["Hour", element, "MW"], *listed]


LABELS = {
    "from 0": range(24),
    "T1": [f"T{t}" for t in range(1, 25)],
    "h01": [f"h{t:02}" for t in range(1, 25)],
    "text to 24:00": [f"{t:02}:00" for t in range(1, 25)],
    "to midnight": [dt.time(t % 24) for t in range(1, 25)],
    "24:00 as a date": [*(dt.time(t) for t in range(1, 24)), dt.datetime(1900, 1, 1)],
    "durations": [dt.timedelta(hours=t) for t in range(1, 25)],
    "ranges": [f"{t:02}:00-{t + 1:02}:00" for t in range(24)],
    "stamps": stamps(24),
    "month first": [f"{s:%m/%d/%y %I:%M %p}" for s in stamps(24, START.replace(hour=1))],
    "day first": [f"{s:%d/%m/%Y %H:%M}" for s in stamps(24, START.replace(hour=1))],
    "with a zone": [f"{s.isoformat()}+01:00" for s in stamps(24)],
}
LAYOUTS = {
    "down": lambda rows, _: rows,
    "across": lambda rows, element: [[element, *transposed(rows)[0][1:]], *transposed(rows)[1:]],
    "transposed": lambda rows, _: transposed(rows),
    "long": long_form,
}


@pytest.mark.parametrize(
    ("labels", "layout"),
    [(labels, "down") for labels in LABELS] + list(zip(LABELS, cycle(list(LAYOUTS)[1:]))),
)
def test_any_labels_in_any_direction(saved, labels, layout):
    labels, layout = LABELS[labels], LAYOUTS[layout]
    sheets = day(24)
    relabel(sheets, labels)
    sheets["Demand"] = layout(sheets["Demand"], "Bus")
    sheets["Forecast"] = layout(sheets["Forecast"], "Farm")
    assert_same(saved(sheets), day(24))


def test_buses_numbered_like_periods_are_told_apart_by_the_other_series(saved):
    sheets = day(3)
    sheets["Lines"].append(["L4", 4, 3, 0.1, None])
    sheets["Demand"] = [["Period", 1, 2], [1, 10, 20], [2, 30, 40], [3, 50, 60]]
    assert_same(saved(sheets | {"Demand": transposed(sheets["Demand"])}), sheets)


def test_a_square_table_with_no_corner_is_asked_about(saved):
    sheets = day(2) | {"Demand": [[None, 1, 2], [1, 10, 20], [2, 30, 40]]}
    assert "down the rows or across" in errors(saved(sheets))["Demand"]


def test_across_with_names_units_and_totals_beside_it(saved):
    sheets = day()
    sheets["Demand"] = [
        ["Bus", "Name", "Unit", 1, 2, 3, 4, "Total"],
        [2, "Mill", "GW", 0.1, 0.1015, 0.103, 0.1045, 0.409],
        [4, "Quay", "GW", 0.06, 0.0615, 0.063, 0.0645, 0.249],
        ["Total", None, "GW", 0.16, 0.163, 0.166, 0.169, 0.658],
    ]
    assert_same(saved(sheets))


def test_long_form_with_the_band_beside_the_forecast(saved):
    sheets = day()
    rows = long_form(sheets["Forecast"], "Renewable")[:0:-1]
    header = ["Period", "Renewable", "Forecast", "Lower", "Upper"]
    sheets["Forecast"] = [header, *([*row, row[2] - 3, row[2] + 7] for row in rows)]
    farms = read_case(saved(sheets)).renewables
    assert farms.lower[0].tolist() == [37, 38.5, 40, 41.5]
    assert farms.upper[1].tolist() == [27, 28.5, 30, 31.5]


def test_a_row_missing_from_long_form_is_a_blank(saved):
    sheets = day()
    sheets["Demand"] = long_form(sheets["Demand"], "Bus")[:-1]
    assert "Demand for 4 in period 4 is blank" in errors(saved(sheets))["Demand"]


def test_rows_out_of_order_are_sorted(saved):
    sheets = day(12)
    relabel(sheets, [f"T{t}" for t in range(1, 13)])
    sheets["Demand"][1:] = sorted(sheets["Demand"][1:])
    assert_same(saved(sheets), day(12))


def test_quarter_hours_set_the_period_length(saved):
    sheets = day(96)
    assert "read as hours" in told(saved(sheets))
    relabel(sheets, [f"{k // 4:02}:{k % 4 * 15:02}" for k in range(1, 97)])
    assert read_case(saved(sheets)).period_hours == 0.25
    sheets["Settings"].append(["Period length (h)", 1])
    assert "step by 0.25 h" in errors(saved(sheets))["Settings!B4"]


@pytest.mark.parametrize("hours", [[0, 1, *range(3, 24)], [0, 1, 2, *range(2, 24)]], ids=len)
@pytest.mark.parametrize("form", ["{}", "{:02}:00", "2031-10-26 {:02}:00"])
def test_the_days_of_a_clock_change(saved, hours, form):
    sheets = day(len(hours))
    relabel(sheets, [form.format(hour) for hour in hours])
    sheets["Demand"] = long_form(sheets["Demand"], "Bus")
    assert_same(saved(sheets), day(len(hours)))
    assert "clock change" in told(saved(sheets))


def test_any_other_missing_hour_is_an_error(saved):
    sheets = day(23)
    relabel(sheets, [stamp for stamp in stamps(24) if stamp.hour != 14])
    assert "15:00 follows 2031-03-04 13:00" in errors(saved(sheets))["Demand!A16"]


def test_series_of_different_lengths(saved):
    sheets = day() | {"Forecast": day(3)["Forecast"]}
    assert errors(saved(sheets)) == {
        "Forecast!A4": "Forecast has 3 periods, and Demand has 4. "
        "Give every time series the same length."
    }


@pytest.mark.parametrize("form", [lambda stamp: stamp, dt.datetime.time])
def test_clocks_an_hour_apart(saved, form):
    sheets = day()
    relabel(sheets, stamps(5)[1:], ["Demand"])
    relabel(sheets, map(form, stamps(4)), ["Forecast"])
    assert "clocks are 1 h apart" in errors(saved(sheets))["Forecast!A2"]


def test_counting_from_0_beside_counting_from_1_is_paired_with_a_warning(saved):
    sheets = day()
    relabel(sheets, range(4), ["Forecast"])
    assert_same(saved(sheets))
    assert "warning: Forecast!A2: Forecast starts at 0, and Demand at 1" in told(saved(sheets))


def test_one_day_is_picked_from_many(saved):
    sheets = day(360)
    relabel(sheets, stamps(360))
    assert "Choose a day" in errors(saved(sheets))["Demand"]
    case, _ = build_case(read_tables(saved(sheets), day=dt.date(2031, 3, 6)))
    assert case.demand.tolist() == clean_case(day(72)).demand[:, 48:].tolist()


@pytest.mark.parametrize("layout", ["down", "long"])
@pytest.mark.parametrize("first", [0, 1, 7])
def test_hours_past_midnight_under_the_old_date_keep_their_order(saved, first, layout):
    sheets = day(48)
    relabel(sheets, [f"3/{d}/31 {(first + h) % 24}:00" for d in (14, 15) for h in range(24)])
    sheets["Demand"] = LAYOUTS[layout](sheets["Demand"], "Bus")
    case = read_case(saved(sheets))
    assert case.start == dt.datetime(2031, 3, 14, 0 if first == 1 else first)
    assert case.demand.tolist() == clean_case(day(48)).demand.tolist()


TOTALS = [["Period", "Total"], [1, 200], [2, 400]]
SHARED = {
    "on a sheet": {"Demand": TOTALS, "Shares": [["Bus", "Share"], [2, 0.75], [4, 0.25]]},
    "in percent": {"Demand": TOTALS, "Load shares": [["Bus", "Share (%)"], [2, 75], [4, "25%"]]},
    "on Buses": {"Demand": TOTALS, "Buses": [["Bus", "Load share"], [1], [2, "75%"], [4, "25%"]]},
    "as loads": {
        "Load curve": [["index", "p"], *TOTALS[1:]],
        "Loads": [["Bus", "Pd"], [2, 9], [4, 3]],
    },
    "in a row": {"Demand": [[*TOTALS[0], 2, 4], ["Share", None, 0.75, 0.25], *TOTALS[1:]]},
    "in a column": {
        "Demand": [["Bus", "Share", 1, 2], [2, 0.75], [4, 0.25], ["Total", 1, 200, 400]]
    },
    "each period": {"Demand": [[*TOTALS[0], 2, 4], [1, 200, 0.75, 0.25], [2, 400, "75%", "25%"]]},
    "beside it": {
        "Demand": [
            [*TOTALS[0], None, "Bus", "Share"],
            [1, 200, None, 2, 0.75],
            [2, 400, None, 4, 0.25],
        ]
    },
    "by region": {
        "Demand": [["Period", "East"], *TOTALS[1:]],
        "Shares": [["Bus", "Region", "Share"], [2, "East", 0.75], [4, "East", 0.25]],
    },
    "named loads": {
        "Demand": [["Period", "D1", "D2", "D3"], [1, 100, 50, 50], [2, 200, 100, 100]],
        "Loads": [["Name", "Bus"], ["D1", 2], ["D2", 4], ["D3", 2]],
    },
}


@pytest.mark.parametrize("demand", SHARED.values(), ids=SHARED)
def test_a_total_with_each_buses_share(saved, demand):
    sheets = {name: rows for name, rows in day(2).items() if name != "Demand"} | demand
    assert read_case(saved(sheets)).demand.tolist() == [[0, 0], [150, 300], [50, 100]]


def test_shares_must_exist_and_add_up(saved):
    sheets = day(2) | {"Demand": TOTALS}
    assert "nothing gives each bus's share" in errors(saved(sheets))["Demand!B1"]
    sheets["Shares"] = [["Bus", "Share"], [2, 0.5], [4, 0.25]]
    assert "add up to 0.75" in errors(saved(sheets))["Shares!A2"]


def test_a_total_beside_the_buses_is_left_out_and_checked(saved):
    sheets = day()
    add_column(sheets["Demand"], "Total", 160, 163, 166, 999)
    assert_same(saved(sheets))
    assert "do not add up to it" in told(saved(sheets))


def test_demand_with_no_header_is_not_dropped(saved):
    sheets = day()
    sheets["Demand"][0][1] = None
    assert "no header" in errors(saved(sheets))["Demand!B1"]


def test_history_with_dates_in_parts_and_gaps(tmp_path):
    rows = [[2031, 1, d, p, d * 10 + p, "" if p == 2 else 1] for d in (1, 2) for p in range(1, 49)]
    save_folder(tmp_path, {"wind": [["Year", "Month", "Day", "Period", "w1", "W2"], *rows]})
    history = read_history(tmp_path / "wind.csv", names=("W1", "W2"))
    assert (history.names, history.step_hours) == (("W1", "W2"), 0.5)
    assert history.times[49] == dt.datetime(2031, 1, 2, 0, 30)
    assert history.values[0, 49] == 22
    assert str(history.values[1, 49]) == "nan"


def test_history_names_a_cell_that_is_no_number(saved):
    with pytest.raises(CaseError, match=r"Wind!B3.*calm"):
        read_history(saved({"Wind": [["Time", "W1"], [1, 5], [2, "calm"], [3, 4]]}))
