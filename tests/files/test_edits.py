import numpy as np
import pytest

from rgd_desktop.files.case import build_case, tables_from_case
from rgd_desktop.files.edits import with_remedy
from rgd_desktop.files.tables import make_table
from solver.diagnosis import Change, Quantity, Remedy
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
    remedy = Remedy("", "", (Change(quantity, quantity.elements(case)[0], period, 0, new),))
    built, expected = build_case(with_remedy(tables, case, remedy))[0], remedy.apply(case)
    assert not np.array_equal(quantity.values(built), quantity.values(case))
    for each in Quantity:
        assert np.array_equal(each.values(built), each.values(expected))
    assert np.array_equal(built.renewables.upper, case.renewables.upper)
