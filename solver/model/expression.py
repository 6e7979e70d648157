"""Linear expressions for a whole table at once, so that a device reads as its equations do."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints


@dataclass(frozen=True)
class Expression:
    """`constant` [element, period], plus `factors` times `variables`, both [term, element, period].

    A variable's number, modulo the number of periods, is its period.
    """

    constant: Floats
    factors: Floats
    variables: Ints

    __array_ufunc__ = None  # Makes `array * expression` come here.

    @staticmethod
    def of(values: Any) -> "Expression":
        shape = (0, *np.shape(values))
        return Expression(np.asarray(values, float), np.zeros(shape), np.zeros(shape, np.intp))

    def __add__(self, other: Any) -> "Expression":
        if not isinstance(other, Expression):
            return Expression(self.constant + other, self.factors, self.variables)
        return Expression(
            self.constant + other.constant,
            np.concatenate([self.factors, other.factors]),
            np.concatenate([self.variables, other.variables]),
        )

    def __mul__(self, scale: Any) -> "Expression":
        return Expression(self.constant * scale, self.factors * scale, self.variables)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> "Expression":
        return self + -1.0 * other

    def __getitem__(self, elements: Ints) -> "Expression":
        return Expression(
            self.constant[elements], self.factors[:, elements], self.variables[:, elements]
        )

    def sums(self, weights: Any) -> "Expression":
        """One weighted sum of the elements for each row of `weights` [sum, element]."""
        terms, elements, periods = self.factors.shape
        factors = self.factors[:, :, None] * weights.T[:, :, None]
        variables = np.broadcast_to(self.variables[:, :, None], factors.shape)
        shape = terms * elements, len(weights), periods
        return Expression(weights @ self.constant, factors.reshape(shape), variables.reshape(shape))

    def earlier(self, first: Any = 0.0) -> "Expression":
        """Its value one period before. `first` stands for the time before the day."""
        return self._shifted(1, first)

    def later(self) -> "Expression":
        """Its value one period on, which is zero after the day."""
        return self._shifted(-1, 0.0)

    def _shifted(self, step: int, beyond: Any) -> "Expression":
        constant, factors = np.roll(self.constant, step, -1), np.roll(self.factors, step, -1)
        edge = min(step, 0)
        constant[:, edge], factors[..., edge] = beyond, 0
        return Expression(constant, factors, np.roll(self.variables, step, -1))

    def value(self, values: Floats) -> Floats:
        return np.asarray(self.constant + (self.factors * values[self.variables]).sum(axis=0))
