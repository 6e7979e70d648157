"""A linear or mixed-integer program in HiGHS that grows in blocks and starts each solve warm."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats, Ints
from solver.control import Clock, Interrupted

Shape = int | tuple[int, ...]
Term = tuple[Any, Any]
"""Coefficients and the columns that they multiply, broadcast against each other."""

FEASIBILITY = 1e-7
"""By how much HiGHS may miss a row or a dual."""
NOISE = 1e-6
"""Ten times that, and its tolerance on a whole number. Only more than this is surely not zero."""

_Status = highspy.HighsModelStatus
_NO_SOLUTION = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
_CUT_SHORT = (_Status.kTimeLimit, _Status.kInterrupt)
_ENOUGH = (_Status.kSolutionLimit, _Status.kObjectiveTarget)
_DECIDED = (_Status.kOptimal, *_NO_SOLUTION, *_CUT_SHORT, *_ENOUGH)
_NEGLIGIBLE = 1e-11  # A coefficient that is only the rounding of a shift factor.
# A warm start can end undecided where a cold one does not, and one method where another does not.
# HiGHS also refuses to run on one thread once something else has started its pool with more.
_SECOND_TRIES: tuple[dict[str, Any], ...] = (
    {"threads": 0},
    {"threads": 0, "presolve": "on", "simplex_scale_strategy": 0},
    {"threads": 0, "presolve": "on", "simplex_strategy": 4},
)
# Listening for Stop takes the GIL at every pivot. A smaller LP ends before anyone could notice.
_ROWS_WORTH_INTERRUPTING = 4000


class SolverError(RuntimeError):
    """HiGHS ended without an answer that can be relied on."""


class Solution:
    """An answer from HiGHS. The vectors are converted only when they are asked for."""

    def __init__(self, vectors: Any, objective: float, bound: float, optimal: bool) -> None:
        self._vectors = vectors
        self.objective = objective
        self.bound = bound
        """Proven: no solution has a smaller objective."""
        self.optimal = optimal

    @cached_property
    def values(self) -> Floats:
        return np.fromiter(self._vectors.col_value, float)

    @cached_property
    def reduced_costs(self) -> Floats:
        return np.fromiter(self._vectors.col_dual, float)

    @cached_property
    def row_duals(self) -> Floats:
        """The objective's change for one unit more of each row's bound. For an LP only."""
        return np.fromiter(self._vectors.row_dual, float)

    def duals(self, rows: Ints) -> Floats:
        """Zero for a row that was added after this solve, and for -1, which stands for no row."""
        return np.append(self.row_duals, 0.0)[np.minimum(rows, len(self.row_duals))]


class Program:
    """Minimises. Callers keep the objective bounded, so "no solution" means infeasible.

    Changes wait until they are needed, since each addition makes HiGHS rewrite its whole matrix.
    """

    def __init__(self, clock: Clock, **options: Any) -> None:
        self._clock = clock
        self._highs: Any = highspy.Highs()
        self._integer = False
        self.columns = 0
        self.rows = 0
        self._new_columns: list[Floats] = []
        self._new_integers: list[Ints] = []
        self._new_rows: list[Floats] = []
        self._new_entries: list[Floats] = []
        self._changes: list[Callable[[], Any]] = []
        self.set_options(output_flag=False, threads=1, small_matrix_value=_NEGLIGIBLE, **options)

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            _require(self._highs.setOptionValue(name, value))

    def add_columns(
        self,
        shape: Shape,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        cost: ArrayLike = 0.0,
        integer: bool = False,
    ) -> Ints:
        """Add a block of columns and return their numbers, in that shape."""
        data = _table(shape, cost, lower, upper)
        added = np.arange(self.columns, self.columns + data.shape[1], dtype=np.intp)
        self._new_columns.append(data)
        self.columns += len(added)
        if integer and len(added):
            self._integer = True
            self._new_integers.append(added)
        return added.reshape(shape)

    def add_rows(
        self, terms: Sequence[Term], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        """Add `lower <= sum of terms <= upper` for each position along the terms' first axis.

        A term with a second axis is summed along it.
        """
        rows = self.add_empty_rows(np.broadcast(*terms[0]).shape[0], lower, upper)
        for coefficients, columns in terms:
            summed = np.broadcast(coefficients, columns).ndim - 1
            self.add_entries(rows.reshape(-1, *(1,) * summed), columns, coefficients)
        return rows

    def add_each(
        self, terms: Sequence[Term], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        """As `add_rows`, with one row for each entry of the first term's columns."""
        rows = self.add_empty_rows(np.shape(terms[0][1]), lower, upper)
        for coefficients, columns in terms:
            self.add_entries(rows, columns, coefficients)
        return rows

    def add_empty_rows(self, shape: Shape, lower: ArrayLike, upper: ArrayLike) -> Ints:
        self._new_rows.append(bounds := _table(shape, lower, upper))
        self.rows += bounds.shape[1]
        return np.arange(self.rows - bounds.shape[1], self.rows).reshape(shape)

    def add_matrix(self, matrix: Any, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Add `lower <= matrix @ columns <= upper`, for a sparse matrix."""
        rows, entries = self.add_empty_rows(matrix.shape[0], lower, upper), matrix.tocoo()
        self.add_entries(rows[entries.row], entries.col, entries.data)
        return rows

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Add to coefficients. Each must lie in a row or a column that is new since any solve."""
        entries = np.broadcast(rows, columns, values)
        if entries.size:
            self._new_entries.append(_table(entries.shape, rows, columns, values))

    def set_column_bounds(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        self._change(self._highs.changeColsBounds, columns, lower, upper)

    def set_row_bounds(self, rows: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        self._change(self._highs.changeRowsBounds, rows, lower, upper)

    def set_costs(self, columns: Ints, cost: ArrayLike) -> None:
        self._change(self._highs.changeColsCost, columns, cost)

    def set_integrality(self, columns: Ints, integer: bool) -> None:
        """Make these columns, which must be all the integer ones, whole numbers or continuous."""
        self._flush()
        self._integer = integer and bool(columns.size)
        kinds = np.full(columns.size, integer, np.uint8)
        _require(self._highs.changeColsIntegrality(columns.size, _indices(columns), kinds))

    def suggest(self, values: Floats) -> None:
        """Give a MILP a solution to start from."""
        self._flush()
        _require(self._highs.setSolution(len(values), _indices(np.arange(len(values))), values))

    def set_coefficients(self, row: int, values: Mapping[int, float]) -> None:
        """Overwrite a row's coefficients in these columns."""
        self._changes += [partial(self._highs.changeCoeff, row, *entry) for entry in values.items()]

    def solve(self) -> Solution | None:
        """The optimum, or None if there is provably no solution.

        A MILP that is cut short returns its best solution, marked as not optimal. With none, and
        for an LP, `Interrupted` is raised.
        """
        self._flush()
        status = self._decide(self._run())
        if status in _NO_SOLUTION:
            return None
        optimal = status == _Status.kOptimal
        bound = objective = self._highs.getObjectiveValue()
        usable = optimal
        if self._integer and status in _DECIDED:
            info = self._highs.getInfo()
            bound = info.mip_dual_bound
            usable = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if usable:
            return Solution(self._highs.getSolution(), objective, bound, optimal)
        if status in _CUT_SHORT:
            raise Interrupted
        raise SolverError(f"HiGHS ended with: {self._highs.modelStatusToString(status)}.")

    def confirms_no_solution(self) -> bool:
        """Whether a cold start by another route agrees, before a verdict rests on it."""
        self._flush()
        status = self._decide(self._run_cold({"presolve": "on"}))
        if status in _CUT_SHORT:
            raise Interrupted
        return status in _NO_SOLUTION

    def infeasibility_ray(self) -> Floats:
        """Row multipliers, signed as duals, that show why the last LP had no solution."""
        status, found, ray = self._highs.getDualRay()
        if status == highspy.HighsStatus.kError or not found:
            raise SolverError("HiGHS gave no reason for an infeasible re-dispatch.")
        return np.array(ray)

    def _decide(self, status: Any) -> Any:
        for options in _SECOND_TRIES:
            if status not in _DECIDED:
                status = self._run_cold(options)
        return status

    def _run_cold(self, options: dict[str, Any]) -> Any:
        usual = {name: self._highs.getOptionValue(name)[1] for name in options}
        self._highs.clearSolver()
        self.set_options(**options)
        try:
            return self._run()
        finally:
            self.set_options(**usual)

    def _run(self) -> Any:
        self._clock.check()
        highs = self._highs
        # HiGHS holds an LP's time limit against the object's whole life, a MILP's against one run.
        spent = 0.0 if self._integer else highs.getRunTime()
        highs.setOptionValue("time_limit", spent + self._clock.remaining)
        if self._clock.can_stop and (self._integer or self.rows > _ROWS_WORTH_INTERRUPTING):
            events = highs.cbMipInterrupt if self._integer else highs.cbSimplexInterrupt
            events.subscribe(self._interrupt_if_stopped)
            try:
                highs.run()
            finally:
                events.clear()
        else:
            highs.run()
        return highs.getModelStatus()

    def _interrupt_if_stopped(self, event: Any) -> None:
        event.data_in.user_interrupt = self._clock.stopped

    def _change(self, method: Any, places: Ints, *values: ArrayLike) -> None:
        if places.size:
            arguments = places.size, _indices(places), *_table(places.shape, *values)
            self._changes.append(partial(method, *arguments))

    def _flush(self) -> None:
        if self._new_columns or self._new_rows:
            self._pass_additions()
        for change in self._changes:
            _require(change())
        self._changes = []

    def _pass_additions(self) -> None:
        highs = self._highs
        first_column, first_row = highs.getNumCol(), highs.getNumRow()
        entries = np.concatenate([np.zeros((3, 0)), *self._new_entries], axis=1)
        (rows, columns), values = entries[:2].astype(np.intp), entries[2]
        old = rows < first_row
        if self._new_columns:
            count = self.columns - first_column
            matrix = _compress(count, columns[old] - first_column, rows[old], values[old])
            _require(highs.addCols(count, *np.concatenate(self._new_columns, axis=1), *matrix))
        if self._new_rows:
            count = self.rows - first_row
            matrix = _compress(count, rows[~old] - first_row, columns[~old], values[~old])
            _require(highs.addRows(count, *np.concatenate(self._new_rows, axis=1), *matrix))
        for added in self._new_integers:
            kinds = np.ones(len(added), np.uint8)
            _require(highs.changeColsIntegrality(len(added), _indices(added), kinds))
        self._new_columns, self._new_integers, self._new_rows, self._new_entries = [], [], [], []


def _require(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model.")


def _table(shape: Shape, *values: ArrayLike) -> Floats:
    """One flat row for each of the values, broadcast to the shape."""
    table = np.empty((len(values), *shape) if isinstance(shape, tuple) else (len(values), shape))
    for position, value in enumerate(values):
        table[position] = value
    return table.reshape(len(values), -1)


def _compress(count: int, major: Ints, minor: Ints, values: Floats) -> tuple[int, Any, Any, Floats]:
    """HiGHS's packed form of a sparse matrix, with repeated entries added up."""
    places = (major << 32) + minor
    order = places.argsort(kind="stable")
    places, sums = places[order], values[order]
    if (repeated := places[1:] == places[:-1]).any():
        firsts = np.flatnonzero(np.append(True, ~repeated))
        places, sums = places[firsts], np.add.reduceat(sums, firsts)
    kept = np.abs(sums) > _NEGLIGIBLE
    places = places[kept]
    starts = np.searchsorted(places >> 32, np.arange(count))
    return len(places), _indices(starts), _indices(places & 0xFFFFFFFF), sums[kept]


def _indices(values: ArrayLike) -> Any:
    return np.ascontiguousarray(values, np.int32).ravel()
