"""What counts as a fault, and how one is put into words."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.data.case import Case

MW_TOLERANCE = 1e-3
"""One kilowatt, which no meter in a control room shows. A small grid gets less."""
ROUNDING_SLACK = 1e-6
"""One watt: ten times what HiGHS itself may miss a limit by."""
# Enough places to show a pattern, and few enough to read.
MOST_NAMED = 5


class Undecided(Exception):
    """The arithmetic failed, so the audit can prove nothing either way."""


class Rule(NamedTuple):
    """One equation of docs/model.md, and by how much [element, period] it is missed."""

    equation: str
    sentence: str
    """It has a place for the element's name, and one for the amount."""
    names: Sequence[str] | np.ndarray
    """For each element, or for each element and period."""
    excess: Floats
    unit: str = "MW"


def mw_tolerance(case: Case) -> float:
    peak = np.abs(case.demand).sum(axis=0).max()
    return float(np.clip(1e-4 * peak, 10 * ROUNDING_SLACK, MW_TOLERANCE))


def dollar_tolerance(total_cost: float) -> float:
    """A cent and one part in ten million. Prices in thousands or millions get less than a cent."""
    size = abs(total_cost) if np.isfinite(total_cost) else 1e4
    return float(np.clip(1e-4 * size, 1e-6, 0.01)) + 1e-7 * size


def breaches(rules: Iterable[Rule], tolerance: float) -> Iterator[str]:
    """Sentences for the places where each rule is missed by most."""
    for equation, sentence, names, excess, unit in rules:
        elements, periods = np.nonzero(~(excess <= tolerance))
        amounts = excess[elements, periods]
        for k in np.argsort(-amounts, kind="stable")[:MOST_NAMED]:
            name = names[elements[k]]
            name = name if isinstance(name, str) else name[periods[k]]
            amount = f"{amounts[k]:,.{3 if amounts[k] >= MW_TOLERANCE else 6}f} {unit}"
            said = sentence.format(name, amount)
            yield f"In period {periods[k] + 1}, {said} [{equation}]."
        if len(amounts) > MOST_NAMED:
            yield f"The same rule is broken in {len(amounts) - MOST_NAMED:,} more places."


def unreadable(title: str, values: np.ndarray, names: Sequence[str], periods: int) -> Iterator[str]:
    """A sentence if the table is not one finite number for each element and period."""
    if values.shape != (len(names), periods):
        size = " by ".join(map(str, values.shape))
        yield f"{title} is {size}, but the case needs {len(names)} by {periods} periods."
    elif not np.isfinite(values).all():
        element, period = np.argwhere(~np.isfinite(values))[0]
        yield f"In period {period + 1}, {title} has no number for {names[element]}."
