"""Solving a cvxpy problem with HiGHS, under the clock, with squares in a mixed-integer objective.

cvxpy's own route cannot be stopped, and reads a time-out as a solution. HiGHS has no MIQP, so
each square is held from below by tangents, which are added until they meet it at the solution.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver

from solver.arrays import Floats
from solver.control import Clock, Interrupted
from solver.program import Program, Solution

_POLL_SECONDS = 0.1  # Short enough that Stop seems to answer at once.
_FINEST_GAP = 1e-8  # A tenth of the rounding that a solve allows between its bounds.
_TANGENT_GAP = 1e-11  # Of the cost, for each square: a thousand of them make the finest gap.
_MILP_OPTIONS = {
    # A binary that is off by this much, times a big-M, is the error in a complementarity condition.
    "mip_feasibility_tolerance": 1e-8,
    # On big-M models these cost more time than they save.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True)
class Optimum:
    value: float
    bound: float
    """Proven: no solution is better."""


def optimise(problem: cp.Problem, clock: Clock, gap: float = 0.0) -> Optimum | None:
    """Set the problem's variables to an optimum, within a relative gap. None if there is none."""
    clock.check()
    highs = _Highs(clock, max(gap, _FINEST_GAP))
    problem.solve(solver=highs)
    if problem.status != cp.OPTIMAL:
        return None
    sense = 1 if isinstance(problem.objective, cp.Minimize) else -1
    return Optimum(float(problem.value), float(problem.value) - sense * highs.unproven)


class _Highs(QpSolver):
    MIP_CAPABLE = True

    def __init__(self, clock: Clock, gap: float) -> None:
        super().__init__()
        self._clock, self._gap = clock, gap
        self.unproven = 0.0

    def name(self) -> str:
        return "HIGHS_WITH_TANGENTS"

    def import_solver(self) -> None:
        """highspy is already loaded."""

    def cite(self, data: Any) -> str:
        return ""

    def apply(self, problem: Any) -> Any:
        data, inverse = super().apply(problem)
        return data | {settings.OFFSET: float(inverse[settings.OFFSET])}, inverse

    def solve_via_data(self, data: Any, *_: Any, **__: Any) -> tuple[Floats, float] | None:
        # HiGHS is deaf to Stop for seconds in a large MILP's presolve and first LP. It runs in a
        # thread that is not waited for, and that ends when it next listens.
        helper = ThreadPoolExecutor(1, "highs")
        work = helper.submit(_outer_approximation, data, self._clock, self._gap)
        helper.shutdown(wait=False)
        while not wait([work], _POLL_SECONDS).done:
            self._clock.check()
        found = work.result()
        if found is None:
            return None
        values, optimum = found
        self.unproven = max(optimum.value - optimum.bound, 0.0)
        return values, optimum.value

    def invert(self, solution: Any, inverse_data: Any) -> Any:
        if solution is None:
            return failure_solution(cp.INFEASIBLE)
        values, objective = solution
        return CvxpySolution(cp.OPTIMAL, objective, {inverse_data[self.VAR_ID]: values}, {}, {})


def _outer_approximation(data: Any, clock: Clock, gap: float) -> tuple[Floats, Optimum] | None:
    """Let a MILP choose the binaries, and LPs find the tangents that this choice needs."""
    held = _Relaxation(data, clock)
    if not len(held.binaries):
        return held.refine()
    choice = _Relaxation(data, clock, integer_gap=gap / 2)
    if not len(held.squared):
        return choice.refine()
    if held.refine(choice) is None:
        return None
    best, tried = None, set()
    while (chosen := choice.solve()) is not None:
        binaries = chosen.values[held.binaries].round()
        repeated = binaries.astype(bool).tobytes() in tried
        tried.add(binaries.astype(bool).tobytes())
        held.program.set_column_bounds(held.binaries, binaries, binaries)
        values, found = held.refine(choice) or choice.exactly(chosen)
        if best is None or found.value < best[1]:
            best = values, found.value
        if repeated or best[1] - chosen.bound <= gap * max(abs(best[1]), 1.0):
            return best[0], Optimum(best[1], chosen.bound)
    return None


class _Relaxation:
    """cvxpy's `min ½xᵀPx + qᵀx, Ax = b, Fx ≤ g`, for a diagonal P, as an LP or a MILP."""

    def __init__(self, data: Any, clock: Clock, integer_gap: float | None = None) -> None:
        self.program = program = Program(clock)
        self._cost = data[settings.Q]
        self._offset = data[settings.OFFSET]
        self.binaries = np.array(data[settings.BOOL_IDX], np.intp)
        program.add_columns(len(self._cost), -np.inf, np.inf, self._cost)
        program.add_columns(1, 1, 1, self._offset)
        program.add_matrix(data[settings.A], data[settings.B], data[settings.B])
        program.add_matrix(data[settings.F], -np.inf, data[settings.G])
        weights = data[settings.P].diagonal() / 2
        self.squared = np.flatnonzero(weights)
        self._weights = weights[self.squared]
        self._squares = program.add_columns(len(self.squared), cost=1.0)
        if integer_gap is not None:
            program.set_options(mip_rel_gap=integer_gap, **_MILP_OPTIONS)
            whole = program.add_columns(len(self.binaries), 0, 1, integer=True)
            program.add_rows([(1, self.binaries), (-1, whole)], 0, 0)
        program.set_column_bounds(self.binaries, 0, 1)

    def solve(self) -> Solution | None:
        solution = self.program.solve()
        if solution is not None and not solution.optimal:
            raise Interrupted
        return solution

    def exactly(self, solution: Solution) -> tuple[Floats, Optimum]:
        values = solution.values[: len(self._cost)]
        cost = self._cost @ values + self._weights @ values[self.squared] ** 2 + self._offset
        return values, Optimum(float(cost), solution.bound)

    def refine(self, twin: "_Relaxation | None" = None) -> tuple[Floats, Optimum] | None:
        """Add tangents, here and to the twin, until the solution's squares are met."""
        while (solution := self.solve()) is not None:
            at = solution.values[self.squared]
            short = self._weights * at**2 - solution.values[self._squares]
            # An error within the LP's own tolerance cannot be cut off.
            loose = np.flatnonzero(short > max(_TANGENT_GAP * abs(solution.objective), 2e-7))
            if not len(loose):
                return self.exactly(solution)
            weights, at = self._weights[loose], at[loose]
            terms = [(1, self._squares[loose]), (-2 * weights * at, self.squared[loose])]
            for relaxation in filter(None, (self, twin)):
                relaxation.program.add_rows(terms, lower=-weights * at**2)
        return None
