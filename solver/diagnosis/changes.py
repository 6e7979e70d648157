"""A remedy: values of a case to change, each named as in the case workbook."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from operator import attrgetter
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.data import case as records
from solver.data.case import ALL_DAY, PINNED_PARTS, Case, Pin


class Quantity(StrEnum):
    """What a remedy may change, from the mildest. The value is its path in a `Case`."""

    CURTAIL_BELOW_FORECAST = "curtail_below_forecast"
    COMMITMENT = "commitment"
    PIN = "pins"
    MUST_RUN = "units.must_run"
    FINAL_ENERGY = "storage.final_energy"
    LINE_IN_SERVICE = "lines.in_service"
    CONTINGENCY = "lines.contingency"
    RESERVE_UP_LIMIT = "units.reserve_up_limit"
    RESERVE_DOWN_LIMIT = "units.reserve_down_limit"
    RAMP_UP = "units.ramp_up"
    RAMP_DOWN = "units.ramp_down"
    STARTUP_LIMIT = "units.startup_limit"
    SHUTDOWN_LIMIT = "units.shutdown_limit"
    MIN_ENERGY = "storage.min_energy"
    ENERGY = "storage.energy"
    REQUIREMENT = "requirements.minimum"
    INTERFACE_MIN = "interfaces.minimum"
    INTERFACE_MAX = "interfaces.maximum"
    EMERGENCY_LIMIT = "lines.emergency_limit"
    LINE_LIMIT = "lines.limit"
    LOWER = "renewables.lower"
    DEMAND = "demand"

    @property
    def words(self) -> str:
        return self.name.replace("_", " ").capitalize().replace("Startup", "Start-up")

    @property
    def column(self) -> tuple[str, str] | None:
        """The part and the attribute, if it is a column of a table of elements."""
        part, _, attribute = self.value.partition(".")
        return (part, attribute) if attribute and self is not Quantity.LOWER else None

    def values(self, case: Case) -> Floats:
        """A copy, [element, period]. A setting is one element with no name."""
        if self.column:
            return case.by_period(*self.column).astype(float)
        if self is Quantity.PIN:
            return np.vstack([case.pinned(series) for series in PINNED_PARTS])
        return np.array(attrgetter(self.value)(case), float, ndmin=2)

    def elements(self, case: Case) -> tuple[str, ...]:
        if self is Quantity.CURTAIL_BELOW_FORECAST:
            return ("",)
        if self is Quantity.PIN:
            return tuple(_pinnable(case))
        owners = {Quantity.COMMITMENT: "units", Quantity.DEMAND: "buses"}
        return getattr(case, owners.get(self, self.value.partition(".")[0])).names


FLAGS = (
    *(Quantity.CURTAIL_BELOW_FORECAST, Quantity.MUST_RUN),
    *(Quantity.LINE_IN_SERVICE, Quantity.CONTINGENCY),
)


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
        old, new = (
            ("no", "yes")[int(value)] if self.quantity in FLAGS else f"{value:,.6g}"
            for value in (self.old, self.new)
        )
        return f"{self.quantity.words}{place}: {old} → {new}"


Changes = tuple[Change, ...]


@dataclass(frozen=True)
class Remedy:
    title: str
    """What to do, and by how much, in one sentence."""
    caution: str
    """What it costs, or what must be true for it to be sound."""
    changes: Changes

    def by_quantity(self) -> dict[Quantity, list[Change]]:
        return group(self.changes)

    def apply(self, case: Case) -> Case:
        """The changed case, with this remedy on its record."""
        return replace(applied(case, self.changes), remedies=(*case.remedies, self.title))


def group(changes: Iterable[Change]) -> dict[Quantity, list[Change]]:
    groups: dict[Quantity, list[Change]] = {}
    for change in sorted(changes, key=lambda change: list(Quantity).index(change.quantity)):
        groups.setdefault(change.quantity, []).append(change)
    return groups


def changes_to(case: Case, quantity: Quantity, new: Any, all_day: bool = False) -> Changes:
    """What gives a quantity these values [element, period].

    With `all_day`, a value that has no changes within the day moves as a whole, and as far as any
    period needs.
    """
    old, names, found = quantity.values(case), quantity.elements(case), []
    new = np.broadcast_to(np.asarray(new, float), old.shape)
    differs = (new != old) & ~np.isnan(old)
    column = quantity.column
    varying = {c.name for c in case.changes if (c.part, c.attribute) == column}
    whole = quantity is Quantity.CURTAIL_BELOW_FORECAST or (column and column[1] in ALL_DAY)
    for k in np.flatnonzero(differs.any(axis=1)):
        periods = np.flatnonzero(differs[k]).tolist()
        if whole or (all_day and column and names[k] not in varying and len(set(old[k])) == 1):
            t = periods[np.abs(new[k, periods] - old[k, periods]).argmax()]
            found.append(Change(quantity, names[k], None, old.item(k, t), new.item(k, t)))
        else:
            found += [
                Change(quantity, names[k], t, old.item(k, t), new.item(k, t)) for t in periods
            ]
    return tuple(found)


def applied(case: Case, changes: Iterable[Change]) -> Case:
    for quantity, same in group(changes).items():
        if quantity is Quantity.CURTAIL_BELOW_FORECAST:
            case = replace(case, curtail_below_forecast=bool(same[0].new))
        elif quantity is Quantity.PIN:
            pinnable = _pinnable(case)
            pins = (Pin(*pinnable[name], *span) for name, *span in _spans(same))
            case = replace(case, pins=(*case.pins, *pins))
        elif column := quantity.column:
            case = _with_values(case, quantity, [c for c in same if c.period is None])
            rows = (records.Change(column[0], name, column[1], *x) for name, *x in _spans(same))
            case = replace(case, changes=(*case.changes, *rows))
        else:
            case = _with_values(case, quantity, same)
    return case


def _with_values(case: Case, quantity: Quantity, changes: list[Change]) -> Case:
    values = np.array(attrgetter(quantity.value)(case))
    positions = {name: k for k, name in enumerate(quantity.elements(case))}
    values = values if values.dtype == bool else values.astype(float)
    for change in changes:
        period = () if change.period is None else (change.period,)
        values[positions[change.element], *period] = change.new
    owner, _, name = quantity.value.rpartition(".")
    changed: dict[str, Any] = {name: values}
    return replace(
        case, **({owner: replace(getattr(case, owner), **changed)} if owner else changed)
    )


def _spans(changes: list[Change]) -> Iterator[tuple[Any, ...]]:
    """The element, the first and last period, and the value, of each run of equal changes."""
    values = {(c.element, c.period): c.new for c in changes if c.period is not None}
    for (element, first), value in values.items():
        if values.get((element, first - 1)) != value:
            last = first
            while values.get((element, last + 1)) == value:
                last += 1
            yield element, first, last, value


def _pinnable(case: Case) -> dict[str, tuple[str, str]]:
    """The series and the element behind a name such as "the reserve up of G1"."""
    return {
        f"the {series.replace('_', ' ')} of {name}": (series, name)
        for series, part in PINNED_PARTS.items()
        for name in getattr(case, part).names
    }
