"""A schedule that is cheap to prove, for when the proof of the first plan turns out to be hard.

A farm that is capped at the bottom of its band gives the same output in every outcome. With all
but the widest few capped so, each period's vertices can be listed. Where no plan can do without
all those falls at once, the farms are capped at their forecast. That never costs feasibility, it
halves the set's dimensions, and a wide margin on the cost does the rest.
"""

import numpy as np

from solver.accg.descent import allowance, descend
from solver.accg.scenario_generation import Subproblem
from solver.data.case import Case
from solver.model.uncertainty import most_uncertain_farms
from solver.program import Solution
from solver.subproblem.proof import FEW_FARMS

_LISTABLE_FARMS = 8
"""In one period. With fewer, every vertex can be listed, so no proof takes long."""
_TOO_MANY_FARMS = 200
"""With more, each step is so slow that the first plan's proof is not worth waiting for."""
_STEPS = 500
"""For a period: twice what a real day with 29 uncertain farms takes, audit included."""
_ACCURACY = 2e-3
"""Of the cost. A proof may leave ten times this, and then has little but feasibility to show."""


def steps_before_caution(case: Case) -> float:
    uncertain = most_uncertain_farms(case)
    if uncertain <= _LISTABLE_FARMS:
        return np.inf
    return _STEPS * case.periods if uncertain <= _TOO_MANY_FARMS else 0


def cautious_start(subproblem: Subproblem, relaxed: Solution) -> Solution | None:
    """None if no such plan lies near the relaxed one."""
    master = subproblem.master
    model, farms, program = master.problem.model, master.problem.case.renewables, master.program
    widths = farms.upper - farms.lower
    rank = np.argsort(np.argsort(-widths, axis=0, kind="stable"), axis=0)
    for highest in (farms.lower, farms.forecast):
        held = (widths > 0) & (rank >= FEW_FARMS) & (model.series["caps"][1] <= highest)
        above, below = (model.variables[side][held] for side in ("cap_above", "cap_below"))
        least = np.minimum((farms.forecast - highest)[held], model.upper[below])
        program.set_column_bounds(master.day.column_of[above], 0, 0)
        program.set_column_bounds(master.day.column_of[below], least, model.upper[below])
        position = master.position(relaxed)
        caps = position[: len(farms)]
        caps[held] = np.minimum(caps, highest)[held]
        found = descend(subproblem, position, allowance(master, _ACCURACY, relaxed))
        both = np.append(above, below)
        program.set_column_bounds(master.day.column_of[both], model.lower[both], model.upper[both])
        if found:
            return found
    return None
