import pytest

from solver.accg import master
from solver.data.result import Options
from solver.solve import solve
from tests.random_cases import random_case


@pytest.mark.parametrize("seed", range(8))
def test_offering_reserves_one_by_one_changes_neither_bound(monkeypatch, seed):
    case = random_case(seed, farms=3, periods=1)
    all_at_once = solve(case, Options(gap=1e-6))
    monkeypatch.setattr(master, "_FEW_RESERVES", 0)
    monkeypatch.setattr(master, "_RESERVES_AT_ONCE", 1)
    one_by_one = solve(case, Options(gap=1e-6))
    assert one_by_one.status == all_at_once.status
    assert one_by_one.total_cost == pytest.approx(all_at_once.total_cost, rel=2e-6)
    assert one_by_one.lower_bound == pytest.approx(all_at_once.lower_bound, rel=2e-6)
