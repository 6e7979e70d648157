"""Generating units, under the case's commitment."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.audit.devices.resource import Regulating
from solver.audit.findings import Rule
from solver.data.case import Case
from solver.data.schedule import Plan


class Units(Regulating):
    part = "units"
    promise = "Each unit keeps its output, reserve, ramp, start-up and shut-down limits."
    series = ("output", "reserve_up", "reserve_down")
    real_time = ("regulation",)

    def __init__(self, case: Case, plan: Plan) -> None:
        super().__init__(case, plan)
        self.held = plan.contingency_reserve
        self.on, initial = case.commitment, case.units.initial_output
        # A unit whose initial output is unknown is taken to have been as it is in the first period.
        initially = np.where(np.isnan(initial), self.on[:, 0], initial != 0)
        self.was_on = np.column_stack([initially, self.on[:, :-1]])

    def rules(self) -> Iterator[Rule]:
        changed = 1.0 * (self.plan.commitment != self.on)
        yield self.rule("commitment", "the commitment of unit {} differs from the case", changed)
        above = self.top + self.held - np.where(self.on, self.column("maximum"), 0.0)
        below = np.where(self.on, self.column("minimum"), 0.0) - self.bottom
        unit = "unit {} with its "
        yield self.rule("unit_maximum", unit + "up reserve is {} above its maximum", above)
        yield self.rule("unit_minimum", unit + "down reserve is {} below its minimum", below)
        yield from super().rules()
        yield from self._ramps()
        yield from self._starts_and_stops()
        yield from self._requirements()

    def _starts_and_stops(self) -> Iterator[Rule]:
        stays = np.column_stack([self.on[:, 1:], self.on[:, -1]])
        for limit, title, was_or_stays in (
            ("startup_limit", "start-up", self.was_on),
            ("shutdown_limit", "shut-down", stays),
        ):
            excess = np.where(self.on & ~was_or_stays, self.top - self.column(limit), 0.0)
            sentence = f"unit {{}} with its up reserve is {{}} over its {title} limit"
            yield self.rule(limit, sentence, excess)

    def _requirements(self) -> Iterator[Rule]:
        needs, zones = self.case.requirements, np.array(self.case.units.zone, str)
        outside = np.where(self.on, -self.held, np.abs(self.held))
        sentence = "the contingency reserve of unit {} is {} outside what it can hold"
        yield self.rule("reserve_requirement", sentence, outside)
        held = [self.held[(zones == zone) | (zone == "")].sum(axis=0) for zone in needs.zone]
        least = self.case.by_period("requirements", "minimum")
        short = least - np.reshape(held, least.shape)
        yield Rule("reserve_requirement", "requirement {} is {} short", needs.names, short)

    def _ramps(self) -> Iterator[Rule]:
        initial = self.case.units.initial_output
        rise = self.top - np.column_stack([initial, self.bottom[:, :-1]])
        fall = np.column_stack([initial, self.top[:, :-1]]) - self.bottom
        linked = self.was_on & self.on & ~np.isnan(rise)
        for way, move in (("up", rise), ("down", fall)):
            excess = move - self.column(f"ramp_{way}") * self.case.period_hours
            sentence = f"unit {{}} is {{}} over its ramp {way} limit with reserves deployed"
            yield self.rule(f"ramp_{way}", sentence, np.where(linked, excess, 0.0))

    def costs(self) -> Iterator[tuple[str, Floats]]:
        steps, output = self.case.units.cost_steps, self.output * self.on
        beyond = np.maximum(output[steps.unit] - steps.start[:, None], 0) * self.on[steps.unit]
        yield "generation", (self.column("cost") + self.column("quadratic_cost") * output) * output
        yield "generation", steps.rise[:, None] * beyond
        yield "no_load", self.column("no_load_cost") * self.on
        yield "start", self.column("start_cost") * (self.on & ~self.was_on) / self.case.period_hours
        yield from super().costs()
