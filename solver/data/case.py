"""The input of a solve: one day on one grid, with every default filled in.

Time series are indexed [element, period]. A `bus` is a position in `Case.buses.names`. A limit
that does not exist is infinite. Make a changed copy with `dataclasses.replace`.

A column holds an element's usual value. `Case.by_period` gives it with the day's changes applied.
"""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from math import inf, nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, FrozenArrays, Ints
from solver.data.elements import Elements, optional


def _no_positions() -> Ints:
    return np.zeros(0, np.intp)


@dataclass(frozen=True, eq=False, kw_only=True)
class Buses(Elements):
    noun = "bus"

    titles: tuple[str, ...] = ()
    """A name for people to read, for each bus; empty when the case gives none."""
    coordinates: Floats | None = None
    """[bus, 2], for drawing; NaN where a bus has none."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines(Elements):
    noun = "line"

    from_bus: Ints
    to_bus: Ints
    reactance: Floats
    """Per unit."""
    limit: Floats
    """F, MW."""
    tap: Floats
    shift: Floats
    """Degrees."""
    emergency_limit: Floats = optional(nan)
    """MW after the loss of another line. NaN stands for `limit`, also where that changes."""
    contingency: Bools = optional(True)
    """Whether N-1 security studies this line's loss."""
    in_service: Bools = optional(True)


@dataclass(frozen=True, eq=False, kw_only=True)
class CostSteps(FrozenArrays):
    """Convex piecewise costs: above `start` MW, each MWh of `unit` costs `rise` dollars more."""

    unit: Ints = field(default_factory=_no_positions)
    start: Floats = field(default_factory=lambda: np.zeros(0))
    rise: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.unit)


@dataclass(frozen=True, eq=False, kw_only=True)
class Units(Elements):
    noun = "unit"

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
    must_run: Bools = optional(False)
    initial_hours: Floats = optional(inf)
    """How long the unit had been on, or off, before the first period."""
    startup_limit: Floats = optional(inf)
    """MW of output plus up reserve in its first period on."""
    shutdown_limit: Floats = optional(inf)
    """The same, in its last period on."""
    quick_start: Bools = optional(False)
    call_cost: Floats = optional(nan)
    """$ for each period in which it is called. NaN: see `Case.by_period`."""
    in_service: Bools = optional(True)
    zone: tuple[str, ...] = optional("")
    technology: tuple[str, ...] = optional("")
    owner: tuple[str, ...] = optional("")


@dataclass(frozen=True, eq=False, kw_only=True)
class Renewables(Elements):
    noun = "renewable"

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
    curtailment_price: Floats = optional(0.0)
    """$/MWh of the energy that a cap is expected to cut."""
    realtime_curtailment_price: Floats = optional(0.0)
    """$/MWh."""
    in_service: Bools = optional(True)
    """The case holds a band of zero for a farm while it is out of service."""
    zone: tuple[str, ...] = optional("")
    technology: tuple[str, ...] = optional("")
    owner: tuple[str, ...] = optional("")


@dataclass(frozen=True, eq=False, kw_only=True)
class Storage(Elements):
    noun = "store"

    bus: Ints = field(default_factory=_no_positions)
    charge_limit: Floats = optional(0.0)
    """MW."""
    discharge_limit: Floats = optional(0.0)
    energy: Floats = optional(0.0)
    """MWh: the most that it holds."""
    initial_energy: Floats = optional(0.0)
    min_energy: Floats = optional(0.0)
    final_energy: Floats = optional(nan)
    """MWh: the least that it ends the day with. NaN stands for the initial energy."""
    charge_efficiency: Floats = optional(100.0)
    """Percent, as in the workbook."""
    discharge_efficiency: Floats = optional(100.0)
    cost: Floats = optional(0.0)
    """$/MWh scheduled to discharge."""
    reserve_up_limit: Floats = optional(inf)
    reserve_down_limit: Floats = optional(inf)
    reserve_up_cost: Floats = optional(0.0)
    reserve_down_cost: Floats = optional(0.0)
    regulation_up_cost: Floats = optional(0.0)
    regulation_down_cost: Floats = optional(0.0)
    in_service: Bools = optional(True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Links(Elements):
    """Lossless DC lines. A flow is positive from `from_bus` to `to_bus`."""

    noun = "link"

    from_bus: Ints = field(default_factory=_no_positions)
    to_bus: Ints = field(default_factory=_no_positions)
    minimum: Floats = optional(0.0)
    """MW."""
    maximum: Floats = optional(0.0)
    cost: Floats = optional(0.0)
    """$/MWh of flow in either direction."""
    in_service: Bools = optional(True)


@dataclass(frozen=True, eq=False, kw_only=True)
class InterfaceLines(FrozenArrays):
    """`weight` times the flow on `line` counts towards `interface`. Both are positions."""

    interface: Ints = field(default_factory=_no_positions)
    line: Ints = field(default_factory=_no_positions)
    weight: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.line)


@dataclass(frozen=True, eq=False, kw_only=True)
class Interfaces(Elements):
    noun = "interface"

    minimum: Floats = optional(-inf)
    """MW."""
    maximum: Floats = optional(inf)
    in_service: Bools = optional(True)
    """While it is out of service, `Case.by_period` gives it no limits."""
    members: InterfaceLines = field(default_factory=InterfaceLines)


@dataclass(frozen=True, eq=False, kw_only=True)
class Requirements(Elements):
    """Contingency reserve that the units of a zone must hold."""

    noun = "requirement"

    zone: tuple[str, ...] = optional("")
    """Empty for the whole system."""
    minimum: Floats = optional(0.0)
    """MW."""
    in_service: Bools = optional(True)
    """While it is out of service, `Case.by_period` gives it a minimum of 0."""


@dataclass(frozen=True)
class Change:
    """Another value of one column, for one element and a run of periods."""

    part: str
    """One of `PARTS`, such as "units"."""
    name: str
    attribute: str
    """The column, such as "maximum"."""
    first: int
    last: int
    """Counted from 0. Both ends are included."""
    value: float
    """As the column holds it: infinite for no limit, and 1 or 0 for yes or no."""


@dataclass(frozen=True)
class Pin:
    """A decision that the operator has fixed."""

    series: str
    """One of `PINNED_PARTS`: the series of the plan, such as "caps"."""
    name: str
    first: int
    last: int
    """Counted from 0. Both ends are included."""
    value: float
    """MW."""


PARTS = ("buses", "lines", "units", "renewables", "storage", "links", "interfaces", "requirements")
"""The tables of elements that a case has."""

PINNED_PARTS = {
    **dict.fromkeys(("output", "reserve_up", "reserve_down", "contingency_reserve"), "units"),
    **dict.fromkeys(("caps", "scheduled_renewables"), "renewables"),
    **dict.fromkeys(("storage_output", "storage_reserve_up", "storage_reserve_down"), "storage"),
    "link_flows": "links",
}
"""Each series of a plan that is in MW, and the part whose elements are its rows."""

ALL_DAY = frozenset(
    {"bus", "from_bus", "to_bus", "reactance", "tap", "shift", "forecast", "lower", "upper"}
    | {"initial_output", "initial_hours", "min_up", "min_down", "initial_energy", "final_energy"}
)
"""The columns of numbers that no `Change` may name."""

BANDS = ("forecast", "lower", "upper")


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
    storage: Storage = field(default_factory=Storage)
    links: Links = field(default_factory=Links)
    interfaces: Interfaces = field(default_factory=Interfaces)
    requirements: Requirements = field(default_factory=Requirements)
    n1_security: bool = False
    changes: tuple[Change, ...] = ()
    """A later one wins over an earlier one."""
    pins: tuple[Pin, ...] = ()
    start: datetime | None = None
    """The clock time at which the first period begins, without a time zone."""
    time_zone: str = ""
    """An IANA name, such as Europe/Berlin. Empty for a clock that never changes."""
    remedies: tuple[str, ...] = ()
    """One sentence for each remedy that has been applied to the case."""

    def __post_init__(self) -> None:
        super().__post_init__()
        try:
            self._switch_off_what_is_out_of_service()
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            # The case is malformed, and `check_case` says how.
            self._by_period.clear()

    @property
    def periods(self) -> int:
        return int(self.demand.shape[1])

    def by_period(self, part: str, attribute: str) -> NDArray[Any]:
        """A column as [element, period], with the changes applied and no NaN left for a default."""
        if (part, attribute) not in self._by_period:
            values = self._with_defaults(part, attribute, self.changed(part, attribute))
            values.flags.writeable = False
            self._by_period[part, attribute] = values
        return self._by_period[part, attribute]

    def pinned(self, series: str) -> Floats:
        """The pins on a series of the plan, as [element, period]. NaN where there is none."""
        names = getattr(self, PINNED_PARTS[series]).names
        values = np.full((len(names), self.periods), nan)
        _overwrite(values, names, [pin for pin in self.pins if pin.series == series])
        return values

    @cached_property
    def _by_period(self) -> dict[tuple[str, str], NDArray[Any]]:
        return {}

    def changed(self, part: str, attribute: str) -> NDArray[Any]:
        """As `by_period`, but with each value as it was given."""
        elements = getattr(self, part)
        usual = getattr(elements, attribute)
        values = np.empty((len(elements), self.periods), bool if usual.dtype == bool else float)
        values[:] = usual if usual.ndim == 2 else usual[:, None]
        changes = [c for c in self.changes if c.attribute == attribute and c.part == part]
        _overwrite(values, elements.names, changes)
        return values

    def _with_defaults(self, part: str, attribute: str, values: NDArray[Any]) -> NDArray[Any]:
        match part, attribute:
            case "lines", "emergency_limit":
                return np.where(np.isnan(values), self.by_period(part, "limit"), values)
            case "storage", "final_energy":
                return np.where(np.isnan(values), self.by_period(part, "initial_energy"), values)
            case "units", "call_cost":
                periods_on = np.maximum(self.by_period(part, "min_up") / self.period_hours, 1)
                no_load = self.by_period(part, "no_load_cost") * self.period_hours
                usual = no_load + self.by_period(part, "start_cost") / periods_on
                # A fitted no-load cost can be negative, and no proof holds if a call earns money.
                return np.where(np.isnan(values), usual.clip(0), values)
            case "interfaces" | "requirements", "minimum" | "maximum":
                idle = 0 if part == "requirements" else inf if attribute == "maximum" else -inf
                return np.where(self.by_period(part, "in_service"), values, idle)
        return values

    def _switch_off_what_is_out_of_service(self) -> None:
        if not (available := self.by_period("units", "in_service")).all():
            commitment = self.commitment & available
            commitment.flags.writeable = False
            object.__setattr__(self, "commitment", commitment)
        if not (available := self.by_period("renewables", "in_service")).all():
            band = {name: getattr(self.renewables, name) * available for name in BANDS}
            object.__setattr__(self, "renewables", replace(self.renewables, **band))


def _overwrite(
    values: NDArray[Any], names: tuple[str, ...], spans: list[Change] | list[Pin]
) -> None:
    position = {name: k for k, name in enumerate(names)} if spans else {}
    for span in spans:
        values[position[span.name], span.first : span.last + 1] = span.value
