"""The base of every table of elements, and the columns that a caller may leave out."""

from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar

import numpy as np

from solver.arrays import FrozenArrays


def optional(blank: float | bool | str) -> Any:
    """A column in which every element has `blank`, unless values are given."""
    return field(default=(), metadata={"blank": blank})


@dataclass(frozen=True, eq=False, kw_only=True)
class Elements(FrozenArrays):
    """One value of each column for each of `names`. A column of text is a tuple."""

    noun: ClassVar[str]
    """What one element is called in a message."""

    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # A caller who adds an element need not know of the optional columns that it never set.
        for column in fields(self):
            if "blank" in column.metadata and self.is_blank(column):
                blanks = (column.metadata["blank"],) * len(self)
                kind = type(column.metadata["blank"])
                object.__setattr__(
                    self, column.name, blanks if kind is str else np.array(blanks, kind)
                )
        super().__post_init__()

    def __len__(self) -> int:
        return len(self.names)

    def is_blank(self, column: Field[Any]) -> bool:
        """Whether an optional column has no value of its own."""
        values, blank = getattr(self, column.name), column.metadata["blank"]
        if isinstance(blank, str):
            return all(value == blank for value in values)
        values = np.asarray(values)
        return bool(np.all(values != values if blank != blank else values == blank))
