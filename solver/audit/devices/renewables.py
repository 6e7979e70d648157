"""Renewable farms: their caps, what the balance counts on, and curtailment in real time."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.audit.devices.resource import Moves, Resource
from solver.audit.findings import Rule
from solver.data.schedule import WorstDay


class Renewables(Resource):
    part = "renewables"
    promise = "Each cap, and the renewable output that is counted on, is in its allowed range."
    real_time = ("curtailment",)

    def power(self, day: WorstDay | None) -> tuple[Ints, Floats]:
        power = self.plan.scheduled_renewables if day is None else day.renewables - day.curtailment
        return self.elements.bus, power

    def rules(self) -> Iterator[Rule]:
        farms, caps, scheduled = self.elements, self.plan.caps, self.plan.scheduled_renewables
        if self.case.curtail_below_forecast:
            lowest_cap, least, most = 0.0, 0.0, np.minimum(farms.forecast, caps)
        else:
            lowest_cap, least, most = farms.lower, farms.forecast, farms.forecast
        cap, counted = "the cap of {} is {} ", "the scheduled output of {} is {} "
        yield self.rule("cap_range", cap + "above the top of its band", caps - farms.upper)
        yield self.rule("cap_range", cap + "below the lowest cap allowed", lowest_cap - caps)
        yield self.rule("scheduled_renewables", counted + "too high", scheduled - most)
        yield self.rule("scheduled_renewables", counted + "too low", least - scheduled)

    def costs(self) -> Iterator[tuple[str, Floats]]:
        cut = self.elements.upper - self.plan.caps
        yield "planned_curtailment", self.column("planned_curtailment_cost") * cut**2
        yield "planned_curtailment", self.column("curtailment_price") * self._expected_cut()

    def _expected_cut(self) -> Floats:
        """Mean MW above the cap, with half of the outcomes spread evenly over each side."""
        farms, caps, mean = self.elements, self.plan.caps, np.zeros(self.plan.caps.shape)
        for low, high in ((farms.lower, farms.forecast), (farms.forecast, farms.upper)):
            first_cut = np.clip(caps, low, high)
            chance = np.divide(
                high - first_cut, high - low, out=1.0 * (caps < low), where=high > low
            )
            mean += chance * ((first_cut + high) / 2 - caps) / 2
        return mean

    def curtailments(self, period: int, spare: float) -> Moves:
        """Up to `spare` MW of each farm: a move for each chord of its parabola, or one if none."""
        most = self.plan.caps[:, period].clip(0.0, spare)
        curve = self.column("realtime_curtailment_cost")[:, period]
        step = np.where(curve > 0, self.case.curtailment_step, most + 1)
        counts = np.ceil(most / step).astype(np.intp)
        farm = np.repeat(np.arange(len(most)), counts)
        start = step[farm] * (np.arange(len(farm)) - (np.cumsum(counts) - counts)[farm])
        size = np.minimum(most[farm] - start, step[farm])
        price = self.column("realtime_curtailment_price")[farm, period]
        price = (price + curve[farm] * (2 * start + step[farm])) * self.case.period_hours
        bus = self.elements.bus[farm]
        return Moves.at(bus, sign=-1.0, size=size, price=price, farm=farm, start=start)

    def real_time_rules(self, day: WorstDay) -> Iterator[Rule]:
        outside = np.maximum(day.curtailment - day.renewables, -day.curtailment)
        sentence = "the real-time curtailment of {} is {} outside what it produces on the worst day"
        yield self.rule("curtailment_limit", sentence, outside)

    def real_time_costs(self, day: WorstDay) -> Iterator[tuple[str, Floats]]:
        curtailed, step = np.maximum(day.curtailment, 0.0), self.case.curtailment_step
        chord = curtailed**2 + curtailed % step * (step - curtailed % step)
        yield "realtime_curtailment", self.column("realtime_curtailment_cost") * chord
        yield "realtime_curtailment", self.column("realtime_curtailment_price") * curtailed
