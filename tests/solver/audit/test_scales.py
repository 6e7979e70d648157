"""One verdict, at any size and in any currency."""

from dataclasses import replace

import numpy as np
import pytest

from solver.audit import Auditor
from solver.data.result import Options
from solver.solve import solve
from tests.random_cases import random_case
from tests.solver.audit.test_faults import CASE, PLAN, TOTAL, changed

POWERS = "minimum maximum ramp_up ramp_down reserve_up_limit reserve_down_limit initial_output"
POWERS += " limit start forecast lower upper demand curtailment_step base_power"
POWERS += " output reserve_up reserve_down caps scheduled_renewables"
PRICES = "cost rise reserve_up_cost reserve_down_cost regulation_up_cost regulation_down_cost"
SQUARES = "quadratic_cost planned_curtailment_cost realtime_curtailment_cost"
SCALES = {"microgrid in won": (1e-3, 1400), "nation in won": (200, 1400), "thousands": (0.1, 1e-3)}


def scaled(record, size, rate):
    """The same record with powers times `size`, and prices times `rate`."""
    factors = {POWERS: size, PRICES: rate, SQUARES: rate / size}
    factor = {name: value for names, value in factors.items() for name in names.split()}
    parts = ("lines", "units", "renewables", "cost_steps")
    values = {
        name: value * factor[name]
        for name, value in vars(record).items()
        if name in factor and value is not None
    }
    inner = {
        name: scaled(getattr(record, name), size, rate) for name in parts if name in vars(record)
    }
    return replace(record, **values, **inner)


@pytest.mark.parametrize(("size", "rate"), SCALES.values(), ids=SCALES)
def test_what_is_wrong_at_one_scale_is_wrong_at_all(size, rate):
    auditor, total = Auditor(scaled(CASE, size, rate)), TOTAL * size * rate
    plan, short = (scaled(one, size, rate) for one in (PLAN, changed(PLAN, "reserve_up", 19.9)))
    assert auditor.check(plan, total_cost=total, lower_bound=total).passed
    assert "understated" in auditor.check(plan, total_cost=0.999 * total).faults[0]
    assert "no re-dispatch" in auditor.check(short, total_cost=np.inf).faults[0]


@pytest.mark.parametrize("seed", [0, 3, 4])
@pytest.mark.parametrize(("size", "rate"), SCALES.values(), ids=SCALES)
def test_a_later_audit_agrees_with_the_solve(seed, size, rate):
    case = scaled(random_case(seed, most_farm_periods=4), size, rate)
    result = solve(case, Options(gap=1e-4, threads=1))
    assert result.status == "optimal", result.message
    again = Auditor(case).check_schedule(result.schedule, result.lower_bound)
    assert replace(again, seconds=0) == replace(result.audit, seconds=0)
