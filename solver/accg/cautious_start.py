"""A first schedule that is cheap to prove, however many farms are uncertain.

A farm that is capped at the bottom of its band gives the same output in every outcome. With all
but the widest few capped so, each period's vertices can be listed. Where no plan can do without
all those falls at once, the farms are capped at their forecast. That never costs feasibility, it
halves the set's dimensions, and a wide margin on the cost does the rest.
"""

import numpy as np

from solver.accg.descent import allowance, descend
from solver.accg.scenario_generation import Subproblem
from solver.program import Solution
from solver.subproblem.proof import FEW_FARMS

_MANY_FARMS = 20
"""In one period. With fewer, the full proof is quick enough that this start would only delay it."""
_ACCURACY = 2e-3
"""Of the cost. A proof may leave ten times this, and then has little but feasibility to show."""


def cautious_start(subproblem: Subproblem, relaxed: Solution) -> Solution | None:
    """None if the farms are few, or if no such plan lies near the relaxed one."""
    master = subproblem.master
    model, farms, program = master.problem.model, master.problem.case.renewables, master.program
    widths = farms.upper - farms.lower
    if (widths > 0).sum(axis=0).max() <= _MANY_FARMS:
        return None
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
