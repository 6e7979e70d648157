"""Column-and-constraint generation with the kinks held, so that every master is an LP."""

from solver.accg.master import Master
from solver.accg.scenario_generation import Subproblem
from solver.arrays import Floats
from solver.program import Solution, SolverError
from solver.record import ROUNDING


class Infeasible(Exception):
    """It is proven that no robust schedule exists."""


def descend(
    subproblem: Subproblem,
    position: Floats,
    tolerance: float,
    polish: float | None = None,
    cutoff: float = float("inf"),
) -> Solution | None:
    """The robust optimum near this position, or None if its kinks allow none below `cutoff`.

    `tolerance` and `polish` are as for `Master.refine`.
    """
    master, turned_at = subproblem.master, float("inf")
    master.hold(position)
    while solution := master.program.solve():
        turned = solution.objective < turned_at - tolerance and master.turn_kinks(solution)
        if turned:
            turned_at = solution.objective
        if master.refine(solution, tolerance, polish) or turned:
            continue
        if solution.objective >= cutoff:
            break
        position, turned_at = master.position(solution), float("inf")
        if not subproblem.challenge(solution, tolerance):
            return solution
        master.hold(position)
    return None


def relax(master: Master, gap: float) -> Solution:
    """The optimum with the kinks free and no new scenarios."""
    while solution := master.program.solve():
        if not master.refine(solution, allowance(master, gap, solution)):
            return solution
    raise verdict(master)


def descend_from_top(subproblem: Subproblem, tolerance: float, polish: float) -> Solution:
    """More wind can always be curtailed, so if any caps allow a schedule, the highest do."""
    master, stalls = subproblem.master, 0
    # A descent drifts from where it starts, and holds the switches. Its failure proves nothing.
    while (top := master.highest_position()) is not None:
        size = master.program.rows
        if found := descend(subproblem, top, tolerance, polish):
            return found
        # Each period may forbid its shortfall once, which adds no row.
        stalls += size == master.program.rows
        if stalls > len(master.periods):
            raise SolverError("HiGHS gave two answers as to whether a schedule exists.")
    raise verdict(master)


def verdict(master: Master) -> Exception:
    """What to raise for a master that has no solution, and that would have one if the day had."""
    if master.program.confirms_no_solution():
        return Infeasible()
    return SolverError("HiGHS gave two answers as to whether a schedule exists.")


def allowance(master: Master, gap: float, solution: Solution) -> float:
    """A relative gap as dollars a period."""
    return max(gap, ROUNDING) * max(abs(solution.objective), 1.0) / len(master.periods)
