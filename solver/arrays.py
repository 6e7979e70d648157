"""Array types, and the base class that keeps a record's arrays read-only."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def unroll(lengths: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths, laid end to end: each item's run, and its place within it."""
    run = np.arange(len(lengths)).repeat(lengths)
    return run, np.arange(len(run)) - (lengths.cumsum() - lengths)[run]


@dataclass(frozen=True, eq=False)
class FrozenArrays:
    """A record that owns read-only copies of its arrays, so that threads can share it."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                owned = value.copy()
                owned.flags.writeable = False
                object.__setattr__(self, field.name, owned)
