"""Follows a case file's statements. One that cannot be followed is refused, never skipped."""

import math
import re
from collections.abc import Mapping

import numpy as np

from rgd_desktop.files.matpower.column_names import CONSTANTS, INDEX_FUNCTIONS
from rgd_desktop.files.matpower.expressions import NAME, evaluate, locate
from rgd_desktop.files.matpower.statements import STRING, ScriptError, split_statements
from solver.arrays import Floats

_MATRICES = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline", "dclinecost")
_BUILT_IN = {"Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan, "pi": math.pi}
_ASSIGNMENT = re.compile(rf"({NAME})\s*+([({{][^=]*+)?=(?!=)(.*)", re.DOTALL)
_INDEX_CALL = re.compile(r"\[([\w\s,~]*+)\]\s*+=\s*+(idx_\w+)(?:\(\))?")
_HEADER = re.compile(r"function\s*+\[?\s*+(\w+)\s*+(\]?\s*+=|[,\s])")
_BLOCKS = ("if", "for", "while", "switch", "try")
_HARMLESS = ("clc", "format", "disp", "fprintf", "warning")
# About 400 MB, so that a short file cannot use up the memory.
_MOST_NUMBERS_STORED = 50_000_000


class CaseScript:
    def __init__(self, source: str) -> None:
        """The line of a `ScriptError` from here is the line of the file."""
        self.matrices: dict[str, Floats] = {}
        self.other_fields: dict[str, str] = {}
        """The text of each field that is not worked out."""
        self._variables = _scalars(_BUILT_IN | {"true": 1, "false": 0})
        self._prefix = "mpc."
        self._started = self._finished = False
        # For each open block: whether its statements run, and whether a later branch still may.
        self._blocks: list[tuple[bool, bool]] = []
        self._numbers_stored = 0
        for line, text in split_statements(source):
            try:
                with np.errstate(all="ignore"):
                    self._follow(text)
            except ScriptError as error:
                raise ScriptError(str(error), line + error.line) from None
            except RecursionError:
                raise ScriptError("Brackets are nested too deeply.", line) from None
            if self._finished:
                break

    def names(self, field: str, count: int) -> list[str] | None:
        """The first string in each row of a cell array, if there are that many."""
        rows = re.findall(rf"({STRING})(?:{STRING}|[^;\n])*+", self.other_fields.get(field, ""))
        if len(rows) == 1:
            rows = re.findall(STRING, self.other_fields[field])
        names = [text[1:-1].replace(text[0] * 2, text[0]).strip() for text in rows]
        return names if len(names) == count else None

    def _follow(self, text: str) -> None:
        word = re.split(r"\W", text, maxsplit=1)[0]
        if word == "function":
            self._begin(text)
        elif word in ("end", "endif", "endfunction"):
            self._finished = not self._blocks
            del self._blocks[-1:]
        elif word in ("else", "elseif") and self._blocks:
            self._branch(text.removeprefix(word), word == "else", self._blocks.pop()[1])
        elif self._blocks and not self._blocks[-1][0]:
            self._blocks += [(False, False)] * (word in _BLOCKS)
        elif word == "if":
            self._branch(text.removeprefix(word), False, True)
        elif word == "return":
            self._finished = True
        else:
            self._execute(text, word)

    def _begin(self, text: str) -> None:
        """A second function runs only if the first calls it, and a call is refused."""
        self._finished, self._started = self._started, True
        if not self._finished and (header := _HEADER.match(text)):
            # Version 1 of the format returns each matrix by itself.
            self._prefix = f"{header[1]}." if header[2].endswith("=") else ""

    def _branch(self, condition: str, always: bool, still_open: bool) -> None:
        if always and condition.strip():
            raise ScriptError("Only a line break may follow else.")
        runs = still_open
        if still_open and not always:
            value = evaluate(condition, self._variables)
            runs = bool(value.size and value.all())
        self._blocks.append((runs, still_open and not runs))

    def _execute(self, text: str, word: str) -> None:
        if text == "define_constants":
            self._variables |= _scalars(CONSTANTS)
        elif (call := _INDEX_CALL.fullmatch(text)) and call[2] in INDEX_FUNCTIONS:
            names = call[1].replace(",", " ").split()
            numbers = INDEX_FUNCTIONS[call[2]].values()
            self._variables |= _scalars(dict(zip(names, numbers, strict=False)))
        elif assignment := _ASSIGNMENT.fullmatch(text):
            self._assign(assignment[1], assignment[2], assignment[3])
        elif word not in _HARMLESS and not (word == "clear" and not self._started):
            raise ScriptError(f"The statement {text.splitlines()[0][:60]!r} cannot be followed.")

    def _assign(self, name: str, index: str | None, text: str) -> None:
        self._started = True
        field = name.removeprefix(self._prefix).split(".")[0]
        if name.startswith(self._prefix) and field not in _MATRICES and self._prefix:
            # Names that were changed afterwards are not worked out, so they are not used.
            self.other_fields[field] = text.strip() if index is None else "changed"
            return
        if f"{name}." == self._prefix:
            if re.fullmatch(r"struct(\(\))?|\[\]", text.strip()) and not self.matrices:
                return
            raise ScriptError(f"The whole of {name} is replaced, by something that is not read.")
        if re.fullmatch(STRING, text.strip()) and field not in _MATRICES:
            self._variables.pop(name, None)
            return
        value = evaluate(text.strip(), self._variables)
        self._variables[name] = value if index is None else self._changed(name, index, value)
        if name == self._prefix + field and field in _MATRICES:
            self.matrices[field] = self._variables[name]
        self._numbers_stored += self._variables[name].size
        if self._numbers_stored > _MOST_NUMBERS_STORED:
            raise ScriptError("The file does too much arithmetic.")

    def _changed(self, name: str, index: str, value: Floats) -> Floats:
        if name not in self._variables:
            raise ScriptError(f"{name} is changed before it is given.")
        matrix = self._variables[name].copy()
        rows, columns = locate(index, matrix, self._variables)
        shape = (rows.size, columns.size)
        if value.shape == shape[::-1] and 1 in shape:
            value = value.T
        if value.size != 1 and value.shape != shape:
            raise ScriptError(f"The value does not fit the part of {name} that it replaces.")
        matrix[rows, columns] = value
        return matrix


def _scalars(values: Mapping[str, float]) -> dict[str, Floats]:
    return {name: np.array([[value]], float) for name, value in values.items()}
