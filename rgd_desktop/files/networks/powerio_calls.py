"""The one place that calls powerio, and the account of what it did not read."""

import io
import json
import re
from pathlib import Path
from typing import Any

import powerio

from rgd_desktop.files.networks.grid import Grid, refuse_excess
from rgd_desktop.files.problems import Severity
from solver.data.size_limits import MOST_BUSES, MOST_LINES

Record = dict[str, Any]

_ONLY_IN_THE_SOURCE = re.compile(r"[;:] (preserved|retained) only.*|; fresh CGMES.*")
_TABLE = re.compile(r"(?:PSS/E|PowerWorld \.aux DATA) (?:RAWX )?`?(.*?)`? (?:section|table|has) ")
_MAY_MATTER = re.compile(
    r"(?i)dc|converter|facts|gne|induction|correction|interface|nomogram|contingenc|"
    r"^(gen|load|branch|transformer|3w)|bid|cost"
)
_DETAIL = re.compile(r"FIELD_|REFERENCE_DROPPED|VALUE_DEFAULTED|CGMES.VALUE_APPROXIMATED")
_DETAIL_OF_CGMES = re.compile(r"subordinate|presentation/dynamics|^FullModel|^SvVoltage")
# The library says this of every class that it does not read, equipment included.
_CLASS = re.compile(r"\d+ (\w+) object\(s\) state no electrical value")
_GROUPING = re.compile(
    r"(Region|Area|Group|Type|Marker|Schedule|Point|Season)$|^(Bay|Line|TieFlow|ControlArea.*)$"
)
# The library may report on each element, which would bury the case's own problems.
_MOST_WARNINGS = 20


def parse(source: Path | str, name: str, grid: Grid | None = None) -> Record:
    """The network in a folder or a text, in MW and per unit. `grid` is told what was not read."""
    module = powerio.parse(io.StringIO(source) if isinstance(source, str) else source, format=name)
    if not isinstance(module.value, powerio.BalancedNetwork):
        raise ValueError("it holds no single balanced network")
    # Switches may merge many buses, so only a clear excess is refused this early.
    if module.value.n_buses > 10 * MOST_BUSES or module.value.n_branches > 2 * MOST_LINES:
        refuse_excess(buses=module.value.n_buses, lines=module.value.n_branches)
    if grid:
        _account(module.diagnostics, grid)
    return json.loads(powerio.serialize(module).text or "")["value"]["data"]


def _account(diagnostics: Any, grid: Grid) -> None:
    """Whatever is not known to be harmless is a warning."""
    others: dict[str, None] = {}
    for found in diagnostics:
        text = _ONLY_IN_THE_SOURCE.sub("", found.message).rstrip(".")
        is_detail = _DETAIL.search(found.code) or _DETAIL_OF_CGMES.search(text)
        if is_detail or found.severity == "remark":
            continue
        if unread := _CLASS.match(text):
            if not _GROUPING.search(unread[1]):
                remedy = "Check whether they carry power."
                grid.omit("classes that the reader does not know", unread[1], remedy)
        elif table := _TABLE.match(text):
            if _MAY_MATTER.search(table[1]):
                remedy = "If it matters to the schedule, enter it on the case's sheets."
                grid.omit(f"the file's {table[1]} data", remedy=remedy)
            else:
                grid.omit("data that the model has no use for", table[1], severity=Severity.NOTE)
        else:
            others[text] = None
    for text in list(others)[:_MOST_WARNINGS]:
        grid.warn(f"The reader reports: {text[:300]}.")
    if len(others) > _MOST_WARNINGS:
        grid.warn(f"It has {len(others) - _MOST_WARNINGS:,} more such reports.")
