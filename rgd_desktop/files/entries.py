"""What an entry of the schema can say about a sheet or a column."""

from dataclasses import dataclass
from enum import Enum
from math import nan
from typing import Any


class Kind(Enum):
    LABEL = "name"
    TEXT = "text"
    NUMBER = "number"
    FLAG = "yes or no"
    MOMENT = "period, clock time or date"


class Layout(Enum):
    SETTINGS = "one setting a row"
    ELEMENTS = "one named element a row"
    ROWS = "any other list"
    SERIES = "one period a row, and one element a column"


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
    name: str
    help: str
    aliases: str
    fields: tuple[Field, ...]
    layout: Layout = Layout.ROWS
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

    @property
    def is_series(self) -> bool:
        return self.layout is Layout.SERIES

    @property
    def noun(self) -> str:
        """What one element is called."""
        return self.owner.noun if self.owner else self.fields[0].name.lower()

    def field(self, key: str) -> Field:
        return {field.key: field for field in self.fields}[key]
