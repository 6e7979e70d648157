"""One linear expression in a program's columns."""

from dataclasses import dataclass

from solver.arrays import Floats, Ints

_CANCELLED = 1e-14  # What rounding leaves of two equal and opposite factors.


@dataclass(slots=True)
class Affine:
    """A constant plus multiples of columns, with the range that its true value lies in.

    None is ever changed. A solve makes so many that freezing them would be felt.
    """

    constant: float
    terms: tuple[tuple[int, float], ...]
    least: float
    most: float

    @staticmethod
    def number(value: float) -> "Affine":
        return Affine(value, (), value, value)

    @staticmethod
    def column(column: int, least: float, most: float) -> "Affine":
        return Affine(0.0, ((column, 1.0),), least, most) if most > least else Affine.number(least)

    @staticmethod
    def columns(columns: Ints, least: Floats, most: Floats) -> list["Affine"]:
        return list(map(Affine.column, columns.tolist(), least.tolist(), most.tolist()))

    def __add__(self, other: "Affine") -> "Affine":
        terms, constant = self.terms or other.terms, self.constant + other.constant
        if self.terms and other.terms:
            merged = dict(self.terms)
            for column, factor in other.terms:
                merged[column] = merged.get(column, 0.0) + factor
            terms = tuple(sorted(term for term in merged.items() if abs(term[1]) > _CANCELLED))
        if not terms:
            return Affine.number(constant)
        return Affine(constant, terms, self.least + other.least, self.most + other.most)

    def __mul__(self, scale: float) -> "Affine":
        if not scale:
            return Affine.number(0.0)
        terms = tuple([(column, scale * factor) for column, factor in self.terms])
        least, most = (self.least, self.most) if scale > 0 else (self.most, self.least)
        return Affine(scale * self.constant, terms, scale * least, scale * most)

    def __sub__(self, other: "Affine") -> "Affine":
        return self + other * -1.0

    def within(self, least: float, most: float) -> "Affine":
        """The same expression, with a range that is known to be narrower."""
        return Affine(self.constant, self.terms, max(self.least, least), min(self.most, most))

    def value(self, values: Floats) -> float:
        return self.constant + sum([factor * values.item(column) for column, factor in self.terms])

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for expressions that differ only by rounding."""
        return round(self.constant, 9), *((c, round(factor, 12)) for c, factor in self.terms)
