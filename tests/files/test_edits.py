import numpy as np
import pytest

from rgd_desktop.files.case import build_case, read_case, tables_from_case, write_case
from rgd_desktop.files.edits import with_remedy
from rgd_desktop.files.tables import make_table
from solver.diagnosis import Change, Quantity, Remedy, diagnose
from solver.solve import solve
from tests.builders import make_case, make_farms, make_lines, make_units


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


@pytest.mark.parametrize("quantity", Quantity)
def test_a_remedy_changes_the_tables_as_it_changes_the_case(tables, quantity):
    case = build_case(tables)[0]
    period = 1 if quantity.values(case).ndim == 2 else None
    new = {Quantity.COMMITMENT: 0, Quantity.CURTAIL_BELOW_FORECAST: 1}.get(quantity, 35.5)
    remedy = Remedy("Mend it.", "", (Change(quantity, quantity.elements(case)[0], period, 0, new),))
    built, expected = build_case(with_remedy(tables, case, remedy))[0], remedy.apply(case)
    assert not np.array_equal(quantity.values(built), quantity.values(case))
    for each in Quantity:
        assert np.array_equal(each.values(built), each.values(expected))
    assert np.array_equal(built.renewables.upper, case.renewables.upper)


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
