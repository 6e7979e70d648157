"""The terms in which a device states its part of the day-ahead stage."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints
from solver.data.case import Case
from solver.data.schedule import Plan
from solver.model.expression import Expression
from solver.model.tangent_cuts import Curve


class Family(NamedTuple):
    """One named equation, `left <= right` or `left == right`, for a table's elements."""

    part: str
    left: Expression
    right: Expression
    equal: bool
    stated: Bools
    rows: Ints
    """[element, period], numbered through all the families."""


class Reserve(NamedTuple):
    """Room that is held a day ahead, for a device to move in real time."""

    name: str
    """Of its variable."""
    series: str
    regulation: str
    """The series of a `WorstDay` that shows the move."""
    bus: Ints
    sign: Floats
    price: Floats
    """$ for each MW moved."""
    variables: Ints
    output: Ints
    """The variables of the output that it moves from."""
    room: Ints
    """The rows that keep output and reserve within the device's range."""
    standing: Bools
    least: Floats
    fee: Floats
    """Where it is standing reserve, it must be called for this fee, and then gives this least."""


class Switch(NamedTuple):
    """A binary that chooses between `part <= 0` and `part <= of`. Either choice is safe."""

    binary: Ints
    part: Expression
    of: Expression
    rows: tuple[Ints, Ints]


class Statement:
    """Variables, rows and costs, each [element, period].

    With `commit`, on and off are decisions, and rows hold every limit, so that any can be eased.
    Without `use_caps`, caps stay at the top of the band.
    """

    def __init__(self, case: Case, commit: bool, use_caps: bool) -> None:
        self.case, self.commit, self.use_caps = case, commit, use_caps
        self.lower = self.upper = np.zeros(0)
        self.variables: dict[str, Ints] = {}
        self.definitions: dict[str, Callable[[Plan, Floats], Any]] = {}
        """Each variable's value, from a plan and the values of the variables before it."""
        self.series: dict[str, tuple[Expression, Floats, Floats]] = {}
        """Each series of a plan, with its least and greatest values."""
        self.families: dict[str, Family] = {}
        self.costs: list[tuple[str, Expression]] = []
        """Dollars, each under its name in `Costs`."""
        self.curves: list[tuple[str, Ints, Curve, Expression]] = []
        """Curved costs: the name, the variables, the curve, and whether the element is on."""
        self.injections: list[tuple[str, Ints, float]] = []
        """Each series that puts power in, with its buses and its sign."""
        self.reserves: list[Reserve] = []
        self.switches: list[Switch] = []

    def values(self, plan: Plan) -> Floats:
        """The value of every variable under a plan for the whole day."""
        values = np.zeros(len(self.lower))
        for name, definition in self.definitions.items():
            values[self.variables[name]] = definition(plan, values)
        return values

    def range(self, expression: Expression) -> tuple[Floats, Floats]:
        """The least and the most that the variables' bounds allow."""
        ends = expression.factors * [b[expression.variables] for b in (self.lower, self.upper)]
        constant = expression.constant
        return constant + ends.min(axis=0).sum(axis=0), constant + ends.max(axis=0).sum(axis=0)


@dataclass(frozen=True)
class Resource:
    """One table of the case, as it adds itself to a statement."""

    model: Statement
    part: str

    def __getitem__(self, attribute: str) -> NDArray[Any]:
        return self.model.case.by_period(self.part, attribute)

    def variable(
        self, name: str, lower: Any, upper: Any, definition: Callable[[Plan, Floats], Any]
    ) -> Expression:
        model = self.model
        lower, upper = np.broadcast_arrays(lower, upper)
        numbers = len(model.lower) + np.arange(lower.size).reshape(lower.shape)
        model.lower, model.upper = np.append(model.lower, lower), np.append(model.upper, upper)
        model.variables[name], model.definitions[name] = numbers, definition
        return Expression(np.zeros(lower.shape), np.ones((1, *lower.shape)), numbers[None])

    def decision(self, series: str, lower: Any, upper: Any) -> Expression:
        """A variable that is a series of the plan."""
        variable = self.variable(series, lower, upper, lambda plan, _: getattr(plan, series))
        self.model.series[series] = variable, *self.model.range(variable)
        return variable

    def positive_part(self, name: str, of: Expression) -> Expression:
        """At least `of` and at least zero: exact wherever less of it is better."""
        most = np.maximum(self.model.range(of)[1], 0)
        part = self.variable(name, 0, most, lambda _, values: np.maximum(of.value(values), 0))
        self.at_most(name, of, part)
        return part

    def up_to_positive_part(
        self, name: str, of: Expression, least: Floats, most: Floats
    ) -> Expression:
        """At most the greater of `of` and zero: exact wherever more of it is better.

        That is not convex, so it takes a switch. `of` lies between `least` <= 0 and `most` >= 0.
        """
        part = self.variable(name, least, most, lambda _, values: of.value(values).clip(0))
        positive = self.variable(
            f"{name}_switch", least == 0, (least == 0) | (most > 0), lambda _, v: of.value(v) > 0
        )
        rows = (
            self.at_most(f"{name}_if_positive", part, of + least * (positive - 1)),
            self.at_most(f"{name}_if_negative", part, most * positive),
        )
        self.model.switches.append(Switch(positive.variables[0], part, of, rows))
        return part

    def running_total(self, name: str, initial: Floats, change: Expression) -> Expression:
        """`initial` plus the changes up to each period's end. Its rows link the periods."""
        least, most = (initial[:, None] + end.cumsum(axis=1) for end in self.model.range(change))
        total = self.variable(
            name, least - 1, most + 1, lambda _, v: initial[:, None] + change.value(v).cumsum(1)
        )
        self.at_most(name, total, total.earlier(initial) + change, equal=True)
        return total

    def at_most(
        self, name: str, left: Expression, right: Any, where: Any = True, equal: bool = False
    ) -> Ints:
        """State an equation. It is left out wherever its limit is not finite."""
        if not isinstance(right, Expression):
            right = Expression.of(np.broadcast_to(right, left.constant.shape))
        stated = np.isfinite(right.constant) & np.isfinite(right.factors).all(axis=0) & where
        first = sum(family.rows.size for family in self.model.families.values())
        rows = first + np.arange(stated.size).reshape(stated.shape)
        self.model.families[name] = Family(self.part, left, right, equal, stated, rows)
        return rows

    def cost(self, name: str, hourly: Expression) -> None:
        self.model.costs.append((name, hourly * self.model.case.period_hours))

    def reserves(
        self,
        prefix: str,
        output: Expression,
        most: tuple[str, Any],
        least: tuple[str, Any],
        on: Any = 1.0,
        held: Any = 0.0,
    ) -> tuple[Expression, Expression]:
        """State up and down reserve, and return the output with each of them deployed.

        `most` and `least` are the names and the limits of the equations that bound those two.
        `held` is up reserve that is kept for something else. `prefix` begins the series' names.
        """
        model, deployed = self.model, []
        bus = getattr(model.case, self.part).bus
        lowest, highest = model.range(output)
        span = highest - lowest
        for way, sign, (name, end), also in (("up", 1.0, most, held), ("down", -1.0, least, 0.0)):
            series, limit = f"{prefix}reserve_{way}", self[f"reserve_{way}_limit"]
            reserve = self.decision(series, 0, span if model.commit else np.minimum(span, limit))
            room = self.at_most(name, sign * output + reserve + also, sign * end)
            self.at_most(f"{series}_limit", reserve + also, limit * on, where=limit < span)
            self.cost("reserve", self[f"reserve_{way}_cost"] * (reserve + also))
            price = model.case.period_hours * self[f"regulation_{way}_cost"]
            numbers = reserve.variables[0], output.variables[0], room
            names, signs = (series, series, f"{prefix}regulation"), np.full(len(bus), sign)
            spinning = np.zeros(span.shape, bool), 0 * span, 0 * span
            model.reserves.append(Reserve(*names, bus, signs, price, *numbers, *spinning))
            deployed.append(output + sign * reserve)
        return deployed[0], deployed[1]
