"""What an entry of the schema can say about a sheet or a column."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from math import nan
from typing import Any, TypeVar

from solver.data.case import ALL_DAY

Named = TypeVar("Named")


class Kind(Enum):
    LABEL = "name"
    TEXT = "text"
    NUMBER = "number"
    FLAG = "yes or no"
    MOMENT = "period, clock time or date"


@dataclass(frozen=True, eq=False)
class Field:
    key: str
    """The attribute that it fills in `solver.data.case`."""
    name: str
    unit: str
    help: str
    aliases: str = ""
    """Other headers that can only mean this, with commas between."""
    default: float = nan
    blank: str = ""
    """What a blank means, in words. Empty when a value is required."""
    kind: Kind = Kind.NUMBER
    refers_to: str = ""
    """The sheet whose elements this column names."""
    choices: Mapping[str, "Sheet"] | None = None
    """The words that it may hold, each with the sheet that the row's Name then refers to."""
    since: int = 1
    """The format version that brought it."""

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def required(self) -> bool:
        return not self.blank

    @property
    def tooltip(self) -> str:
        return f"{self.help} Blank: {self.blank}." if self.blank else self.help


@dataclass(frozen=True, eq=False)
class Sheet:
    """A row is a named element if it has a `record`, and a period if it has an `owner`."""

    name: str
    help: str
    aliases: str
    fields: tuple[Field, ...]
    required: bool = False
    part: str = ""
    """The name of its data in a `Case`, and in the findings of the case's checks."""
    record: Any = None
    """The class in `solver.data.case` that holds a sheet of elements."""
    prefix: str = ""
    """Begins the name that a new element is given."""
    owner: "Sheet | None" = None
    """The elements for which a series has its columns."""
    kind: Kind = Kind.NUMBER
    """Of the values in a series."""
    since: int = 1

    @property
    def is_series(self) -> bool:
        return self.owner is not None

    @property
    def noun(self) -> str:
        """What one element is called."""
        return str((self.owner or self).record.noun)

    @cached_property
    def changeable(self) -> tuple[Field, ...]:
        """The columns that may have other values in some periods."""
        values = (field for field in self.fields if field.kind in (Kind.NUMBER, Kind.FLAG))
        is_device = any(field.key == "in_service" for field in self.fields)
        return tuple(field for field in values if is_device and field.key not in ALL_DAY)

    def field(self, key: str) -> Field:
        return {field.key: field for field in self.fields}[key]

    def changeable_named(self, text: str) -> Field | None:
        return self._spellings.get(spelling(text))

    @cached_property
    def _spellings(self) -> dict[str, Field]:
        return by_spelling((f"{f.title}, {f.name}, {f.aliases}", f) for f in self.changeable)


def spelling(text: str) -> str:
    """Letter case, spaces and hyphens make no difference."""
    return re.sub(r"[\s_-]", "", text.casefold())


def by_spelling(named: Iterable[tuple[str, Named]]) -> dict[str, Named]:
    """Each of the names, which have commas between them, to the first thing that has it."""
    pairs = [(spelling(name), thing) for names, thing in named for name in names.split(",")]
    return {name: thing for name, thing in reversed(pairs) if name}
