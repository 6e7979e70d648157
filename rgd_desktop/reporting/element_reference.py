"""A reference to one element of a case."""

from dataclasses import dataclass
from enum import StrEnum

from rgd_desktop.reporting.words import line_name
from solver.data.case import Case


class Kind(StrEnum):
    BUS = "bus"
    LINE = "line"
    UNIT = "unit"
    FARM = "farm"
    STORE = "store"
    LINK = "link"
    INTERFACE = "interface"

    @property
    def part(self) -> str:
        """The table of the case that holds elements of this kind."""
        irregular = {Kind.BUS: "buses", Kind.FARM: "renewables", Kind.STORE: "storage"}
        return irregular.get(self, f"{self}s")


KIND_OF_PART = {kind.part: kind for kind in Kind}


@dataclass(frozen=True)
class Element:
    kind: Kind
    index: int
    """Its position in the `Case`, which leaves out rows that are out of service."""
    name: str


def names_of(case: Case, kind: Kind) -> tuple[str, ...]:
    return getattr(case, kind.part).names


def element_of(case: Case, kind: Kind, index: int) -> Element:
    return Element(kind, int(index), names_of(case, kind)[index])


def full_name(case: Case, element: Element) -> str:
    """A line's name comes with its buses."""
    return line_name(case, element.index) if element.kind is Kind.LINE else element.name


def element_title(case: Case, element: Element) -> str:
    titles = case.buses.titles
    title = titles[element.index] if element.kind is Kind.BUS and titles else ""
    return f"{element.kind.capitalize()} {full_name(case, element)}" + (title and f" · {title}")
