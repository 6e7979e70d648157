"""One row of `gencost` as a unit's cells and cost steps."""

from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Floats

_PIECEWISE, _POLYNOMIAL = 1, 2
# Points printed to a few decimals make a straight stretch wobble by this many $/MWh.
_ROUNDED_SLOPE = 1e-3


class UnusableCost(Exception):
    """The text says what kind of cost it is."""


@dataclass(frozen=True)
class Cost:
    constant: float
    linear: float
    quadratic: float = 0.0
    steps: list[tuple[float, float]] = field(default_factory=list)
    """The MW at which each later piece begins, and its $/MWh."""
    levelled: bool = False


def read_cost(row: Floats) -> Cost:
    model, count, numbers = row[0], row[3], row[4:]
    if model not in (_PIECEWISE, _POLYNOMIAL):
        raise UnusableCost("a cost model that is neither 1 (piecewise) nor 2 (polynomial)")
    needed = count * 2 if model == _PIECEWISE else count
    if not 0 <= needed <= len(numbers) or count % 1:
        raise UnusableCost("an NCOST that does not match the numbers after it")
    numbers, padding = np.split(numbers, [int(needed)])
    if padding.any():
        raise UnusableCost("more numbers than NCOST announces")
    if not np.isfinite(numbers).all():
        raise UnusableCost("a cost that is not a finite number")
    return _piecewise(numbers) if model == _PIECEWISE else _polynomial(numbers)


def _polynomial(coefficients: Floats) -> Cost:
    quadratic, linear, constant = map(float, np.pad(coefficients, (3, 0))[-3:])
    if coefficients[:-3].any():
        raise UnusableCost("a polynomial cost of degree 3 or more")
    return Cost(constant, linear, quadratic)


def _piecewise(numbers: Floats) -> Cost:
    points = numbers.reshape(-1, 2)
    repeats = np.flatnonzero((points[1:] == points[:-1]).all(axis=1))
    output, dollars = np.delete(points, repeats, axis=0).T
    if len(output) == 1 < len(points):
        return Cost(float(dollars[0]), 0.0)
    if len(output) < 2 or (np.diff(output) <= 0).any():
        raise UnusableCost("a piecewise cost without two or more points in rising order of MW")
    slopes = np.diff(dollars) / np.diff(output)
    highest = np.maximum.accumulate(slopes)
    wobbles = (slopes < highest) & (slopes > highest - _ROUNDED_SLOPE)
    slopes = np.where(wobbles, highest, slopes)
    steps = list(zip(output[1:-1].tolist(), slopes[1:].tolist(), strict=True))
    constant = dollars[0] - slopes[0] * output[0]
    return Cost(float(constant), float(slopes[0]), steps=steps, levelled=bool(wobbles.any()))
