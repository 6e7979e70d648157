"""Which quick-start units stand by in one period, with the rows to other periods priced."""

from dataclasses import dataclass

import numpy as np

from solver.accg.descent import verdict
from solver.accg.scenario_generation import PeriodSubproblem
from solver.arrays import Bools, Floats
from solver.program import NOISE, Solution, SolverError

_MOST_DIVES = 40
"""LPs for one period. An LP calls only a few units in part, so this is most of its tree."""
_MOST_NODES = 200
"""Of one period's MILP. Its bound holds when they run out."""
_MOST_MILPS = 6
"""For one period. Each follows new scenarios, flows or tangents."""


@dataclass(frozen=True)
class Choice:
    bound: float
    """No plan for the period has a smaller value."""
    standing: Bools
    """[reserve]: those that some scenario calls."""
    position: Floats


def dive(period: PeriodSubproblem, position: Floats, tolerance: float) -> Choice | None:
    """A good choice at this position, by depth-first search. It proves nothing."""
    master, (second,) = period.master, period.master.second.values()
    program, size = master.program, master.first[master.periods[0]].reserve_limit[second.standing]
    master.hold(position)
    while (solution := program.solve()) and master.refine(solution, tolerance):
        pass
    if solution is None:
        return None
    calling = (solution.values[second.calls] > NOISE).any(axis=1)
    best: Solution | None = None
    nodes = [(np.zeros(len(size), bool), np.ones(len(size), bool))]
    for _ in range(_MOST_DIVES):
        if not nodes:
            break
        chosen, allowed = nodes.pop()
        program.set_column_bounds(second.calls, np.outer(calling, chosen), allowed)
        if not (solution := program.solve()) or (best and solution.objective > best.objective):
            continue
        share = solution.values[second.calls].max(axis=0, initial=0)
        partly = (share > NOISE) & (share < 1 - NOISE)
        if not partly.any():
            best = solution
            continue
        unit = np.arange(len(size)) == (partly * (size + share)).argmax()
        # Leaving one turbine out would only bring in its twin, so all that are no smaller stay out.
        idle = (share <= NOISE) & (size >= size[unit])
        nodes += [(chosen, allowed & ~unit & ~idle), (chosen | unit, allowed)]
    return None if best is None else _choice(period, best, -np.inf)


def solve_exactly(period: PeriodSubproblem, tolerance: float) -> Choice | None:
    """The optimum with whole calls and free caps, as a MILP."""
    master, (second,) = period.master, period.master.second.values()
    program, choice, bound = master.program, None, -np.inf
    accuracy = {"mip_rel_gap": 0.0, "mip_abs_gap": tolerance, "mip_max_nodes": _MOST_NODES}
    program.set_options(presolve="on", **accuracy)
    for _ in range(_MOST_MILPS):
        master.kinks.release({})
        program.set_integrality(np.append(second.calls, master.kinks.columns), True)
        try:
            solution = program.solve()
        except SolverError:
            break  # The nodes ran out before there was a solution.
        if solution is None:
            raise verdict(master)
        bound = max(bound, solution.bound)
        choice = _choice(period, solution, bound)
        if not (master.refine(solution, tolerance) or period.challenge(solution, tolerance)):
            break
    return choice


def _choice(period: PeriodSubproblem, solution: Solution, bound: float) -> Choice:
    master, (second,) = period.master, period.master.second.values()
    standing = np.zeros(len(master.problem.model.reserve.bus), bool)
    standing[second.standing] = (solution.values[second.calls] > NOISE).any(axis=0)
    return Choice(bound, standing, master.position(solution))
