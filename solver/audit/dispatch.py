"""A plan on its grid: the sum of what its devices put in, must keep and cost."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.audit.devices import DEVICES
from solver.audit.findings import Rule, breaches, mw_tolerance
from solver.audit.monitored_flows import MonitoredFlows
from solver.control import Clock
from solver.data.case import PINNED_PARTS, Case
from solver.data.schedule import Plan, WorstDay


class Dispatch:
    """Each method is about the day ahead, or about real time if it is given a day."""

    def __init__(self, case: Case, plan: Plan, monitored: MonitoredFlows, clock: Clock) -> None:
        self.case, self.plan, self.monitored, self.clock = case, plan, monitored, clock
        self.devices = [device(case, plan) for device in DEVICES]

    def injection(self, day: WorstDay | None = None) -> Floats:
        """[bus, period]: what the devices put in, less demand."""
        total = -1.0 * self.case.demand
        for device in self.devices:
            np.add.at(total, *device.power(day))
        return total

    def faults(self, shown_flows: Floats | None, day: WorstDay | None = None) -> Iterator[str]:
        return breaches(self._rules(shown_flows, day), mw_tolerance(self.case))

    def _rules(self, shown_flows: Floats | None, day: WorstDay | None) -> Iterator[Rule]:
        for device in self.devices:
            yield from device.rules() if day is None else device.real_time_rules(day)
        if day is None:
            yield from self._pins()
        when = "as scheduled" if day is None else "on the worst day"
        yield from self.monitored.rules(self.injection(day), shown_flows, when, self.clock)

    def _pins(self) -> Iterator[Rule]:
        for series in dict.fromkeys(pin.series for pin in self.case.pins):
            off = np.nan_to_num(np.abs(getattr(self.plan, series) - self.case.pinned(series)))
            sentence = f"{{}} is {{}} away from its pin in {series.replace('_', ' ').capitalize()}"
            names = getattr(self.case, PINNED_PARTS[series]).names
            yield Rule(f"pin_{series}", sentence, names, off)

    def costs(self, day: WorstDay | None = None) -> dict[str, float]:
        """Dollars for the day, by their names in `Costs`."""
        total: dict[str, float] = {}
        for device in self.devices:
            for part, hourly in device.costs() if day is None else device.real_time_costs(day):
                total[part] = total.get(part, 0.0) + float(hourly.sum()) * self.case.period_hours
        return total

    def day_ahead_cost(self) -> float:
        return sum(cost for part, cost in self.costs().items() if part not in ("no_load", "start"))
