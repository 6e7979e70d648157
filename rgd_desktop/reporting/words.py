"""Numbers, periods and a result's status, in the words that every view uses."""

import math
from functools import lru_cache
from typing import NamedTuple

from rgd_desktop.reporting.timetable import Timetable
from solver.data.case import Case
from solver.data.result import AuditReport, Result, Status
from solver.words import counted

NO_VALUE = "–"
NEGLIGIBLE = 1e-4
"""MW: less than this is the solver's rounding."""


class Headline(NamedTuple):
    tone: str
    """`good`, `warning`, `bad` or `info`: a role of the style sheet."""
    title: str
    detail: str


def number(value: float, decimals: int = 1) -> str:
    if not math.isfinite(value):
        return NO_VALUE
    return f"{value:z,.{decimals}f}".replace("-", "−")


def power(megawatts: float) -> str:
    return f"{number(megawatts)} MW"


def energy(megawatt_hours: float) -> str:
    return f"{number(megawatt_hours)} MWh"


def reserves(up: float, down: float) -> str:
    return f"↑ {number(up)}  ↓ {power(down)}"


def money(value: float, decimals: int | None = None) -> str:
    """Dollars: with cents, unless the sum is so large that they are noise."""
    if decimals is None:
        decimals = 2 if abs(value) < 1e5 else 0
    digits = number(value, decimals)
    if digits == NO_VALUE:
        return digits
    return f"−${digits[1:]}" if digits.startswith("−") else f"${digits}"


def percent(fraction: float) -> str:
    """A share to three figures, such as a gap. One that is not zero never shows as zero."""
    if not math.isfinite(fraction):
        return NO_VALUE
    if 0 < fraction < 1e-6:
        return "< 0.0001%"
    return f"{100 * fraction:z,.0f}%" if abs(fraction) >= 1 else f"{100 * fraction:z.3g}%"


def period_name(case: Case, period: int) -> str:
    return _timetable(case).name(period)


@lru_cache(maxsize=1)
def _timetable(case: Case) -> Timetable:
    return Timetable.of(case)


def line_name(case: Case, line: int, flow: float = 0) -> str:
    """A line's name with its two buses: in the direction of `flow`, if there is one."""
    lines, buses = case.lines, case.buses.names
    ends = (buses[lines.from_bus[line]], buses[lines.to_bus[line]])
    if not flow and lines.names[line].startswith("-".join(ends)):
        return lines.names[line]
    between = (" → " if flow else "–").join(ends[::-1] if flow < 0 else ends)
    return f"{lines.names[line]} ({between})"


def link_name(case: Case, link: int) -> str:
    """A link's name with its two buses, in the direction of a positive flow."""
    links, buses = case.links, case.buses.names
    return f"{links.names[link]} ({buses[links.from_bus[link]]} → {buses[links.to_bus[link]]})"


def headline(result: Result | None, solving: bool = False, stale: bool = False) -> Headline:
    """What an operator must know first about a result."""
    if stale and result is not None:
        before = headline(result, solving).title.lower()
        detail = f"The case has been edited since. The result before: {before}."
        return Headline("warning", "Out of date", detail)
    if solving:
        if result is None or result.schedule is None:
            return Headline("info", "Solving", "Results appear as soon as a schedule is robust.")
        return Headline("info", "Still solving", "This is the best robust schedule so far.")
    if result is None:
        return Headline("info", "Not solved yet", "Click Solve to plan the day.")
    tone, title = {
        Status.OPTIMAL: ("good", "Robust and optimal"),
        Status.FEASIBLE: ("warning", "Robust, but not proven the cheapest"),
        Status.INFEASIBLE: ("bad", "No robust schedule exists"),
        Status.NO_SCHEDULE: ("warning", "Ended before a robust schedule was found"),
        Status.INVALID: ("bad", "The case cannot be solved as it stands"),
    }[result.status]
    if result.schedule is not None and not (result.audit and result.audit.passed):
        tone, title = "bad", "Not confirmed by the audit"
    return Headline(tone, title, result.message)


def audit_verdict(audit: AuditReport | None) -> Headline:
    if audit is None:
        return Headline("warning", "Not run", "nothing was checked")
    if audit.faults:
        return Headline("bad", "Failed", counted(len(audit.faults), "broken rule"))
    if not audit.complete:
        return Headline("warning", "Unfinished", "stopped before the proof")
    return Headline("good", "Passed", "independent check")
