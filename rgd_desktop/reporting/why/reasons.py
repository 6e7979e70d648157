"""What must be worked out to explain a schedule. On a large grid, it takes seconds."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rgd_desktop.reporting.why.cap_causes import CapReason, cap_reasons
from solver.arrays import Bools
from solver.binding import Binding, binding_limits
from solver.data.case import Case
from solver.data.schedule import Schedule
from solver.model.model import Model
from solver.model.outages import splitting


@dataclass(frozen=True, eq=False)
class Reasons:
    model: Model
    schedule: Schedule
    limits: list[Binding]
    caps: dict[tuple[int, int], CapReason]
    """By farm and period, for each cap that is below the top of its band."""
    splitting: Bools
    """[line, period]: whether the line's loss would split the grid."""

    @property
    def case(self) -> Case:
        return self.model.case

    def cap_sentence(self, farm: int, period: int) -> str:
        reason = self.caps.get((farm, period))
        return "No limit: the cap is at the top of the band." if reason is None else reason.sentence


@lru_cache(maxsize=1)
def reasons_for(case: Case, schedule: Schedule) -> Reasons:
    model, splits = _grid_of(case)
    limits = binding_limits(model, schedule)
    return Reasons(model, schedule, limits, cap_reasons(model, schedule, limits), splits)


@lru_cache(maxsize=1)
def _grid_of(case: Case) -> tuple[Model, Bools]:
    """Shared by the schedules that one solve finds, one after another."""
    model = Model(case)
    grids = model.network.topologies
    splits = {grid: splitting(grid) for grid in set(grids)}
    return model, np.array([splits[grid] for grid in grids]).T
