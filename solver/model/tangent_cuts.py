"""Curved costs, bounded from below by tangents that are added where the solution lies."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.program import Program, Solution

_FIRST_TANGENTS = np.array([1e-6, 0.15, 0.35, 0.6, 1.0])
"""Shares of a curve's range. They lie closer at its cheap end, where most solutions are. The first
is not flat, or a cap that saves nothing could rest just below Upper and be issued as a limit."""
_LEAST_ERROR = 3e-7  # $: HiGHS would take a smaller cut as already met.
_TINY = 1e-9  # Stands for a zero that would be divided by.
_AROUND = np.array([-0.5, 0.0, 0.5])
"""The optimum lies about as far off as the nearest tangent. Bracketing it saves rounds."""


class Curve(NamedTuple):
    """Convex costs that are never negative, of an x between `cheap_end` and `dear_end`."""

    cheap_end: Floats
    dear_end: Floats
    constant: Floats
    linear: Floats
    quadratic: Floats
    bend: Floats
    knee: Floats
    """The slope also rises by `bend`, evenly from x = 0 to the knee."""

    @staticmethod
    def of(cheap_end: Any, dear_end: Any, **numbers: Any) -> "Curve":
        """What is left out is zero."""
        rest = (numbers.get(name, 0.0) for name in Curve._fields[2:])
        return Curve(*np.broadcast_arrays(cheap_end, dear_end, *rest))

    def at(self, places: Any) -> "Curve":
        return Curve(*(numbers[places] for numbers in self))

    def value(self, x: Floats) -> Floats:
        bent = self._share_of_bend(x)
        plain = self.constant + (self.linear + self.quadratic * x) * x
        return plain + self.bend * bent * (x - bent * self.knee / 2)

    def slope(self, x: Floats) -> Floats:
        return self.linear + 2 * self.quadratic * x + self.bend * self._share_of_bend(x)

    def curvature(self, x: Floats) -> Floats:
        """Half of the greatest second derivative from x on."""
        return self.quadratic + self.bend / (2 * np.maximum(self.knee, _TINY)) * (x < self.knee)

    def _share_of_bend(self, x: Floats) -> Floats:
        return np.minimum(np.maximum(x, 0) / np.maximum(self.knee, _TINY), 1)


class TangentCuts:
    """Costs `share · curve(x / share)`.

    The share is 1, or a relaxed binary or its complement. Scaling by it (the perspective) gives
    the convex hull of a cost that applies on one side of a choice only.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._columns = np.zeros((3, 0), np.intp)
        self._shares = np.zeros((2, 0))
        self._curves = Curve(*np.zeros((len(Curve._fields), 0)))

    def add(self, x: Ints, curve: Curve, share: tuple[float, float, Ints] | None = None) -> None:
        """`share` is a constant, and a factor of the binaries that follow."""
        if not x.size:
            return
        *parts, binary = share or (1.0, 0.0, x)
        most = np.maximum(curve.value(curve.cheap_end), curve.value(curve.dear_end))
        priced = most > 0
        if not priced.any():
            return
        curve = curve.at(priced)
        cost = self._program.add_columns(int(priced.sum()), 0, 2 * most[priced] + 1, 1.0)
        terms = self._columns.shape[1] + np.arange(len(cost))
        self._columns = np.hstack([self._columns, [cost, x[priced], binary[priced]]])
        self._shares = np.hstack([self._shares, np.outer(parts, np.ones(len(cost)))])
        self._curves = Curve(*np.hstack([self._curves, curve]))
        shares = np.outer(curve.dear_end - curve.cheap_end, _FIRST_TANGENTS)
        points, straight = curve.cheap_end[:, None] + shares, curve.curvature(0 * most[priced]) == 0
        self._add_tangents(terms[~straight], points[~straight])
        if straight.any():
            self._add_tangents(terms[straight], points[straight, -1:])

    def understated(self, values: Floats) -> float:
        """Dollars by which the objective falls short of the true cost of these values."""
        return float(self._errors(values)[0].sum())

    def tighten(self, solution: Solution, tolerance: float) -> bool:
        """Add tangents if the costs are understated by more than `tolerance` dollars in all."""
        error, point, share = self._errors(solution.values)
        if error.sum() <= tolerance:
            return False
        terms = np.flatnonzero(error > tolerance / np.count_nonzero(error) / 2)
        distance = np.sqrt(error[terms] / (self._curves.curvature(0 * point) * share)[terms])
        self._add_tangents(terms, point[terms, None] + distance[:, None] * _AROUND)
        return True

    def _errors(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        cost, x, binary = values[self._columns]
        share = self._shares[0] + self._shares[1] * binary
        point = x / np.maximum(share, _TINY)
        error = self._curves.value(point) * share - cost
        return error * ((share > 1e-6) & (error > _LEAST_ERROR)), point, share

    def _add_tangents(self, terms: Ints, points: Floats) -> None:
        terms, points = np.repeat(terms, points.shape[1]), points.ravel()
        (cost, x, binary), curve = self._columns[:, terms], self._curves.at(terms)
        slope = curve.slope(points)
        constant, factor = self._shares[:, terms] * (curve.value(points) - slope * points)
        self._program.add_rows([(1, cost), (-slope, x), (-factor, binary)], constant)
