"""A reference to one bus, line, unit or farm of a case."""

from dataclasses import dataclass
from enum import StrEnum

from solver.data.case import Case


class Kind(StrEnum):
    BUS = "bus"
    LINE = "line"
    UNIT = "unit"
    FARM = "farm"


@dataclass(frozen=True)
class Element:
    kind: Kind
    index: int
    """Its position in the `Case`, which leaves out rows that are out of service."""
    name: str


def names_of(case: Case, kind: Kind) -> tuple[str, ...]:
    return {
        Kind.BUS: case.buses.names,
        Kind.LINE: case.lines.names,
        Kind.UNIT: case.units.names,
        Kind.FARM: case.renewables.names,
    }[kind]


def element_of(case: Case, kind: Kind, index: int) -> Element:
    return Element(kind, int(index), names_of(case, kind)[index])
