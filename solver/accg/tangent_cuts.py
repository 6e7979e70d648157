"""Quadratic costs, bounded from below by tangents that are added where the solution lies."""

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats, Ints
from solver.program import Program, Solution

_FIRST_TANGENTS = np.array([0.0, 0.15, 0.35, 0.6, 1.0])
_LEAST_ERROR = 3e-7  # $: HiGHS would take a smaller cut as already met
_AROUND = np.array([-0.5, 0.0, 0.5])


class Parabolas:
    """Costs `weight · (centre + slope · x / share)² · share`.

    The share is 1, or a relaxed binary or its complement. Scaling by it (the perspective) gives
    the convex hull of a cost that applies on one side of a choice only.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._columns = np.zeros((3, 0), np.intp)
        self._numbers = np.zeros((5, 0))

    def add(
        self,
        x: Ints,
        span: tuple[ArrayLike, ArrayLike],
        weight: ArrayLike,
        centre: ArrayLike = 0.0,
        slope: float = 1.0,
        share: tuple[float, float, ArrayLike] | None = None,
    ) -> None:
        """`span` is the range of what is squared; `share` is (constant, factor, binary)."""
        constant, factor, binary = share or (1.0, 0.0, x)
        *numbers, least, most = np.broadcast_arrays(
            weight, centre, slope, constant, factor, *span, x
        )[:-1]
        priced = numbers[0] > 0
        if not priced.any():
            return
        cost = self._program.add_columns(int(priced.sum()), cost=1.0)
        terms = self._columns.shape[1] + np.arange(len(cost))
        self._columns = np.c_[self._columns, [cost, x[priced], np.asarray(binary)[priced]]]
        self._numbers = np.c_[self._numbers, np.array(numbers)[:, priced]]
        points = least[priced, None] + (most - least)[priced, None] * _FIRST_TANGENTS
        self._add_tangents(terms, points)

    def tighten(self, solution: Solution, tolerance: float) -> bool:
        """Add tangents if the costs are understated by more than `tolerance` dollars in all."""
        cost, x, binary = solution.values[self._columns]
        weight, centre, slope, constant, factor = self._numbers
        share = constant + factor * binary
        point = centre + slope * x / np.maximum(share, 1e-9)
        error = weight * point**2 * share - cost
        error *= (share > 1e-6) & (error > _LEAST_ERROR)
        if error.sum() <= tolerance:
            return False
        terms = np.flatnonzero(error > tolerance / np.count_nonzero(error) / 2)
        # The optimum lies about as far off as the nearest tangent: bracket it, to save rounds.
        distance = np.sqrt(error[terms] / (weight * share)[terms])
        self._add_tangents(terms, point[terms, None] + distance[:, None] * _AROUND)
        return True

    def _add_tangents(self, terms: Ints, points: Floats) -> None:
        terms, points = np.repeat(terms, points.shape[1]), points.ravel()
        cost, x, binary = self._columns[:, terms]
        weight, centre, slope, constant, factor = self._numbers[:, terms]
        per_share = weight * points * (2 * centre - points)
        self._program.add_rows(
            [(1, cost), (-2 * weight * points * slope, x), (-per_share * factor, binary)],
            per_share * constant,
        )
