"""Contingency reserve, which units that are on hold beside the up reserve for the band."""

import numpy as np

from solver.arrays import Floats
from solver.model.expression import Expression
from solver.model.statement import Resource, Statement


def contingency_reserve(model: Statement, room: Floats) -> Expression:
    """State the requirements, and return the MW that each unit holds, which are at most `room`."""
    case, requirements = model.case, Resource(model, "requirements")
    zones = np.array(case.requirements.zone, str)[:, None]
    members = (zones == np.array(case.units.zone, str)) | (zones == "")
    asked = members.T @ (requirements["minimum"] > 0) | (case.pinned("contingency_reserve") > 0)
    if not (len(zones) or asked.any()):
        return Expression.of(0 * room)
    held = Resource(model, "units").decision("contingency_reserve", 0, room * asked)
    requirements.at_most("reserve_requirement", -1 * held.sums(members), -requirements["minimum"])
    return held
