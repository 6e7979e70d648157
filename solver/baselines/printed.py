"""Algorithm 1 of the paper: adaptive C&CG, with KKT subproblems and the printed projection."""

from dataclasses import dataclass
from functools import partial

import cvxpy as cp
import numpy as np
import scipy.sparse as sparse
from scipy.linalg import null_space

from solver.arrays import Floats, Ints
from solver.baselines.generation import Baseline, generate
from solver.baselines.highs import optimise
from solver.baselines.recourse import Recourse
from solver.baselines.scenario import Scenario
from solver.baselines.set_constraints import Bands
from solver.control import Clock
from solver.program import NOISE

_ZERO = 1e-9  # What inverting a basis leaves of a zero.


@dataclass(frozen=True)
class Polytope:
    """W(ξ) with its binaries held at z*, as Q u ≤ F ξ + a, where u is the size of each deviation.

    The equalities, which give ŵ and w from u, are substituted. The rows stand in the order in
    which they are kept when there is a choice: caps, budgets, ends of bands, then no deviation.
    """

    Q: Floats
    F: Floats
    a: Floats

    @classmethod
    def of(cls, bands: Bands, direction: Floats, capped: Floats) -> "Polytope":
        """`direction` is ±1 for each entry, by ẑ*. `capped` is 1 where z* makes w = ξ < ŵ."""
        farms, periods = bands.forecast.shape
        identity, side = np.eye(farms * periods), 1 - 2 * capped
        width = np.where(direction > 0, _flat(bands.rise), _flat(bands.fall))
        share = np.where(direction > 0, _flat(bands.per_rise), _flat(bands.per_fall))
        spatial = np.kron(np.eye(periods), np.ones(farms)) * share
        temporal = np.kron(np.ones(periods), np.eye(farms)) * share
        rows = np.vstack([identity * side * direction, spatial, temporal, identity, -identity])
        budgets = np.full(periods, bands.spatial_budget), np.full(farms, bands.temporal_budget)
        constants = np.concatenate([-side * _flat(bands.forecast), *budgets, width, 0 * width])
        return cls(rows, np.eye(*rows.shape) * side, constants)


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


def remember(bands: Bands, available: Floats, caps: Floats, clock: Clock) -> Scenario:
    """Step 5: the scenario that the active constraints of the worst case ŵ* give for any caps."""
    forecast, cap = _flat(bands.forecast), _flat(caps)
    deviation = _flat(available) - forecast
    direction = np.where(deviation < -NOISE, -1.0, 1.0)
    capped = np.where(_flat(available) > cap + NOISE, 1.0, 0.0)
    polytope = Polytope.of(bands, direction, capped)
    limits = polytope.F @ cap + polytope.a
    active = move_to_vertex(polytope.Q, limits, np.abs(deviation))
    basis = _independent(polytope.Q, drop_redundant(polytope.Q, limits, active, clock))

    inverse = np.linalg.inv(polytope.Q[basis])
    free = 1 - capped
    slope = (free * direction)[:, None] * (inverse @ polytope.F[basis]) + np.diag(capped)
    constant = free * (forecast + direction * (inverse @ polytope.a[basis]))
    slope[np.abs(slope) < _ZERO] = 0
    return Scenario(sparse.csr_array(slope), constant.reshape(caps.shape, order="F"))


def move_to_vertex(rows: Floats, limits: Floats, point: Floats) -> Ints:
    """The active rows, after inactive ones have joined them up to full rank: dual degeneracy.

    A convex cost that is greatest inside a face is the same all over it, so nothing is lost.
    """
    while True:
        slack = limits - rows @ point
        active = slack <= NOISE
        loose = null_space(rows[active]) if active.any() else np.eye(len(point))
        if not loose.size:
            return np.flatnonzero(active)
        approach = rows @ loose[:, 0]
        ahead = ~active & (approach > _ZERO)
        point = point + loose[:, 0] * (slack[ahead] / approach[ahead]).min()


def drop_redundant(rows: Floats, limits: Floats, active: Ints, clock: Clock) -> Ints:
    """The active rows that shape the set: primal degeneracy. Later rows are dropped first."""
    kept = list(active)
    # Only a row that is a combination of the others can follow from them.
    dependent = np.abs(null_space(rows[active].T)).sum(axis=1) > _ZERO
    for row in active[dependent][::-1]:
        if len(kept) == rows.shape[1]:
            break
        # A row that is tight can follow only from rows that are tight at the same point.
        others = [other for other in kept if other != row]
        if is_redundant(rows[row], limits[row], rows[others], limits[others], clock):
            kept = others
    return np.array(kept, np.intp)


def is_redundant(row: Floats, limit: float, rows: Floats, limits: Floats, clock: Clock) -> bool:
    """Theorem A1: whether `row·u ≤ limit` follows from `rows·u ≤ limits`."""
    v = cp.Variable(len(rows), nonneg=True)
    implied = [v @ rows == row, limit + NOISE >= v @ limits]
    return optimise(cp.Problem(cp.Minimize(0), implied), clock) is not None


def _independent(rows: Floats, active: Ints) -> Ints:
    """A basis, from the earliest rows. More facets than dimensions can meet with none redundant."""
    span, basis = np.zeros((0, rows.shape[1])), []
    for row in active:
        rest = rows[row] - (span @ rows[row]) @ span
        if np.linalg.norm(rest) > _ZERO:
            span = np.vstack([span, rest / np.linalg.norm(rest)])
            basis.append(row)
    return np.array(basis, np.intp)


def _flat(series: Floats) -> Floats:
    return series.ravel(order="F")


run = partial(generate, Baseline(search=worst_case, remember=remember))
