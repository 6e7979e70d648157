"""MATLAB's matrices, indexing and arithmetic, as far as case files use them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from rgd_desktop.files.matpower.statements import CONTINUED, ScriptError, line_breaks
from solver.arrays import Floats, Ints

NAME = r"[A-Za-z]\w*(?:\.[A-Za-z]\w*)*"
_NUMBER = r"(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"([^\S\n]*+)(?:({_NUMBER})|({NAME})|(\.[*/^']|\S|\n))")
_PLAIN_MATRIX = re.compile(r"\[([-+.0-9eE\s,;]*+)\]")
# Ten times the matrix of the most lines that a case may have.
_MOST_CELLS = 10_000_000
_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    name: getattr(np, name) for name in ("sqrt", "abs", "sin", "cos", "tan", "exp", "log")
} | {"acos": np.arccos, "asin": np.arcsin, "atan": np.arctan}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}

Place = tuple[Ints, Ints]


@dataclass(frozen=True)
class _Token:
    text: str
    kind: str
    after_space: bool
    line: int


def evaluate(text: str, variables: Mapping[str, Floats]) -> Floats:
    """The value, which always has two axes."""
    if plain := _PLAIN_MATRIX.fullmatch(text):
        rows = (row.replace(",", " ").split() for row in re.split("[;\n]", plain[1]))
        try:
            filled = [row for row in rows if row]
            return np.array(filled, float) if filled else np.zeros((0, 0))
        except ValueError:
            pass  # The parser is slower, but works out sums and finds the line at fault.
    parser = _Parser(text, variables)
    value = parser.expression()
    parser.expect("")
    return value


def locate(text: str, matrix: Floats, variables: Mapping[str, Floats]) -> Place:
    """The part of the matrix that `(rows, columns)` picks."""
    parser = _Parser(text, variables)
    place = parser.place(matrix)
    parser.expect("")
    return place


class _Parser:
    def __init__(self, text: str, variables: Mapping[str, Floats]) -> None:
        self._variables, self._at, self._last = variables, 0, 0
        self._tokens, line = [], 0
        for space, number, name, symbol in _TOKEN.findall(text.strip()):
            kind = "number" if number else "name" if name else "symbol"
            line += space.count(CONTINUED)
            self._tokens.append(_Token(number or name or symbol, kind, bool(space), line))
            line += line_breaks(symbol)
        self._tokens += [_Token("", "end", True, line)] * 2

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _take(self, *texts: str) -> str:
        if self._next.text not in texts or self._next.kind == "end":
            return ""
        self._at += 1
        return self._tokens[self._at - 1].text

    def _error(self, cause: str) -> ScriptError:
        return ScriptError(cause, self._next.line)

    def _unexpected(self) -> ScriptError:
        text = self._next.text.strip()[:40]
        return self._error(f"{text!r} cannot be read here." if text else "The line ends too soon.")

    def expect(self, text: str) -> None:
        if self._next.text != text:
            raise self._unexpected()
        self._take(text)

    def expression(self, in_matrix: bool = False) -> Floats:
        first = self._sum(in_matrix)
        if not self._take(":"):
            return first
        step, last = np.ones((1, 1)), self._sum(in_matrix)
        if self._take(":"):
            step, last = last, self._sum(in_matrix)
        if {first.size, step.size, last.size} != {1}:
            raise self._error("A range needs single numbers.")
        steps = np.floor((last - first) / step + 1e-10).item()
        if not abs(steps) < _MOST_CELLS:
            raise self._error("This range is too long.")
        return first + step * np.arange(steps + 1)

    def _sum(self, in_matrix: bool) -> Floats:
        value = self._product(in_matrix)
        # Between square brackets, `1 -2` is two numbers and `1 - 2` is one.
        while not (
            in_matrix and self._next.after_space and not self._tokens[self._at + 1].after_space
        ) and (operator := self._take("+", "-")):
            value = self._apply(operator, value, self._product(in_matrix))
        return value

    def _product(self, in_matrix: bool) -> Floats:
        value = self._sign() * self._power(in_matrix)
        while operator := self._take("*", "/", ".*", "./"):
            value = self._apply(operator, value, self._sign() * self._power(in_matrix))
        return value

    def _sign(self) -> int:
        sign = 1
        while operator := self._take("+", "-"):
            sign *= -1 if operator == "-" else 1
        return sign

    def _power(self, in_matrix: bool) -> Floats:
        value = self._operand(in_matrix)
        while operator := self._take("^", ".^", "'", ".'"):
            if operator.endswith("'"):
                value = value.T
            else:
                value = self._apply(operator, value, self._sign() * self._operand(in_matrix))
        return value

    def _apply(self, operator: str, left: Floats, right: Floats) -> Floats:
        singles = left.size == 1, right.size == 1
        elementwise = {"*": any(singles), "/": singles[1], "^": all(singles)}.get(operator, True)
        if not elementwise or not (any(singles) or left.shape == right.shape):
            raise self._error(f"{operator} cannot be applied to matrices of these sizes.")
        return np.asarray(_OPERATORS[operator[-1]](left, right))

    def _operand(self, in_matrix: bool) -> Floats:
        token = self._next
        if self._take("["):
            return self._matrix()
        if token.text == "(":
            return self._bracketed()
        if token.kind not in ("number", "name"):
            raise self._unexpected()
        self._at += 1
        if token.kind == "number":
            return np.array([[float(token.text.lower().replace("d", "e"))]])
        if token.text in self._variables:
            value = self._variables[token.text]
            indexed = self._next.text == "(" and not (in_matrix and self._next.after_space)
            return value[self.place(value)] if indexed else value
        if token.text in _FUNCTIONS:
            return _FUNCTIONS[token.text](self._bracketed())
        if token.text == "end" and self._last:
            return np.array([[float(self._last)]])
        raise self._error(f"{token.text[:40]} is neither a number nor a name that is known here.")

    def _bracketed(self) -> Floats:
        self.expect("(")
        value = self.expression()
        self.expect(")")
        return value

    def place(self, matrix: Floats) -> Place:
        self.expect("(")
        rows = self._positions(matrix.shape[0])
        self.expect(",")
        columns = self._positions(matrix.shape[1])
        self.expect(")")
        self._limit(len(rows) * len(columns))
        return rows[:, None], columns[None, :]

    def _positions(self, count: int) -> Ints:
        if self._take(":"):
            return np.arange(count)
        outer, self._last = self._last, count
        numbers = self.expression().ravel(order="F")
        self._last = outer
        if not ((numbers >= 1) & (numbers <= count) & (numbers % 1 == 0)).all():
            raise self._error(f"An index is not a whole number from 1 to {count}.")
        return numbers.astype(np.intp) - 1

    def _matrix(self) -> Floats:
        rows: list[tuple[int, Floats]] = []
        cells = 0
        while not self._take("]"):
            line, parts = self._next.line, []
            while self._next.text != "]" and not self._take(";", "\n"):
                parts.append(self.expression(in_matrix=True))
                self._limit(cells := cells + parts[-1].size)
                if not (self._take(",") or self._next.after_space or self._next.text in "];\n"):
                    raise self._unexpected()
            if parts := [part for part in parts if part.size]:
                if len({len(part) for part in parts}) > 1:
                    raise ScriptError("The parts of this row differ in height.", line)
                rows.append((line, np.hstack(parts)))
        return _stacked(rows)

    def _limit(self, cells: int) -> None:
        if cells > _MOST_CELLS:
            raise self._error(f"This matrix has over {_MOST_CELLS:,} numbers.")


def _stacked(rows: list[tuple[int, Floats]]) -> Floats:
    if not rows:
        return np.zeros((0, 0))
    usual = np.bincount([row.shape[1] for _, row in rows]).argmax()
    for line, row in rows:
        if row.shape[1] != usual:
            cause = f"This row has {row.shape[1]} numbers, but others have {usual}."
            raise ScriptError(cause, line)
    return np.vstack([row for _, row in rows])
