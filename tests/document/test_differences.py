from rgd_desktop.document import edits, periods
from rgd_desktop.document.differences import Change, option_changes, table_changes
from solver.data.result import Options
from tests.small_tables import two_bus_tables

TABLES = two_bus_tables()


def test_elements_are_matched_by_name_and_not_by_row():
    after = edits.with_texts(edits.without_rows(TABLES, "Units", [0]), "Units", {(0, 3): "150"})
    assert table_changes(TABLES, after.with_setting("Spatial budget", 0.5)) == [
        Change("Settings", "Spatial budget", "blank", "0.5"),
        Change("Units", "G1", "present", "removed"),
        Change("Units", "G2: Max (MW)", "200", "150"),
        Change("Commitment", "G1", "present", "removed"),
    ]


def test_a_few_periods_are_listed_and_many_are_summed_up():
    day = periods.with_period_count(TABLES, 6, repeat=True)
    one = edits.with_texts(day, "Forecast", {(3, 1): "7"})
    five = edits.with_texts(day, "Forecast", {(row, 1): str(row) for row in range(1, 6)})
    assert table_changes(day, one) == [Change("Forecast", "W1: period 4", "40", "7")]
    assert table_changes(day, five) == [
        Change("Forecast", "W1: mean of 5 changed periods", "40", "3")
    ]


def test_options_count_as_inputs():
    changes = option_changes(Options(), Options(use_caps=False))
    assert changes == [Change("Solve", "Caps", "planned", "none")]
