"""A linear or mixed-integer program in HiGHS that grows in blocks and starts each solve warm."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike

from solver.arrays import Floats, Ints
from solver.control import Clock, Interrupted

Term = tuple[ArrayLike, ArrayLike]
"""Coefficients and the columns that they multiply, broadcast against each other."""

_HighsStatus = highspy.HighsModelStatus
_NO_SOLUTION = (_HighsStatus.kInfeasible, _HighsStatus.kUnboundedOrInfeasible)
_CUT_SHORT = (_HighsStatus.kTimeLimit, _HighsStatus.kInterrupt)
_ENOUGH = (_HighsStatus.kSolutionLimit, _HighsStatus.kObjectiveTarget)
_DECIDED = (_HighsStatus.kOptimal, *_NO_SOLUTION, *_CUT_SHORT, *_ENOUGH)
_NEGLIGIBLE = 1e-11


class SolverError(RuntimeError):
    """HiGHS ended without an answer that can be relied on."""


@dataclass(frozen=True)
class Solution:
    values: Floats
    objective: float
    bound: float
    """Proven: no solution has a smaller objective."""
    row_duals: Floats
    """The objective's change for one unit more of each row's bound. Empty for a MILP."""
    optimal: bool = True


class Program:
    """Minimises. Callers keep the objective bounded, so "no solution" means infeasible."""

    def __init__(self, clock: Clock, **options: Any) -> None:
        self._clock = clock
        self._highs = highspy.Highs()
        self._integer = False
        self.columns = 0
        self.rows = 0
        self.set_options(output_flag=False, threads=1, small_matrix_value=_NEGLIGIBLE, **options)

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            self._require(self._highs.setOptionValue(name, value))

    def add_columns(
        self,
        shape: int | tuple[int, ...],
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        cost: ArrayLike = 0.0,
        integer: bool = False,
    ) -> Ints:
        """Add a block of columns and return their numbers, in that shape."""
        added = self.columns + np.arange(np.prod(shape), dtype=np.intp).reshape(shape)
        costs, lowers, uppers = (_flat(values, added.shape) for values in (cost, lower, upper))
        none = np.zeros(0, np.int32)
        self._require(
            self._highs.addCols(added.size, costs, lowers, uppers, 0, none, none, np.zeros(0))
        )
        self.columns += added.size
        if integer and added.size:
            self._integer = True
            kinds = np.ones(added.size, np.uint8)
            self._require(self._highs.changeColsIntegrality(added.size, _indices(added), kinds))
        return added

    def add_rows(
        self, terms: Iterable[Term], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        """Add `lower <= sum of terms <= upper` for each position along the terms' first axis.

        A term with a second axis is summed along it.
        """
        pairs = [np.broadcast_arrays(np.asarray(a, float), np.asarray(x)) for a, x in terms]
        count = len(pairs[0][1])
        if not count:
            return np.zeros(0, np.intp)
        values = np.hstack([a.reshape(count, -1) for a, _ in pairs])
        columns = np.hstack([x.reshape(count, -1) for _, x in pairs])
        rows, places = np.nonzero(np.abs(values) > _NEGLIGIBLE)
        entries = (values[rows, places], (rows, columns[rows, places]))
        return self.add_matrix(sparse.csr_array(entries, shape=(count, self.columns)), lower, upper)

    def add_matrix(self, matrix: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Add `lower <= matrix @ columns <= upper` and return the rows' numbers."""
        count = matrix.shape[0]
        bounds = _flat(lower, (count,)), _flat(upper, (count,))
        structure = _indices(matrix.indptr[:-1]), _indices(matrix.indices)
        self._require(self._highs.addRows(count, *bounds, matrix.nnz, *structure, matrix.data))
        self.rows += count
        return np.arange(self.rows - count, self.rows, dtype=np.intp)

    def set_column_bounds(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = _flat(lower, columns.shape), _flat(upper, columns.shape)
        self._require(self._highs.changeColsBounds(columns.size, _indices(columns), *bounds))

    def set_row_bounds(self, rows: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = _flat(lower, rows.shape), _flat(upper, rows.shape)
        self._require(self._highs.changeRowsBounds(rows.size, _indices(rows), *bounds))

    def set_costs(self, columns: Ints, cost: ArrayLike) -> None:
        costs = _flat(cost, columns.shape)
        self._require(self._highs.changeColsCost(columns.size, _indices(columns), costs))

    def solve(self) -> Solution | None:
        """The optimum, or None if there is provably no solution.

        A MILP that is cut short returns its best solution, marked as not optimal. With none, and
        for an LP, `Interrupted` is raised.
        """
        status = self._run()
        if status not in _DECIDED:
            # A warm start can end undecided where a cold one does not.
            self._highs.clearSolver()
            status = self._run()
        if status in _NO_SOLUTION:
            return None
        info = self._highs.getInfo()
        optimal = status == _HighsStatus.kOptimal
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if not (optimal or (self._integer and found and status in _DECIDED)):
            if status in _CUT_SHORT:
                raise Interrupted
            raise SolverError(f"HiGHS ended with: {self._highs.modelStatusToString(status)}.")
        solution, objective = self._highs.getSolution(), info.objective_function_value
        values = np.array(solution.col_value)
        if self._integer:
            return Solution(values, objective, info.mip_dual_bound, np.zeros(0), optimal)
        return Solution(values, objective, objective, np.array(solution.row_dual))

    def _run(self) -> highspy.HighsModelStatus:
        self._clock.check()
        # HiGHS holds an LP's time limit against the object's whole life, a MILP's against one run.
        spent = 0.0 if self._integer else self._highs.getRunTime()
        self._highs.setOptionValue("time_limit", spent + self._clock.remaining)
        events = self._highs.cbMipInterrupt if self._integer else self._highs.cbSimplexInterrupt
        events.subscribe(self._interrupt_if_stopped)
        try:
            self._highs.run()
        finally:
            events.clear()
        return self._highs.getModelStatus()

    def _interrupt_if_stopped(self, event: Any) -> None:
        event.data_in.user_interrupt = self._clock.stopped

    @staticmethod
    def _require(status: highspy.HighsStatus) -> None:
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model.")


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    flat = np.empty(shape)
    flat[...] = values
    return flat.ravel()


def _indices(values: ArrayLike) -> Any:
    return np.ascontiguousarray(values, np.int32).ravel()
