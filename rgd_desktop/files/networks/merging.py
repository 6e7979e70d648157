"""Reducing a grid's buses to those that a DC power flow can tell apart."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rgd_desktop.files.networks.grid import BUS_KEYS, Grid, is_running
from rgd_desktop.files.problems import Severity
from rgd_desktop.files.schema import BUSES, LINES, LINKS, RENEWABLES, STORAGE, UNITS

# In per unit. Real lines have a thousand times more, and less would spoil the power flow's digits.
NO_REACTANCE = 1e-8
LEAST_REACTANCE = 1e-6


def merge_buses(grid: Grid) -> None:
    """Buses that a closed switch or a line with no reactance joins become the first of them."""
    _cut_off_dead_buses(grid)
    lines, joins = [], [pair for pair in grid.joins if grid.dead_buses.isdisjoint(pair)]
    for line in grid.rows[LINES]:
        if not abs(line["reactance"]) < NO_REACTANCE:
            lines.append(line)
        elif line.get("shift"):
            cause = f"A phase shifter needs a reactance, so {{}} gets {LEAST_REACTANCE:g} pu."
            grid.warn(cause, line["names"])
            lines.append(line | {"reactance": LEAST_REACTANCE})
        elif is_running(line):
            joins.append((line["from_bus"], line["to_bus"]))
            has_limit = line.get("limit") is not None
            severity = Severity.WARNING if has_limit else Severity.NOTE
            what = f"lines with no reactance{', and their limits' if has_limit else ''}"
            grid.omit(what, line["names"], "Their ends are one bus.", severity)
        else:
            grid.omit("open lines with no reactance", line["names"], severity=Severity.NOTE)
    heads = heads_of([bus["names"] for bus in grid.rows[BUSES]], joins)
    for bus, head in heads.items():
        if bus != head:
            cause = "Buses joined by a closed switch, or by no reactance, are merged: {}."
            grid.note(cause, f"{bus} into {head}")
            grid.add_demand(head, grid.demand.pop(bus, 0))
    grid.rows[BUSES] = [bus for bus in grid.rows[BUSES] if heads[bus["names"]] == bus["names"]]
    grid.rows[LINES] = lines
    for sheet, rows in grid.rows.items():
        for row in rows:
            row |= {key: heads[row[key]] for key in BUS_KEYS if key in row}
        for row in (row for row in rows if row.get("from_bus", 0) == row.get("to_bus")):
            grid.omit("what has both ends at one bus", row["names"], severity=Severity.NOTE)
        grid.rows[sheet] = [row for row in rows if row.get("from_bus", 0) != row.get("to_bus")]


def without_dead_islands(grid: Grid) -> None:
    """A model of a real grid has loads behind open switches, and no schedule can serve them."""
    paths = filter(is_running, grid.rows[LINES] + grid.rows[LINKS])
    ends = [(row["from_bus"], row["to_bus"]) for row in paths]
    islands = heads_of([bus["names"] for bus in grid.rows[BUSES]], ends)
    supplies = (row for sheet in (UNITS, RENEWABLES, STORAGE) for row in grid.rows[sheet])
    # A unit that is off today may be started, so its island is not dead.
    live = {islands[row["bus"]] for row in supplies}
    for bus in [bus for bus in grid.demand if live and islands[bus] not in live]:
        _drop_demand(grid, bus)


def _cut_off_dead_buses(grid: Grid) -> None:
    for row in (row for rows in grid.rows.values() for row in rows if is_running(row)):
        if any(row.get(key) in grid.dead_buses for key in BUS_KEYS):
            row["in_service"] = False
            cause = "A bus that is out of service puts {} out of service too."
            grid.warn(cause, row["names"])
    for bus in [bus for bus in grid.demand if bus in grid.dead_buses]:
        _drop_demand(grid, bus)


def _drop_demand(grid: Grid, bus: str) -> None:
    name = f"{np.max(grid.demand.pop(bus)):.4g} MW at {bus}"
    grid.omit("demand that nothing can supply", name, "Check the switches and statuses there.")


def heads_of(buses: list[str], pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """From each bus to the first one that these pairs join it with."""
    position = {bus: k for k, bus in enumerate(buses)}
    ends = np.array([position[bus] for pair in pairs for bus in pair], int).reshape(-1, 2)
    joined = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(buses), len(buses)))
    groups = connected_components(joined, directed=False)[1] if buses else ()
    heads: dict[int, str] = {}
    return {bus: heads.setdefault(group, bus) for bus, group in zip(buses, groups, strict=True)}
