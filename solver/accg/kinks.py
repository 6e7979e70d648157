"""What keeps the master from being convex: minima that move with the caps, and switches."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.affine import Affine
from solver.program import FEASIBILITY, Program, Solution

_EQUAL = 1e-9  # MW, or a share of a band: the rounding of a sum.


def add_row(program: Program, expression: Affine, lower: float, upper: float) -> int:
    shift = expression.constant
    row = int(program.add_empty_rows(1, lower - shift, upper - shift)[0])
    if expression.terms:
        program.add_entries(row, *zip(*expression.terms, strict=True))
    return row


@dataclass(frozen=True)
class _Minimum:
    column: int
    first: Affine
    second: Affine


class Kinks:
    """Each choice is one binary, relaxed to [0, 1]: holding all of them makes the master an LP."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[tuple[object, ...], Affine] = {}
        self._minima: list[_Minimum] = []
        self._binaries: list[int] = []
        self._rows: list[tuple[int, int]] = []
        self._slacks: list[tuple[Affine, Affine]] = []
        self.sides = np.zeros(0, bool)
        """On which each choice was last held."""

    def __len__(self) -> int:
        return len(self._binaries)

    def either(self, first: Affine, second: Affine) -> int:
        """Let at most one of two non-negative expressions be positive: the second, if 1."""
        program = self._program
        binary = int(program.add_columns(1, 0, 1)[0])
        choice = Affine.column(binary, 0, 1)
        rows = (
            add_row(program, first + choice * first.most, -np.inf, first.most),
            add_row(program, second - choice * second.most, -np.inf, 0),
        )
        self.adopt(binary, rows, first, second)
        return binary

    def adopt(self, binary: int, rows: tuple[int, int], first: Affine, second: Affine) -> None:
        """Take on a choice whose rows are already written."""
        self._rows.append(rows)
        self._binaries.append(binary)
        self._slacks.append((first, second))

    def minimum(self, first: Affine, second: Affine) -> Affine:
        if first.most <= second.least + _EQUAL:
            return first
        if second.most <= first.least + _EQUAL:
            return second
        key = first.key, second.key
        if key not in self._known:
            least, most = min(first.least, second.least), min(first.most, second.most)
            column = int(self._program.add_columns(1, least, most)[0])
            lesser = Affine.column(column, least, most)
            over_first = (first - lesser).within(0, first.most - second.least)
            over_second = (second - lesser).within(0, second.most - first.least)
            add_row(self._program, over_first, 0, np.inf)
            add_row(self._program, over_second, 0, np.inf)
            self.either(over_second, over_first)
            self._minima.append(_Minimum(column, first, second))
            self._known[key] = lesser
        return self._known[key]

    def work_out_minima(self, values: Floats) -> None:
        """Fill in every minimum from the caps among these column values."""
        for minimum in self._minima:
            values[minimum.column] = min(minimum.first.value(values), minimum.second.value(values))

    def sides_at(self, values: Floats) -> Bools:
        return np.array([b.value(values) - a.value(values) > _EQUAL for a, b in self._slacks], bool)

    def hold(self, sides: Bools) -> None:
        self.sides = sides
        self._program.set_column_bounds(self.columns, sides, sides)

    def pressed(self, solution: Solution) -> Bools:
        """The held choices at whose very kink this solution lies, and which it would like to pass.

        It stays feasible on their other sides, so turning them can only lower the cost.
        """
        pressed, values = self.prices(solution) > FEASIBILITY, solution.values
        for choice in np.flatnonzero(pressed):
            pressed[choice] = all(s.value(values) < FEASIBILITY for s in self._slacks[choice])
        return pressed

    def release(self, but: dict[int, int]) -> None:
        """Relax every choice, but for some that are fixed, by their position."""
        lower, upper = np.zeros(len(self)), np.ones(len(self))
        lower[list(but)] = upper[list(but)] = list(but.values())
        self._program.set_column_bounds(self.columns, lower, upper)

    def violations(self, solution: Solution) -> tuple[Floats, Floats]:
        """How far each choice is from being made, and roughly how many dollars that saves."""
        values = solution.values
        errors = np.array([min(a.value(values), b.value(values)) for a, b in self._slacks])
        return errors, errors * self.prices(solution)

    def prices(self, solution: Solution) -> Floats:
        duals = solution.row_duals[np.array(self._rows, np.intp).reshape(-1, 2)]
        return np.asarray(np.abs(duals).sum(axis=1))

    @property
    def columns(self) -> Ints:
        return np.array(self._binaries, np.intp)
