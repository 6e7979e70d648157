"""From units that are partly on to a commitment, one unit at a time."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.commitment.covering_model import RobustModel
from solver.commitment.objective import OperatingCost
from solver.program import Solution

WHOLE = 1e-6
_THRESHOLDS = (0.5, WHOLE, 1 - WHOLE)


def round_unit(model: RobustModel, unit: int, share: Floats, threshold: float) -> Bools:
    """On above the threshold, and wherever else the unit's minimum times then demand it."""
    on, initial = share > threshold, model.case.units.initial_output[unit]
    up, down = model.min_up[unit], model.min_down[unit]
    was_on = on[0] if np.isnan(initial) else initial != 0
    for period in range(len(on)):
        if on[period] and not was_on:
            on[period : period + up] = True
        elif was_on and on[period : period + down].any():
            on[period] = True
        was_on = on[period]
    return on


def round_up(model: RobustModel, share: Floats) -> Bools:
    rows = [round_unit(model, unit, row, WHOLE) for unit, row in enumerate(share)]
    return np.array(rows, bool).reshape(share.shape)


def dive(
    model: RobustModel,
    cost: OperatingCost | None,
    kept_on: Bools,
    relaxed: Solution,
    tolerance: float,
) -> Bools | None:
    """Fix the largest undecided unit at its cheapest rounding, let the others adapt, and repeat.

    `relaxed` is the optimum with `kept_on` on. A rounding that costs no more than `tolerance` is
    taken without trying the others. None at a dead end. The result is not yet proven to cover the
    band.
    """
    lowest, highest = kept_on.copy(), np.ones_like(kept_on)
    values, reached = relaxed.values, relaxed.objective
    while True:
        share = values[model.units.on]
        undecided = np.flatnonzero((np.minimum(share, 1 - share) > WHOLE).any(axis=1))
        if not undecided.size:
            return share > 0.5
        size = np.abs(model.case.units.maximum) * share.sum(axis=1)
        unit = undecided[np.argmax(size[undecided])]
        roundings = (round_unit(model, unit, share[unit], level) for level in _THRESHOLDS)
        tried = []
        for on in {on.tobytes(): on for on in roundings}.values():
            lowest[unit] = highest[unit] = on
            model.hold(lowest, highest)
            if (solution := model.program.solve()) is not None:
                hidden = cost.shortfall(solution.values) if cost else 0.0
                tried.append((solution.objective + hidden, on, solution.values))
                if tried[-1][0] <= reached + tolerance:
                    break
        if not tried:
            return None
        reached, lowest[unit], values = min(tried, key=lambda trial: trial[0])
        highest[unit] = lowest[unit]
        model.watch_lines(values)
        if cost:
            cost.refine(values, tolerance)
