"""What the screen, the terminal and the exports all say of a schedule, so that they agree."""

from solver.arrays import Floats
from solver.binding import BindingKind
from solver.data.case import Case
from solver.data.schedule import Schedule

BINDING_NAMES = {
    BindingKind.LINE: "Line",
    BindingKind.WORST_DAY_LINE: "Line, worst day only",
    BindingKind.RAMP_UP: "Ramp up",
    BindingKind.RAMP_DOWN: "Ramp down",
    BindingKind.RESERVE_UP: "Reserve up",
    BindingKind.RESERVE_DOWN: "Reserve down",
}


def planned_curtailment(case: Case, schedule: Schedule) -> Floats:
    """MW, [farm, period]: the top of the band less the cap."""
    return case.renewables.upper - schedule.plan.caps
