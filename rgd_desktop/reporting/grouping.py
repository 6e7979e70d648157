"""Keeps a stack of many elements legible by drawing the lesser ones as groups."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rgd_desktop.reporting import words
from rgd_desktop.reporting.chart import Mark, Series
from rgd_desktop.reporting.palette import GREYS
from solver.arrays import Floats, Ints

_UNITS_IN_ONE_GROUP = 12


def totalled(members: Sequence[Series], name: str, mark: Mark, colour: str) -> list[Series]:
    """The members' sum as one series, or nothing if there are none."""
    if not members:
        return []
    lows = [member.low for member in members if member.low is not None]
    values = np.sum([member.values for member in members], axis=0)
    low = np.sum(lows, axis=0) if lows else None
    return [replace(members[0], name=name, values=values, low=low, mark=mark, colour=colour)]


def folded(members: Sequence[Series], weight: Floats, most: int, noun: str) -> list[Series]:
    """At most `most` series: the weightiest members in their own order, then the rest as one."""
    if len(members) <= most:
        return list(members)
    kept, rest = _split(weight, most - 1)
    name = f"{len(rest):,} other {noun}s"
    others = totalled([members[k] for k in rest], name, members[0].mark, GREYS[1])
    return [members[k] for k in kept] + others


def folded_by_cost(
    members: Sequence[Series], weight: Floats, cost: Floats, most: int
) -> list[Series]:
    """The weightiest members, and the rest in up to three groups by cost, cheapest first."""
    kept, rest = _split(weight, min(most, int(np.count_nonzero(weight))))
    stack = [(float(cost[k]), members[k]) for k in kept]
    rest = rest[np.argsort(cost[rest], kind="stable")]
    groups = np.array_split(rest, len(GREYS) if len(rest) > _UNITS_IN_ONE_GROUP else 1)
    for group, grey in zip(groups, GREYS, strict=False):
        if len(group) == 1:
            stack.append((float(cost[group[0]]), members[group[0]]))
        elif len(group):
            name = f"{len(group):,} other units"
            if len(groups) > 1:
                least, dearest = (words.money(cost[group[end]], 0) for end in (0, -1))
                name = f"{len(group):,} others, {least} to {dearest}"
            (total,) = totalled([members[k] for k in group], name, Mark.STACK, grey)
            stack.append((float(cost[group].mean()), total))
    return [series for _, series in sorted(stack, key=lambda entry: entry[0])]


def _split(weight: Floats, count: int) -> tuple[Ints, Ints]:
    order = np.argsort(-weight, kind="stable")
    return np.sort(order[:count]), np.sort(order[count:])
