"""Column-and-constraint generation with the branches held, so that every master is an LP."""

from solver.adaptive.adversary import Adversary
from solver.arrays import Floats
from solver.program import Solution


def descend(
    adversary: Adversary,
    caps: Floats,
    tolerance: float,
    polish: float | None = None,
    challenged: bool = True,
) -> Solution | None:
    """The robust optimum near these caps, or None if the branches that they hold allow none.

    `tolerance` and `polish` are as for `Master.refine`. Without `challenged`, the scenarios that
    are known are taken to be enough.
    """
    master = adversary.master
    master.hold(caps)
    while solution := master.program.solve():
        if master.refine(solution, tolerance, polish):
            continue
        caps = master.caps(solution)
        if not (challenged and adversary.challenge(solution, tolerance)):
            return solution
        master.hold(caps)
    return None
