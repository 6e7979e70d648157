"""What counts as a fault, and how one is put into words."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Floats

MW_TOLERANCE = 1e-3
_MOST_NAMED = 5


class Undecided(Exception):
    """The arithmetic failed, so the audit can prove nothing either way."""


def dollar_tolerance(total_cost: float) -> float:
    return 0.01 + 1e-7 * abs(total_cost)


def breaches(rule: str, names: Sequence[str], excess: Floats) -> Iterator[str]:
    """Sentences for the largest entries of `excess` [element, period] beyond the tolerance.

    `rule` has a place for the element's name and one for the MW.
    """
    elements, periods = np.nonzero(~(excess <= MW_TOLERANCE))
    amounts = excess[elements, periods]
    for k in np.argsort(-amounts, kind="stable")[:_MOST_NAMED]:
        sentence = rule.format(names[elements[k]], f"{amounts[k]:,.3f} MW")
        yield f"In period {periods[k] + 1}, {sentence}."
    if len(amounts) > _MOST_NAMED:
        yield f"The same rule is broken in {len(amounts) - _MOST_NAMED:,} more places."


def unreadable(title: str, values: np.ndarray, names: Sequence[str], periods: int) -> Iterator[str]:
    """A sentence if the table is not one finite number for each element and period."""
    if values.shape != (len(names), periods):
        size = " by ".join(map(str, values.shape))
        yield f"{title} is {size}, but the case needs {len(names)} by {periods} periods."
    elif not np.isfinite(values).all():
        element, period = np.argwhere(~np.isfinite(values))[0]
        yield f"In period {period + 1}, {title} has no number for {names[element]}."
