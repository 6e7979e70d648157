"""Changes and Pins follow the other edits, and are compared by what they are about."""

from rgd_desktop.document import edits, periods
from rgd_desktop.document.differences import Change, table_changes
from rgd_desktop.files.case import valid_case
from tests.small_tables import hourly_tables, with_rows

OUTAGE = ("Units", "G2", "In service", 3, 4, "no")


def ends(tables):
    return [row[3:5] for row in tables["Changes"].rows]


def test_a_rename_or_a_removal_reaches_only_the_rows_about_that_element():
    tables = edits.with_texts(hourly_tables(6), "Lines", {(0, 0): "G2"})
    tables = with_rows(tables, "Changes", OUTAGE, ("Lines", "G2", "Limit (MW)", 1, 1, 500))
    tables = with_rows(tables, "Pins", ("Output", "G2", 1, 1, 5))
    tables = with_rows(tables, "Interfaces", ("Cut", None, 500, None))
    tables = with_rows(tables, "Interface lines", ("Cut", "G2", None))
    renamed = edits.with_texts(tables, "Units", {(1, 0): "Gas"})
    assert renamed["Changes"].column("Name") == ("Gas", "G2")
    assert valid_case(renamed)[0].pins[0].name == "Gas"
    no_line = edits.without_rows(tables, "Lines", [0])
    assert (no_line["Changes"].rows, no_line["Interface lines"].rows) == ((OUTAGE,), ())


def test_numbered_ends_follow_their_periods():
    rows = OUTAGE, (*OUTAGE[:3], 6, None, "no"), (*OUTAGE[:3], "01:00", "02:00", "no")
    tables = with_rows(hourly_tables(6), "Changes", *rows)
    assert ends(periods.with_periods_inserted(tables, 3, 2)) == [(3, 6), (8, None), rows[2][3:5]]
    assert ends(periods.without_periods(tables, [0, 2]))[:2] == [(2, 2), (4, None)]
    assert ends(periods.with_period_count(tables, 3)) == [(3, 3), rows[2][3:5]]


def test_numbering_the_periods_afresh_keeps_the_date():
    tables = hourly_tables(2)
    stamps = ["2026-03-03 06:00", "2026-03-03 06:30"]
    tables = tables.with_table(tables["Demand"].with_column("Period", stamps))
    case, _ = valid_case(periods.with_period_count(tables, 3, repeat=True))
    assert (str(case.start), case.period_hours) == ("2026-03-03 06:00:00", 0.5)


def test_a_value_is_typed_and_explained_as_the_column_that_it_changes():
    tables = with_rows(hourly_tables(6), "Changes", ("Lines", "L1", "Limit (MW)", 1, 2, None))
    assert edits.field_at(tables["Changes"], 0, 5).blank == "no limit"
    assert edits.with_texts(tables, "Changes", {(0, 5): "80"})["Changes"].rows[0][5] == 80


def test_two_runs_differ_by_the_rows_that_came_went_or_changed():
    derate = ("Units", "G2", "Max (MW)", None, 2)
    before = with_rows(hourly_tables(6), "Changes", OUTAGE, (*derate, 50))
    after = with_rows(hourly_tables(6), "Changes", (*derate, 60))
    after = with_rows(after, "Pins", ("Caps", "W1", 1, None, 21)).with_setting("Format version", 1)
    assert table_changes(before, after) == [
        Change("Changes", "Units, G2, In service, 3 to 4", "no", "removed"),
        Change("Changes", "Units, G2, Max (MW), the start to 2", "50", "60"),
        Change("Pins", "Caps, W1, 1 to the end", "absent", "21"),
    ]
