"""The input of a solve: one day on one grid, in service, with every default filled in.

Time series are indexed [element, period]. A `bus` is a position in `Case.buses.names`. A limit
that does not exist is infinite. Make a changed copy with `dataclasses.replace`.
"""

from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Bools, Floats, FrozenArrays, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Buses(FrozenArrays):
    names: tuple[str, ...]
    titles: tuple[str, ...] = ()
    """A name for people to read, for each bus; empty when the case gives none."""
    coordinates: Floats | None = None
    """[bus, 2], for drawing; NaN where a bus has none."""

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines(FrozenArrays):
    names: tuple[str, ...]
    from_bus: Ints
    to_bus: Ints
    reactance: Floats
    """Per unit."""
    limit: Floats
    """F, MW."""
    tap: Floats
    shift: Floats
    """Degrees."""

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False, kw_only=True)
class CostSteps(FrozenArrays):
    """Convex piecewise costs: above `start` MW, each MWh of `unit` costs `rise` dollars more."""

    unit: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    start: Floats = field(default_factory=lambda: np.zeros(0))
    rise: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.unit)


@dataclass(frozen=True, eq=False, kw_only=True)
class Units(FrozenArrays):
    names: tuple[str, ...]
    bus: Ints
    minimum: Floats
    """Pˡ, MW."""
    maximum: Floats
    """Pᵘ, MW."""
    cost: Floats
    """α, $/MWh."""
    quadratic_cost: Floats
    """$/MW²h."""
    ramp_up: Floats
    """MW/h, between two periods in both of which the unit is on."""
    ramp_down: Floats
    reserve_up_limit: Floats
    """R⁺, MW."""
    reserve_down_limit: Floats
    reserve_up_cost: Floats
    """β⁺, $/MWh."""
    reserve_down_cost: Floats
    regulation_up_cost: Floats
    """d⁺, $/MWh."""
    regulation_down_cost: Floats
    initial_output: Floats
    """MW before the first period: NaN when unknown, 0 when the unit was off."""
    no_load_cost: Floats
    """$/h."""
    start_cost: Floats
    """$."""
    min_up: Floats
    """Hours."""
    min_down: Floats
    cost_steps: CostSteps = field(default_factory=CostSteps)

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False, kw_only=True)
class Renewables(FrozenArrays):
    names: tuple[str, ...]
    bus: Ints
    planned_curtailment_cost: Floats
    """γ, $/MW²h."""
    realtime_curtailment_cost: Floats
    """γ̂, $/MW²h."""
    capacity: Floats
    """MW."""
    forecast: Floats
    """Wᵉ, MW, [farm, period]."""
    lower: Floats
    """Wˡ, MW, [farm, period]."""
    upper: Floats
    """Wᵘ, MW, [farm, period]."""

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False, kw_only=True)
class Case(FrozenArrays):
    buses: Buses
    lines: Lines
    units: Units
    renewables: Renewables
    demand: Floats
    """MW, [bus, period]."""
    commitment: Bools
    """u, [unit, period]."""
    spatial_budget: float
    """Γ_S: how many whole bands the farms may deviate by, together, in one period."""
    temporal_budget: float
    """Γ_T: how many whole bands one farm may deviate by, over the day."""
    period_hours: float = 1.0
    curtailment_step: float = 10.0
    """MW: real-time curtailment costs the chord of the parabola between multiples of this."""
    curtail_below_forecast: bool = False
    base_power: float = 100.0
    """MVA."""
    name: str = ""
    source: str = ""

    @property
    def periods(self) -> int:
        return int(self.demand.shape[1])
