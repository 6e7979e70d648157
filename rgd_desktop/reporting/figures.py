"""What the screen, the terminal and the exports all say of a schedule, so that they agree."""

import numpy as np

from rgd_desktop.reporting.timetable import Timetable
from solver.arrays import Bools, Floats, Ints
from solver.data.case import Case
from solver.data.result import Result
from solver.data.schedule import Costs, Schedule
from solver.model.devices.renewables import expected_loss
from solver.words import counted

CAPS_MAY_MOVE = "The caps are not settled: a longer solve may move them, at much the same cost."


def planned_curtailment(case: Case, schedule: Schedule) -> Floats:
    """MW, [farm, period]: the top of the band less the cap."""
    return case.renewables.upper - schedule.plan.caps


def cap_decimals(case: Case) -> Ints:
    """[farm]: caps are told to 0.1 MW, but to the kilowatt where the band stays under 10 MW."""
    return np.where(case.renewables.upper.max(axis=1) < 10, 3, 1)


def is_capped(case: Case, schedule: Schedule) -> Bools:
    """[farm, period]. A cut that would be printed as nothing is no limit to tell an owner of."""
    return planned_curtailment(case, schedule) >= 0.5 / 10 ** cap_decimals(case)[:, None]


def expected_curtailment(case: Case, schedule: Schedule) -> Floats:
    """MW, [farm, period]: what the cap cuts on average.

    Half of the outcomes are spread evenly from Lower to Forecast, and half from there to Upper.
    """
    return expected_loss(case, schedule.plan.caps)


def expected_available(case: Case) -> Floats:
    """MW, [farm, period]: the mean of those same outcomes, with no cap."""
    farms = case.renewables
    return (farms.lower + 2 * farms.forecast + farms.upper) / 4


def expected_share(case: Case, schedule: Schedule) -> float:
    """The day's expected curtailment as a fraction of the energy available."""
    available = expected_available(case).sum()
    return float(expected_curtailment(case, schedule).sum() / available) if available > 0 else 0.0


def stored_energy(case: Case, output: Floats) -> Floats:
    """MWh, [store, period]: what each store holds at the period's end, at this net output."""
    charging = case.by_period("storage", "charge_efficiency") / 100
    discharging = case.by_period("storage", "discharge_efficiency") / 100
    drain = np.where(output > 0, output / discharging, output * charging) * case.period_hours
    return case.storage.initial_energy[:, None] - drain.cumsum(axis=1)


def interface_flows(case: Case, flows: Floats) -> Floats:
    """MW, [interface, period], from the lines' flows [line, period]."""
    members, across = case.interfaces.members, np.zeros((len(case.interfaces), flows.shape[1]))
    np.add.at(across, members.interface, members.weight[:, None] * flows[members.line])
    return across


def full_cost(costs: Costs) -> float:
    """Dollars: the total cost with the starts and no-load, which the commitment alone sets."""
    return costs.total + costs.no_load + costs.start


def cautions(result: Result, case: Case | None = None) -> list[str]:
    """What must be said wherever a result is shown, one sentence each."""
    said = [f"Remedy applied: {remedy}" for remedy in result.remedies]
    if result.schedule is not None:
        said += _pins(case) if case is not None else []
        said += [CAPS_MAY_MOVE] * (result.caps_settled is False)
    return said


def _pins(case: Case) -> list[str]:
    """A re-plan pins every unit's output in the periods that have passed."""
    past = int(np.cumprod(~np.isnan(case.pinned("output")).any(axis=0)).sum())
    day, later = Timetable.of(case), sum(pin.last >= past for pin in case.pins)
    until = day.clock(past, ending=True) or f"the end of period {past}"
    said = [f"Every unit's output is fixed until {until}."] * (past > 0)
    pinned = f"The case has {counted(later, 'pin')}: the cost and the gap hold only with "
    return said + [pinned + ("it." if later == 1 else "them.")] * (later > 0)
