"""Days with outages, N-1, storage, links and reserve rules, against a separate solver."""

from dataclasses import replace
from pathlib import Path

import pytest

from rgd_desktop.files.case import read_case
from solver.data.result import Options, Status
from solver.solve import solve

CASES = Path(__file__).parents[1] / "cases"
OPTIMA = {
    "changes": (34642.538, 34642.545),
    "starts": (91929.777, 91929.789),
    "requirement": (62067.447, 62067.465),
    "price": (34073.423, 34073.438),
    "interface": (71002.292, 71002.311),
    "n1": (76268.043, 76268.061),
    "n1_outage": (29462.043, 29462.050),
    "storage": (63541.702, 63541.721),
    "storage_full": (-48766.667, -48766.658),
    "link": (32155.372, 32155.378),
    "all": (80241.383, 80241.414),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_a_real_day_has_its_known_optimum(name):
    result = solve(read_case(CASES / f"real_{name}.xlsx"), Options(gap=1e-6))
    assert result.status is Status.OPTIMAL, result.message
    assert result.total_cost >= OPTIMA[name][0] - 1e-3
    assert result.lower_bound <= OPTIMA[name][1] + 1e-3


@pytest.mark.parametrize("name", ["n1_outage", "price"])
def test_a_budget_that_binds_makes_it_cheaper(name):
    case = replace(read_case(CASES / f"real_{name}.xlsx"), temporal_budget=2.0)
    result = solve(case, Options(gap=0.02))
    assert result.status is Status.OPTIMAL, result.message
    assert result.total_cost <= OPTIMA[name][0]


@pytest.mark.parametrize("name", [*OPTIMA, "quick"])
def test_the_papers_methods_refuse_what_the_paper_lacks(name):
    pytest.importorskip("cvxpy")
    result = solve(read_case(CASES / f"real_{name}.xlsx"), Options(method="printed"))
    assert result.status is Status.INVALID
    assert "Use the default method" in result.message


def test_quick_start_units_are_proven_to_half_a_percent():
    result = solve(read_case(CASES / "real_quick.xlsx"), Options(gap=5e-3))
    assert result.status is Status.OPTIMAL, result.message
    assert result.total_cost >= 66368.773
    assert result.schedule.costs.calls > 0
    assert any(result.schedule.call_orders)
