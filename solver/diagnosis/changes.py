"""A remedy: values of a case to change, each named as in the case workbook."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from operator import attrgetter
from typing import Any

import numpy as np

from solver.data.case import Case


class Quantity(StrEnum):
    """What a remedy may change. The value is its path in a `Case`."""

    CURTAIL_BELOW_FORECAST = "curtail_below_forecast"
    COMMITMENT = "commitment"
    RESERVE_UP_LIMIT = "units.reserve_up_limit"
    RESERVE_DOWN_LIMIT = "units.reserve_down_limit"
    RAMP_UP = "units.ramp_up"
    RAMP_DOWN = "units.ramp_down"
    LINE_LIMIT = "lines.limit"
    LOWER = "renewables.lower"
    DEMAND = "demand"

    @property
    def words(self) -> str:
        return self.name.replace("_", " ").capitalize()

    def values(self, case: Case) -> Any:
        """A copy, indexed [element] or [element, period]. A setting is one element with no name."""
        return np.array(attrgetter(self.value)(case), ndmin=1)

    def elements(self, case: Case) -> tuple[str, ...]:
        if self is Quantity.CURTAIL_BELOW_FORECAST:
            return ("",)
        owners = {Quantity.COMMITMENT: "units", Quantity.DEMAND: "buses"}
        return getattr(case, owners.get(self, self.value.partition(".")[0])).names

    def set(self, case: Case, values: Any) -> Case:
        owner, _, name = self.value.rpartition(".")
        is_setting = self is Quantity.CURTAIL_BELOW_FORECAST
        changed: dict[str, Any] = {name: bool(values[0]) if is_setting else values}
        if owner:
            changed = {owner: replace(getattr(case, owner), **changed)}
        return replace(case, **changed)


@dataclass(frozen=True)
class Change:
    quantity: Quantity
    element: str
    period: int | None
    """Counted from 0. None for a value that holds all day."""
    old: float
    new: float

    def __str__(self) -> str:
        place = f" of {self.element}" if self.element else ""
        place += "" if self.period is None else f" in period {self.period + 1}"
        is_flag = self.quantity is Quantity.CURTAIL_BELOW_FORECAST
        values = "no → yes" if is_flag else f"{self.old:,.6g} → {self.new:,.6g}"
        return f"{self.quantity.words}{place}: {values}"


@dataclass(frozen=True)
class Remedy:
    title: str
    """What to do, in one sentence."""
    caution: str
    """What it costs, or what must be true for it to be sound."""
    changes: tuple[Change, ...]

    def by_quantity(self) -> dict[Quantity, list[Change]]:
        return group(self.changes)

    def apply(self, case: Case) -> Case:
        for quantity, changes in self.by_quantity().items():
            values = quantity.values(case)
            positions = {name: k for k, name in enumerate(quantity.elements(case))}
            for change in changes:
                period = () if change.period is None else (change.period,)
                values[positions[change.element], *period] = change.new
            case = quantity.set(case, values)
        return case


def group(changes: tuple[Change, ...]) -> dict[Quantity, list[Change]]:
    groups: dict[Quantity, list[Change]] = {}
    for change in changes:
        groups.setdefault(change.quantity, []).append(change)
    return groups


def changes_between(case: Case, changed: Case) -> Iterator[Change]:
    for quantity in Quantity:
        old, new, names = quantity.values(case), quantity.values(changed), quantity.elements(case)
        for place in map(tuple, np.argwhere(old != new).tolist()):
            period = place[1] if len(place) > 1 else None
            yield Change(quantity, names[place[0]], period, float(old[place]), float(new[place]))
