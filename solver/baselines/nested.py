"""Nested C&CG, with which the paper compares its algorithm.

The adversary chooses ŵ from a set that no decision moves, and w = min{ŵ, ξ} goes into the inner
problem as the binaries z. The master therefore keeps each ŵ as it was found, and the subproblem
needs a C&CG of its own, over z.
"""

from functools import partial

import cvxpy as cp
import numpy as np

from solver.arrays import Bools, Floats
from solver.baselines.generation import Baseline, generate
from solver.baselines.highs import optimise
from solver.baselines.recourse import Recourse
from solver.baselines.scenario import Scenario
from solver.baselines.set_constraints import Bands
from solver.control import Clock

_INNER_GAP = 1e-7  # Ten times the gap of each MILP, so that the loop can end.


def worst_case(
    bands: Bands, caps: Floats, recourses: list[Recourse], clock: Clock
) -> Floats | None:
    """The inner C&CG: max over ŵ of the min over z and y, with the values of z generated."""
    available, constraints = bands.available()
    surplus, capping = bands.above(available, caps)
    theta = cp.Variable(len(recourses))
    tried: set[tuple[int, bytes]] = set()
    point, best, best_cost, bound = bands.forecast, bands.forecast, -np.inf, np.inf
    while True:
        outputs = np.minimum(point, caps).T
        cost = sum(each.cost(w, clock) for each, w in zip(recourses, outputs, strict=True))
        if cost > best_cost:
            best, best_cost = point, cost
        choices = (point <= caps).T
        new = [t for t, z in enumerate(choices) if (t, z.tobytes()) not in tried]
        if not new or best_cost >= bound - _INNER_GAP * max(abs(best_cost), 1.0):
            return best
        for t in new:
            tried.add((t, choices[t].tobytes()))
            constraints += _held_by(
                theta[t], recourses[t], choices[t], available[:, t], surplus[:, t], caps[:, t]
            )
        optimum = optimise(cp.Problem(cp.Maximize(cp.sum(theta)), constraints + capping), clock)
        if optimum is None:
            return None
        point, bound = np.asarray(available.value), optimum.bound


def _held_by(
    theta: cp.Expression,
    recourse: Recourse,
    z: Bools,
    available: cp.Expression,
    surplus: cp.Expression,
    caps: Floats,
) -> list[cp.Constraint]:
    """θ is at most the inner cost with z held, where w = ŵ·z + ξ·(1 − z).

    Where z does not suit ŵ, breaking w ≤ ŵ or w ≤ ξ is paid for, so that any z has an answer.
    """
    w = cp.multiply(1.0 * z, available) + caps * ~z
    broken = cp.multiply(1.0 * z, surplus) + cp.multiply(1.0 * ~z, caps - available + surplus)
    cost, conditions = recourse.optimality(w)
    return [*conditions, theta <= cost + recourse.loss_limits() @ broken]


def _keep(bands: Bands, available: Floats, caps: Floats, clock: Clock) -> Scenario:
    return Scenario.fixed(available)


run = partial(generate, Baseline(search=worst_case, remember=_keep, passes_caps=True))
