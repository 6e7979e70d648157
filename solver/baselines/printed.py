"""Algorithm 1 of the paper: adaptive C&CG, with KKT subproblems and the printed projection."""

import cvxpy as cp
import numpy as np

from solver.arrays import Floats
from solver.baselines.active import remember
from solver.baselines.generation import Baseline, generate
from solver.baselines.highs import optimise
from solver.baselines.recourse import Recourse
from solver.baselines.set_constraints import Bands
from solver.control import Clock
from solver.data.case import Case
from solver.data.result import Options
from solver.record import Record


def run(case: Case, options: Options, clock: Clock, record: Record) -> None:
    generate(Baseline(search=worst_case, remember=remember), case, options, clock, record)


def worst_case(
    bands: Bands, caps: Floats, recourses: list[Recourse], clock: Clock
) -> Floats | None:
    """FCP or SP: max over w in W(ξ) of the inner minimum, replaced by its KKT conditions."""
    available, constraints = bands.available()
    surplus, capping = bands.above(available, caps)
    w = available - surplus
    costs = []
    for period, recourse in enumerate(recourses):
        cost, conditions = recourse.optimality(w[:, period])
        costs.append(cost)
        constraints += conditions
    optimum = optimise(cp.Problem(cp.Maximize(sum(costs)), constraints + capping), clock)
    return None if optimum is None else np.asarray(available.value)
