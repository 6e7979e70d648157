"""Column-and-constraint generation with the branches held, so that every master is an LP."""

from solver.adaptive.adversary import Adversary
from solver.adaptive.master import Master
from solver.arrays import Floats
from solver.program import Solution
from solver.record import ROUNDING


class Infeasible(Exception):
    """It is proven that no robust schedule exists."""


def descend(
    adversary: Adversary,
    caps: Floats,
    tolerance: float,
    polish: float | None = None,
    cutoff: float = float("inf"),
) -> Solution | None:
    """The robust optimum near these caps, or None if their branches allow none below `cutoff`.

    `tolerance` and `polish` are as for `Master.refine`.
    """
    master = adversary.master
    master.hold(caps)
    while solution := master.program.solve():
        if master.refine(solution, tolerance, polish):
            continue
        if solution.objective >= cutoff:
            break
        caps = master.caps(solution)
        if not adversary.challenge(solution, tolerance):
            return solution
        master.hold(caps)
    return None


def relax(master: Master, gap: float) -> Solution:
    """The optimum with the branches free and no new scenarios."""
    while solution := master.program.solve():
        if not master.refine(solution, allowance(master, gap, solution)):
            return solution
    raise Infeasible


def allowance(master: Master, gap: float, solution: Solution) -> float:
    """A relative gap as dollars a period."""
    return max(gap, ROUNDING) * max(abs(solution.objective), 1.0) / len(master.periods)
