"""Generating units, under the case's commitment."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats
from solver.audit.devices.resource import Moves, Regulating
from solver.audit.findings import Rule, breaches, mw_tolerance
from solver.data.case import Case
from solver.data.schedule import Call, Plan, WorstDay

# Hours: the rounding of a sum of periods, such as three thirds of an hour.
_SAME_HOURS = 1e-6


class Units(Regulating):
    part = "units"
    promise = "Each unit keeps its output, reserve, ramp, start-up and shut-down limits."
    series = ("output", "reserve_up", "reserve_down")
    real_time = ("regulation", "calls")

    def __init__(self, case: Case, plan: Plan) -> None:
        super().__init__(case, plan)
        self.held = plan.contingency_reserve
        self.on, initial = case.commitment, case.units.initial_output
        # A unit whose initial output is unknown is taken to have been as it is in the first period.
        initially = np.where(np.isnan(initial), self.on[:, 0], initial != 0)
        self.was_on = np.column_stack([initially, self.on[:, :-1]])
        self.hours = self._hours_in_state()
        rested = (
            np.where(self.was_on, 0.0, self.hours) >= case.units.min_down[:, None] - _SAME_HOURS
        )
        self.standby = ~self.on & rested & self.column("quick_start") & self.column("in_service")

    def _hours_in_state(self) -> Floats:
        """How long each unit has been on, or off, when each period begins."""
        hours = np.empty(self.on.shape)
        hours[:, 0] = self.case.units.initial_hours
        for t in range(1, self.case.periods):
            stayed = self.on[:, t - 1] == self.was_on[:, t - 1]
            hours[:, t] = np.where(stayed, hours[:, t - 1], 0.0) + self.case.period_hours
        return hours

    def rules(self) -> Iterator[Rule]:
        changed = 1.0 * (self.plan.commitment != self.on)
        yield self.rule("commitment", "the commitment of unit {} differs from the case", changed)
        above = self.top + self.held - np.where(self.on | self.standby, self.column("maximum"), 0.0)
        below = np.where(self.on, self.column("minimum"), 0.0) - self.bottom
        unit = "unit {} with its "
        yield self.rule("unit_maximum", unit + "up reserve is {} above its maximum", above)
        yield self.rule("unit_minimum", unit + "down reserve is {} below its minimum", below)
        running = self.standby * (np.abs(self.output) + self.down)
        yield self.rule("standing_reserve", "unit {} is off, but is scheduled for {}", running)
        yield from super().rules()
        yield from self._ramps()
        yield from self._starts_and_stops()
        yield from self._requirements()

    def commitment_rules(self) -> Iterator[Rule]:
        """What a commitment must keep if it is not the case's own. An outage overrules them."""
        units, live = self.case.units, self.column("in_service")
        must = self.column("must_run") & live
        yield self.rule("must_run", "unit {} must run, but is off", 1.0 * (must & ~self.on))
        stops, starts = self.was_on & ~self.on & live, self.on & ~self.was_on & ~must
        starts[:, 1:] &= live[:, :-1]
        early = stops * np.maximum(units.min_up[:, None] - self.hours, 0.0)
        yield self.rule("min_up", "unit {} stops {} before its Min up has passed", early, "h")
        early = starts * np.maximum(units.min_down[:, None] - self.hours, 0.0)
        yield self.rule("min_down", "unit {} starts {} before its Min down has passed", early, "h")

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

    def moves(self, period: int) -> Iterator[Moves]:
        if not self._needs_a_call[:, period].any():
            yield from super().moves(period)
            return
        up, down = super().moves(period)
        least, fee = (self.column(name)[:, period] for name in ("minimum", "call_cost"))
        unit = np.where(self._needs_a_call[:, period], np.arange(len(least)), -1)
        least, fee = (np.where(unit >= 0, value, 0.0) for value in (least.clip(0.0), fee))
        up = up._replace(unit=unit, least=np.minimum(least, up.size), fee=fee)
        # Reserve that is less than the unit's minimum can never be used.
        yield up.take(up.size >= least - mw_tolerance(self.case))
        yield down

    def call_order_faults(self, orders: Sequence[Sequence[Call]]) -> Iterator[str]:
        if len(orders) not in (0, self.case.periods):
            yield f"Calls are listed for {len(orders)} periods, not for {self.case.periods}."
            return
        listed = np.zeros(self.on.shape, bool)
        for t, calls in enumerate(orders):
            if not (np.diff([-np.inf, *(call.shortfall for call in calls)]) >= 0).all():
                yield f"In period {t + 1}, the calls are not in the order of their shortfalls."
            listed[[unit for call in calls for unit in call.units], t] = True
        unable = np.where(self.standby, self.column("minimum") - self.up, np.inf)
        sentence = "unit {} is listed to be called, but does not stand by with enough reserve"
        rule = self.rule("quick_start_call", sentence, np.where(listed, unable, 0.0))
        yield from breaches([rule], mw_tolerance(self.case))

    @cached_property
    def _needs_a_call(self) -> Bools:
        return self.standby & ((self.column("minimum") > 0) | (self.column("call_cost") > 0))

    def real_time_rules(self, day: WorstDay) -> Iterator[Rule]:
        yield from super().real_time_rules(day)
        short = day.calls * (self.column("minimum") - day.regulation)
        uncalled = (self._needs_a_call & ~day.calls) * day.regulation
        for sentence, excess in (
            (
                "is called on the worst day, but is not standing by",
                1.0 * (day.calls > self.standby),
            ),
            ("is called on the worst day, and is {} below its minimum", short),
            ("gives {} on the worst day without being called", uncalled),
        ):
            yield self.rule("quick_start_call", self.who + sentence, excess)

    def real_time_costs(self, day: WorstDay) -> Iterator[tuple[str, Floats]]:
        yield from super().real_time_costs(day)
        yield "calls", self.column("call_cost") * day.calls / self.case.period_hours
