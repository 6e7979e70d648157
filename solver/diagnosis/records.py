"""What a diagnosis finds, as records, as text and as plain data."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from solver.diagnosis.changes import Change, Remedy


class Kind(StrEnum):
    INITIAL_OUTPUT = "initial_output"
    UNIT = "unit"
    PIN = "pin"
    STORE = "store"
    REQUIREMENT = "requirement"
    SHORT = "short"
    SURPLUS = "surplus"
    RESERVE = "reserve"
    NOISE = "overload"
    OUTAGE = "outage"


@dataclass(frozen=True, kw_only=True)
class Finding:
    kind: Kind
    periods: tuple[int, ...]
    """Counted from 0."""
    megawatts: tuple[float, ...]
    """Short or over, in each of those periods."""
    elements: tuple[str, ...]
    """Those whose limits stand in the way. For an outage, the lost line comes first."""
    outcome: tuple[tuple[str, float], ...] = ()
    """The farms that fall in the worst of those periods, and to what MW. Empty: the forecast."""
    text: str


@dataclass(frozen=True, kw_only=True)
class Diagnosis:
    summary: str
    findings: tuple[Finding, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    """Each one, by itself, is verified to give the case a robust schedule."""
    complete: bool = True
    """False when it was cut short, so that there may be more of both."""

    def text(self) -> str:
        lines = [self.summary, *(f"- {finding.text}" for finding in self.findings)]
        if self.remedies:
            lines += ["", "Any one of these gives the case a robust schedule:"]
        for number, remedy in enumerate(self.remedies, 1):
            lines.append(f"{number}. {remedy.title} {remedy.caution}")
        return "\n".join(lines)

    def as_dict(self) -> dict[str, Any]:
        """Periods are counted from 1 here, as in a workbook."""
        return {
            "summary": self.summary,
            "complete": self.complete,
            "findings": [
                asdict(finding)
                | {"periods": [t + 1 for t in finding.periods], "outcome": dict(finding.outcome)}
                for finding in self.findings
            ],
            "remedies": [
                vars(remedy) | {"changes": [_plain(change) for change in remedy.changes]}
                for remedy in self.remedies
            ],
        }


def _plain(change: Change) -> dict[str, Any]:
    return vars(change) | {"period": None if change.period is None else change.period + 1}
