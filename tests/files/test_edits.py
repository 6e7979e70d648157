import numpy as np
import pytest

from rgd_desktop.files.case import build_case, read_case, tables_from_case, write_case
from rgd_desktop.files.edits import with_remedy
from rgd_desktop.files.tables import make_table
from solver.diagnosis import Quantity, Remedy, diagnose
from solver.diagnosis.changes import FLAGS, Change, changes_to
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units
from tests.random_cases import ELEMENTS, random_real_day


@pytest.fixture
def tables():
    """With an idle unit in the first row, no Commitment, and a band from the Band setting."""
    units = make_units([90, 80, 70], [10, 20, 30])
    farms = make_farms([[50, 40]], [[40, 32]], [[60, 48]])
    made = tables_from_case(make_case(units, [[0, 0], [70, 80]], farms, make_lines([0], [1])))
    idle = made["Units"].with_cells({(0, made["Units"].columns.index("In service")): "no"})
    for table in (idle, *map(make_table, ("Commitment", "Lower", "Upper"))):
        made = made.with_table(table)
    return made


@pytest.mark.parametrize("all_day", [True, False])
@pytest.mark.parametrize("quantity", Quantity)
def test_a_remedy_changes_the_tables_as_it_changes_the_case(quantity, all_day):
    tables = tables_from_case(random_real_day(2, always=ELEMENTS, farms=1, periods=2))
    case = build_case(tables)[0]
    new = quantity.values(case)
    place = tuple(np.argwhere(~np.isnan(new))[-1])
    is_flag = quantity in (*FLAGS, Quantity.COMMITMENT)
    new[place] = not new[place] if is_flag else np.clip(new[place], -999, 999) + 0.5
    all_day &= quantity is not Quantity.LINE_IN_SERVICE  # It would leave the case.
    remedy = Remedy("Mend it.", "", changes_to(case, quantity, new, all_day))
    built, expected = build_case(with_remedy(tables, case, remedy))[0], remedy.apply(case)
    assert quantity.values(built)[place] == new[place]
    assert built.remedies == expected.remedies == ("Mend it.",)
    for each in Quantity:
        assert np.array_equal(each.values(built), each.values(expected), equal_nan=True)


def test_a_narrower_band_keeps_the_upper_side_of_a_band_setting(tables):
    case = build_case(tables)[0]
    remedy = Remedy("Mend it.", "", (Change(Quantity.LOWER, "W1", 1, 32, 35.5),))
    farms = build_case(with_remedy(tables, case, remedy))[0].renewables
    assert (farms.lower.tolist(), farms.upper.tolist()) == ([[40, 35.5]], [[60, 48]])


def test_a_remedy_passes_over_an_idle_row_of_the_same_name(tables):
    """As where a line has a row for each season's rating, and only one is in service."""
    lines = tables["Lines"]
    limit, in_service = map(lines.columns.index, ("Limit (MW)", "In service"))
    twin = {(1, column): cell for column, cell in enumerate(lines.rows[0])}
    lines = lines.with_cells(twin | {(0, limit): 10.0, (1, limit): 20.0, (1, in_service): "no"})
    tables = tables.with_table(lines)
    remedy = Remedy("Mend it.", "", (Change(Quantity.LINE_LIMIT, "L1", None, 10, 35.5),))
    mended = with_remedy(tables, build_case(tables)[0], remedy)
    assert mended["Lines"].column("Limit (MW)") == (35.5, 20.0)


def test_a_remedy_keeps_the_other_loads_though_demand_has_an_empty_row(tables):
    tables = tables.with_series("Demand", ["1"], [[5, 6]])
    tables = tables.with_table(tables["Demand"].with_rows_inserted(2))
    remedy = Remedy("Mend it.", "", (Change(Quantity.DEMAND, "2", 1, 80, 75),))
    mended = with_remedy(tables, build_case(tables)[0], remedy)
    assert build_case(mended)[0].demand.tolist() == [[5, 6], [70, 75]]


def test_a_remedy_and_its_size_reach_the_result_of_the_saved_case(tmp_path):
    case = make_case(make_units([100], [10]), [[130, 112]], period_hours=0.5)
    (remedy,) = diagnose(case).remedies
    write_case(with_remedy(tables_from_case(case), case, remedy), tmp_path / "mended.xlsx")
    (sentence,) = solve(read_case(tmp_path / "mended.xlsx")).remedies
    assert "up to 30.0 MW in periods 1–2 (21.0 MWh in all)" in sentence
