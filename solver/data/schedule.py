"""What a solve decides, and what follows from it. Series are in MW, indexed [element, period]."""

from dataclasses import dataclass

from solver.arrays import Bools, Floats, FrozenArrays


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(FrozenArrays):
    """The day-ahead decisions."""

    commitment: Bools
    output: Floats
    """p."""
    reserve_up: Floats
    """r⁺."""
    reserve_down: Floats
    """r⁻."""
    caps: Floats
    """ξ."""
    scheduled_renewables: Floats
    """The output that the day-ahead balance counts on."""


@dataclass(frozen=True, eq=False, kw_only=True)
class WorstDay(FrozenArrays):
    """The costliest day found in the uncertainty set, and its re-dispatch."""

    renewables: Floats
    """w: each farm's capped output, before real-time curtailment."""
    curtailment: Floats
    """ξ̂: each farm's real-time curtailment."""
    regulation: Floats
    """p⁺ − p⁻ for each unit."""
    flows: Floats


@dataclass(frozen=True, kw_only=True)
class Costs:
    """Dollars for the day. The first six add up to the total; the last two stand apart."""

    generation: float
    reserve: float
    planned_curtailment: float
    regulation: float
    """On the worst day found."""
    realtime_curtailment: float
    """On the worst day found."""
    margin: float
    """What the proof allows beyond the worst day found: 0 when that day is proven the worst."""
    no_load: float
    start: float

    @property
    def total(self) -> float:
        """The paper's objective: no day in the uncertainty set costs more."""
        day_ahead = self.generation + self.reserve + self.planned_curtailment
        return day_ahead + self.regulation + self.realtime_curtailment + self.margin


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule(FrozenArrays):
    """A robust plan with its costs, flows and worst day."""

    plan: Plan
    worst_day: WorstDay
    costs: Costs
    flows: Floats
    """As scheduled, positive from a line's From bus to its To bus."""
    prices: Floats | None = None
    """$/MWh, [bus, period]: the cost of one more MWh of demand. None if the method has none."""
