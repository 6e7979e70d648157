"""What every device has in common: it puts power in at buses, within limits and at a price."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints
from solver.audit.findings import Rule
from solver.data.case import Case
from solver.data.schedule import Plan, WorstDay


class Moves(NamedTuple):
    """What one period's re-dispatch may do: add `sign` times up to `size` MW at `bus`."""

    bus: Ints
    sign: Floats
    size: Floats
    price: Floats
    """Dollars for one MW over the period."""
    farm: Ints
    """The farm that the move curtails; -1 for another move."""
    start: Floats
    """MW that this farm has curtailed before the move."""
    unit: Ints
    """The quick-start unit that must be called for the move; -1 for another move."""
    least: Floats
    """MW that this unit gives once it is called."""
    fee: Floats
    """Dollars for calling it."""

    @staticmethod
    def at(bus: Ints, **columns: Any) -> "Moves":
        """One move at each bus. One value stands for all, and a column may be left out."""
        blank = {"farm": -1, "start": 0.0, "unit": -1, "least": 0.0, "fee": 0.0}
        return Moves(bus, **{name: np.full(len(bus), v) for name, v in (blank | columns).items()})

    def take(self, which: Ints | Bools) -> "Moves":
        return Moves._make(column[which] for column in self)


class Resource(ABC):
    """One table of the case under one plan. Arrays are [element, period], and costs are in $/h."""

    part: ClassVar[str]
    promise: ClassVar[str]
    """What its rules prove, for an operator."""
    real_time: ClassVar[tuple[str, ...]] = ()
    """Its series in a `WorstDay`."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self.case, self.plan, self.elements = case, plan, getattr(case, self.part)

    @abstractmethod
    def power(self, day: WorstDay | None) -> tuple[Ints, Floats]:
        """Buses, and the MW put in at each: as scheduled, or on this day."""

    @abstractmethod
    def rules(self) -> Iterator[Rule]:
        """The day-ahead limits, with the rows that link periods."""

    @abstractmethod
    def costs(self) -> Iterator[tuple[str, Floats]]:
        """The day-ahead costs, each under its name in `Costs`."""

    def moves(self, period: int) -> Iterator[Moves]:
        """What it can do in real time, whatever the farms give."""
        yield from ()

    def real_time_rules(self, day: WorstDay) -> Iterator[Rule]:
        yield from ()

    def real_time_costs(self, day: WorstDay) -> Iterator[tuple[str, Floats]]:
        yield from ()

    def column(self, attribute: str) -> NDArray[Any]:
        return self.case.by_period(self.part, attribute)

    def rule(self, equation: str, sentence: str, excess: Floats, unit: str = "MW") -> Rule:
        return Rule(equation, sentence, self.elements.names, excess, unit)


class Regulating(Resource):
    """A device that holds reserve, and moves within it in real time."""

    series: ClassVar[tuple[str, str, str]]
    """Its output, up reserve and down reserve in a `Plan`."""

    def __init__(self, case: Case, plan: Plan) -> None:
        super().__init__(case, plan)
        self.output, self.up, self.down = (getattr(plan, name) for name in self.series)
        self.top, self.bottom = self.output + self.up, self.output - self.down
        self.held = np.zeros(self.up.shape)
        """Up reserve that is kept for something else, and is never deployed for the band."""
        self.who = self.elements.noun + " {} "

    def power(self, day: WorstDay | None) -> tuple[Ints, Floats]:
        return self.elements.bus, self.output + (0 if day is None else self.regulation(day))

    def regulation(self, day: WorstDay) -> Floats:
        return np.asarray(getattr(day, self.real_time[0]))

    def rules(self) -> Iterator[Rule]:
        for way, reserve, held in (("up", self.up, self.held), ("down", self.down, 0.0)):
            name = f"{self.series[1 if way == 'up' else 2]}_limit"
            over = reserve + held - self.column(f"reserve_{way}_limit")
            yield self.rule(name, self.who + "holds a reserve {} below zero", -reserve)
            yield self.rule(name, self.who + f"is {{}} over its {way} reserve limit", over)

    def costs(self) -> Iterator[tuple[str, Floats]]:
        yield "reserve", self.column("reserve_up_cost") * (self.up + self.held)
        yield "reserve", self.column("reserve_down_cost") * self.down

    def moves(self, period: int) -> Iterator[Moves]:
        ways = (("up", 1.0, self.up), ("down", -1.0, self.down))
        for way, sign, reserve in ways if len(self.elements) else ():
            price = self.column(f"regulation_{way}_cost")[:, period] * self.case.period_hours
            yield Moves.at(self.elements.bus, sign=sign, size=reserve[:, period], price=price)

    def real_time_rules(self, day: WorstDay) -> Iterator[Rule]:
        beyond = np.maximum(self.regulation(day) - self.up, -self.regulation(day) - self.down)
        sentence = self.who + "moves {} beyond its reserve on the worst day"
        yield self.rule("regulation_limit", sentence, beyond)

    def real_time_costs(self, day: WorstDay) -> Iterator[tuple[str, Floats]]:
        for way, moved in (("up", self.regulation(day)), ("down", -self.regulation(day))):
            yield "regulation", self.column(f"regulation_{way}_cost") * np.maximum(moved, 0.0)
