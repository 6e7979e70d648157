"""The ramp limits of a case, which hold with reserves deployed."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.data.case import Case


@dataclass(frozen=True)
class Ramps:
    """How far each unit may move into each period, in MW [unit, period]; infinite if freely."""

    up: Floats
    down: Floats


def ramp_limits(case: Case) -> Ramps:
    """A unit that starts or stops is not held by its ramps."""
    units = case.units
    was_on = np.nan_to_num(units.initial_output) != 0
    running = case.commitment & np.column_stack([was_on, case.commitment[:, :-1]])
    up, down = (
        np.where(running, case.period_hours * ramp[:, None], np.inf)
        for ramp in (units.ramp_up, units.ramp_down)
    )
    return Ramps(up, down)
