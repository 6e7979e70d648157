"""What a check of a case finds: the place, the value and the remedy."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from solver.arrays import Bools, Floats
from solver.data.case import BANDS, PARTS, Case

MOST_FINDINGS_A_RULE = 1000
"""More than anyone reads, and few enough to list at once."""

_WORDS = {"minimum": "Min", "maximum": "Max", "startup_limit": "Start-up limit"}
_WORDS |= {"shutdown_limit": "Shut-down limit"}


@dataclass(frozen=True)
class Finding:
    cause: str
    remedy: str
    part: str = ""
    """One of `PARTS`, cost_steps, changes or pins; empty for a value of the case itself."""
    attribute: str = ""
    element: int | None = None
    period: int | None = None
    is_error: bool = True

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"


Findings = Iterator[Finding]


def columns(case: Case) -> Iterator[tuple[str, str, Floats]]:
    """The part, name and values of each column of numbers or flags."""
    for part in PARTS[1:]:
        for field in fields(getattr(case, part)):
            is_text = isinstance(field.metadata.get("blank"), str)
            if not is_text and field.name not in ("names", "cost_steps", "members"):
                yield part, field.name, getattr(getattr(case, part), field.name)


def through_the_day(case: Case, part: str, name: str) -> Floats:
    """A column as [element, period], or as [element, 1] if it never changes."""
    usual = case.demand if name == "demand" else getattr(getattr(case, part), name)
    if usual.ndim == 2:
        return usual
    return case.changed(part, name) if case.changes else usual[:, None]


def each(
    case: Case,
    part: str,
    name: str,
    wrong: Bools,
    cause: str,
    remedy: str,
    against: Floats | None = None,
) -> Findings:
    """A finding for each wrong value, which it quotes, with the one it was held `against`.

    A value that a change has set is reported once, at that change.
    """
    if not wrong.any():
        return
    elements, values = getattr(case, part), through_the_day(case, part, name)
    is_series = name in (*BANDS, "demand")
    wrong = wrong.reshape(len(elements), -1)
    against = None if against is None else against.reshape(len(elements), -1)
    if not is_series:
        wrong = wrong & (wrong.cumsum(axis=1) == 1)
    words = _WORDS.get(name, name.replace("_", " ").replace("realtime", "real-time").capitalize())
    for element, period in np.argwhere(wrong)[:MOST_FINDINGS_A_RULE].tolist():
        label, usual = elements.names[element], values[element, min(period, values.shape[1] - 1)]
        change = None if is_series else _change_behind(case, part, label, name, period)
        text = f"{words} of {elements.noun} {label} is {usual:.10g}"
        text += f" in period {period + 1}" if is_series or period or change is not None else ""
        text += f", {cause}" if cause else ""
        if against is not None:
            text += f" of {against[element, min(period, against.shape[1] - 1)]:.10g}"
        if change is None:
            yield Finding(f"{text}.", remedy, part, name, element, period if is_series else None)
        else:
            yield Finding(f"{text}.", remedy, "changes", "value", change)


def warn(findings: Findings) -> Findings:
    return (replace(finding, is_error=False) for finding in findings)


_HELD_AGAINST = {
    "minimum": "maximum",
    "min_energy": "energy",
    "initial_energy": "energy",
    "final_energy": "energy",
    "startup_limit": "minimum",
    "shutdown_limit": "minimum",
}


def _change_behind(case: Case, part: str, label: str, name: str, period: int) -> int | None:
    """The last change of this value, or of the one that it is held against."""
    for position in reversed(range(len(case.changes))):
        change = case.changes[position]
        applies = (change.part, change.name) == (part, label)
        applies &= change.first <= period <= change.last
        if applies and change.attribute in (name, _HELD_AGAINST.get(name)):
            return position
    return None
